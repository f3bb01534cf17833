#include "input/numeric_table.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/config_store.h"
#include "input/games.h"
#include "input/network.h"
#include "input/number.h"
#include "input/source.h"
#include "input/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static enum status read_plain(struct matrix *matrix, char ***names, const char *path,
                              struct error *error)
{
    struct source source;
    TRY(source_read(&source, path, MAX_FILE_BYTES, error));
    *matrix = (struct matrix){0, 0, doubles_allocate(source.length)};
    size_t count = 0, named = 0;
    char *lines, *cells;
    if (names)
        *names = calloc(source.length, sizeof(char *));
    for (char *line = strtok_r(source.text, "\n", &lines); line;
         line = strtok_r(NULL, "\n", &lines)) {
        const size_t before = count;
        for (char *cell = strtok_r(line, ", \t\"", &cells); cell;
             cell = strtok_r(NULL, ", \t\"", &cells)) {
            if (number_parse(cell, '.', &matrix->values[count]))
                count++;
            else if (names && strcmp(cell, "NA") == 0)
                matrix->values[count++] = NAN;
            else if (names && line == source.text)
                (*names)[named++] = strdup(cell);
        }
        matrix->rows += count > before;
        matrix->columns = count > before ? count - before : matrix->columns;
    }
    source_free(&source);
    if (!count || count != matrix->rows * matrix->columns)
        return BAD_INPUT(error, "%s: not a matrix", path);
    return STATUS_OK;
}

enum status numeric_table_read(struct matrix *matrix, const char *path, struct error *error)
{
    return read_plain(matrix, NULL, path, error);
}

static enum status read_binary(struct config *config, const char *key, size_t *rows,
                               size_t *columns, char ***names, int8_t **cells, struct error *error)
{
    struct matrix matrix;
    const char *path = NULL;
    TRY(config_require(config, key, error));
    if (config_take(config, key)->kind == NODE_LIST) {
        TRY(config_inline_cells(config, key, &matrix, error));
        *names = calloc(matrix.columns, sizeof(char *));
    } else {
        TRY(config_path(config, key, &path, error));
        TRY(read_plain(&matrix, names, path, error));
    }
    *rows = matrix.rows;
    *columns = matrix.columns;
    *cells = malloc(*rows * *columns);
    for (size_t i = 0; i < *rows * *columns; i++)
        (*cells)[i] = isnan(matrix.values[i]) ? -1 : matrix.values[i] != 0;
    free(matrix.values);
    for (size_t j = 0; j < *columns; j++)
        if (!(*names)[j] && asprintf(&(*names)[j], "%zu", j + 1) < 0)
            return OUT_OF_MEMORY(error);
    return STATUS_OK;
}

enum status network_read(struct network *network, struct config *config, struct error *error)
{
    size_t rows;
    *network = (struct network){0};
    TRY(read_binary(config, "model.network", &rows, &network->nodes, &network->names,
                    &network->adjacency, error));
    if (rows != network->nodes)
        return BAD_KEY(config, "model.network", error, "not square");
    for (size_t i = 0; i < rows; i++)
        network->adjacency[i * rows + i] = PAIR_UNOBSERVED;
    return STATUS_OK;
}

enum status games_read(struct games *games, struct config *config, struct error *error)
{
    *games = (struct games){0};
    return read_binary(config, "model.games", &games->count, &games->players, &games->names,
                       &games->results, error);
}

void network_free(struct network *network)
{
    for (size_t i = 0; network->names && i < network->nodes; i++)
        free(network->names[i]);
    free(network->names);
    free(network->adjacency);
    *network = (struct network){0};
}

void games_free(struct games *games)
{
    for (size_t i = 0; games->names && i < games->players; i++)
        free(games->names[i]);
    free(games->names);
    free(games->results);
    *games = (struct games){0};
}
