/* Games between teams: a row for each game and a column for each player. */
#ifndef INPUT_GAMES_GAMES_H
#define INPUT_GAMES_GAMES_H

#include "input/config/config.h"

#include <stdint.h>

#define GAME_NOT_PLAYED (-1)

struct games {
    size_t count, players;
    char **names;
    int8_t *results; /* count x players: 1 won, 0 lost or not played; each game has both sides */
    struct text description, warnings;
};

/* Reads model.games: a file, or a matrix inline. */
enum status games_read(struct games *games, struct config *config, struct error *error);
void games_free(struct games *games);

#endif
