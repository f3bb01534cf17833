/* Reads each input as games, as a matrix and as a vector. */
#include "fuzz.h"
#include "input/games/games.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct config *config = model_config("games", file_with(0, data, size), "");
    struct error error;
    struct games games;
    if (succeeds(games_read(&games, config, &error), &error)) {
        require(games.count > 0 && *games.names[games.players - 1]);
        for (size_t i = 0; i < games.count; i++)
            require(memchr(games.results + i * games.players, 0, games.players) &&
                    memchr(games.results + i * games.players, 1, games.players));
    }
    games_free(&games);
    for (int is_vector = 0; is_vector <= 1; is_vector++) {
        struct matrix matrix = {0};
        if (succeeds(
                (is_vector ? config_vector : config_matrix)(config, "model.games", &matrix, &error),
                &error))
            require(matrix.rows && matrix.columns &&
                    isfinite(matrix.values[matrix.rows * matrix.columns - 1]));
        free(matrix.values);
    }
    config_free(config);
    return 0;
}
