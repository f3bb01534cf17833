#include "input/games/games.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/config/store.h"
#include "input/table/body.h"
#include "input/table/comments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define KEY "model.games"
#define RESULTS "1 (won), 0 (lost) or NA (did not play)"
#define LIMITS                                                                                     \
    "the limits are %zu players, and %zu for games times players; leave out the players with the " \
    "fewest games"

static enum status allocate(struct games *games, size_t count, size_t players, struct error *error)
{
    if (players > MAX_PLAYERS)
        return BAD_INPUT(error, LIMITS, MAX_PLAYERS, MAX_MATRIX_ENTRIES);
    games->count = count;
    games->players = players;
    games->results = memory_allocate(count, players);
    return games->results ? STATUS_OK : OUT_OF_MEMORY(error);
}

static bool set_result(int8_t *result, double value)
{
    *result = isnan(value) ? GAME_NOT_PLAYED : value == 1;
    return isnan(value) || value == 0 || value == 1;
}

static enum status check_sides(const struct games *games, size_t game, struct error *error)
{
    const int8_t *results = games->results + game * games->players;
    const bool has_winner = memchr(results, 1, games->players);
    if (has_winner && memchr(results, 0, games->players))
        return STATUS_OK;
    return BAD_INPUT(error, "game %zu has no %s; each cell is " RESULTS, game + 1,
                     has_winner ? "loser" : "winner");
}

static enum status take_cells(struct games *games, struct names *names, const struct matrix *cells,
                              struct error *error)
{
    TRY(allocate(games, cells->rows, cells->columns, error));
    for (size_t i = 0; i < games->count; i++) {
        for (size_t j = 0; j < games->players; j++) {
            const size_t at = i * games->players + j;
            if (!set_result(&games->results[at], cells->values[at]))
                return BAD_INPUT(error, "row %zu, column %zu: expected " RESULTS ", not %g", i + 1,
                                 j + 1, cells->values[at]);
        }
        TRY(check_sides(games, i, error));
    }
    text_append(&games->description, "games: a matrix in the config\n");
    return names_add_numbers(names, games->players, error);
}

static enum status take_table(struct games *games, struct names *names, struct table *table)
{
    struct table_body body;
    table->dash_is_missing = true;
    TRY(body_find(&body, table, BODY_GAMES, HEADER_AUTO));
    if (body.columns < 2)
        return BAD_TABLE(table, "expected a column for each player, and two at least");
    if (body.is_too_large || body.columns > MAX_PLAYERS)
        return BAD_TABLE(table, LIMITS, MAX_PLAYERS, MAX_MATRIX_ENTRIES);
    body_drop_remarks(&body, table);
    const size_t players = body.columns;
    TRY(allocate(games, body.rows, players, table->error));
    TRY(body_column_names(&body, table, names));
    for (size_t i = 0; i < body.rows && table_next(table); i++) {
        TRY(body_check_row(&body, table));
        for (size_t j = 0; j < players; j++) {
            double value;
            const char *text = table_text(table, body.name_columns + j);
            if (cell_read(text, &value) == CELL_TEXT ||
                !set_result(&games->results[i * players + j], value))
                return BAD_ROW(table, "player '%s': expected " RESULTS ", not '%s'",
                               SHOWN(names->items[j]), SHOWN(text));
        }
        TRY(table_locate(table, check_sides(games, i, table->error)));
    }
    text_append(&games->description, "games: %s, a table %s names", table->name.text,
                body.header.at ? "with" : "without");
    table_describe(table, &games->description);
    body_describe_remarks(&body, &games->description);
    comments_warn(table, &games->warnings);
    return table->status;
}

static enum status read_inline(struct games *games, struct names *names, struct config *config,
                               struct error *error)
{
    struct matrix cells;
    enum status status = config_inline_cells(config, KEY, &cells, error);
    if (status == STATUS_OK)
        status = config_located(config, KEY, take_cells(games, names, &cells, error), error);
    free(cells.values);
    return status;
}

static enum status read_file(struct games *games, struct names *names, struct config *config,
                             struct error *error)
{
    const char *path = NULL;
    TRY(config_file(config, KEY, &path, error));
    struct table table;
    enum status status = table_open(&table, path, DELIMITER_UNKNOWN, error);
    if (status == STATUS_OK)
        status = take_table(games, names, &table);
    table_close(&table);
    if (status == STATUS_OK)
        config_answer_contents(config, KEY,
                               checksum_add(name_list_checksum(names->items, names->count),
                                            games->results, games->count * games->players));
    return config_located(config, KEY, status, error);
}

static void describe(struct games *games)
{
    size_t idle = 0, first_idle = 0;
    for (size_t j = 0; j < games->players; j++) {
        size_t i = 0;
        while (i < games->count && games->results[i * games->players + j] == GAME_NOT_PLAYED)
            i++;
        if (i == games->count && idle++ == 0)
            first_idle = j;
    }
    text_append(&games->description, "  %zu game%s among %zu players\n", games->count,
                plural(games->count), games->players);
    if (idle)
        text_append(&games->description, "  %zu player%s in no game, such as '%s'\n", idle,
                    plural(idle), SHOWN(games->names[first_idle]));
}

enum status games_read(struct games *games, struct config *config, struct error *error)
{
    *games = (struct games){0};
    TRY(config_require(config, KEY, error));
    struct names names = {0};
    const enum status status =
        (config_is_list(config, KEY) ? read_inline : read_file)(games, &names, config, error);
    if (status != STATUS_OK) {
        names_free(&names);
        games_free(games);
        return status;
    }
    games->names = names_release(&names);
    describe(games);
    return STATUS_OK;
}

void games_free(struct games *games)
{
    name_list_free(games->names, games->players);
    free(games->results);
    text_free(&games->description);
    text_free(&games->warnings);
    *games = (struct games){0};
}
