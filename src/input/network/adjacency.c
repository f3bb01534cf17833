/* From the entries of a matrix, however it was saved, to undirected pairs. */
#include "input/network/reader.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/table/market.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ABOVE,
    BELOW
};

enum status reader_allocate(struct network_reader *reader, size_t nodes, int8_t fill)
{
    if (nodes > MAX_NODES)
        return BAD_INPUT(reader->error, TOO_MANY_NODES, MAX_NODES);
    reader->nodes = nodes;
    reader->adjacency = memory_allocate(nodes, nodes);
    if (!reader->adjacency)
        return OUT_OF_MEMORY(reader->error);
    memset(reader->adjacency, fill, nodes * nodes);
    return STATUS_OK;
}

bool reader_judge(const struct network_reader *reader, double value, int8_t *pair)
{
    const bool has_threshold = !isnan(reader->threshold);
    *pair = isnan(value) ? PAIR_UNOBSERVED : value >= (has_threshold ? reader->threshold : 1);
    return has_threshold || isnan(value) || value == 0 || value == 1;
}

enum status adjacency_put(struct network_reader *reader, size_t i, size_t j, double value)
{
    const bool is_nonzero = !isnan(value) && value != 0;
    if (i == j) {
        reader->self_loops += is_nonzero;
        return STATUS_OK;
    }
    reader->has_value[i > j] |= !isnan(value);
    reader->has_nonzero[i > j] |= is_nonzero;
    if (reader_judge(reader, value, &reader->adjacency[i * reader->nodes + j]))
        return STATUS_OK;
    return BAD_INPUT(reader->error,
                     "row '%s', column '%s' holds %g, but a pair is 0 or 1; set model.threshold to "
                     "the least value that counts as an edge",
                     SHOWN(reader->names.items[i]), SHOWN(reader->names.items[j]), value);
}

/* The side of the diagonal that alone is filled, or -1. */
static int filled_triangle(const struct network_reader *reader)
{
    if (reader->has_value[ABOVE] != reader->has_value[BELOW])
        return reader->has_value[BELOW];
    if (reader->symmetry == SYMMETRY_REQUIRED &&
        reader->has_nonzero[ABOVE] != reader->has_nonzero[BELOW])
        return reader->has_nonzero[BELOW];
    return -1;
}

static enum status refuse_asymmetry(struct network_reader *reader, size_t i, size_t j,
                                    const size_t *lines)
{
    static const char *const states[] = {"is unobserved", "has no edge", "has an edge"};
    const size_t n = reader->nodes;
    const struct excerpt a = excerpt_of(reader->names.items[i], 60);
    const struct excerpt b = excerpt_of(reader->names.items[j], 60);
    error_write(reader->error,
                "the matrix is not symmetric: row '%s', column '%s' %s, but row '%s', column '%s' "
                "%s; set model.symmetrise to either or both",
                a.text, b.text, states[reader->adjacency[i * n + j] + 1], b.text, a.text,
                states[reader->adjacency[j * n + i] + 1]);
    if (lines)
        error_prefix(reader->error, "%s:%zu", reader->table.name.text, lines[i]);
    else if (reader->table.source.text)
        error_prefix(reader->error, "%s", reader->table.name.text);
    return STATUS_BAD_INPUT;
}

enum status adjacency_symmetrise(struct network_reader *reader, const size_t *lines)
{
    const size_t n = reader->nodes;
    const int triangle = filled_triangle(reader);
    size_t settled = 0;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = i + 1; j < n; j++) {
            int8_t *above = &reader->adjacency[i * n + j], *below = &reader->adjacency[j * n + i];
            if (*above == *below)
                continue;
            if (triangle >= 0)
                *above = triangle == ABOVE ? *above : *below;
            else if (reader->symmetry == SYMMETRY_REQUIRED)
                return refuse_asymmetry(reader, i, j, lines);
            else if (*above == PAIR_UNOBSERVED || *below == PAIR_UNOBSERVED)
                *above = *above == PAIR_UNOBSERVED ? *below : *above;
            else
                *above = reader->symmetry == SYMMETRY_EITHER;
            *below = *above;
            settled++;
        }
    }
    if (triangle >= 0)
        text_append(&reader->notes, "  only the %s triangle is filled; mirrored it\n",
                    triangle == ABOVE ? "upper" : "lower");
    else if (settled)
        text_append(&reader->notes, "  symmetrised %zu pair%s\n", settled, plural(settled));
    return STATUS_OK;
}

static enum status begin_unnamed(struct network_reader *reader, size_t rows, size_t columns)
{
    if (rows != columns)
        return BAD_INPUT(reader->error, "an adjacency matrix is square, but this is %zu by %zu",
                         rows, columns);
    TRY(reader_allocate(reader, rows, 0));
    return names_add_numbers(&reader->names, rows, reader->error);
}

static enum status take_cells(struct network_reader *reader, const struct matrix *cells)
{
    TRY(begin_unnamed(reader, cells->rows, cells->columns));
    for (size_t i = 0; i < cells->rows; i++)
        for (size_t j = 0; j < cells->rows; j++)
            TRY(adjacency_put(reader, i, j, cells->values[i * cells->rows + j]));
    return adjacency_symmetrise(reader, NULL);
}

enum status adjacency_read_inline(struct network_reader *reader)
{
    struct matrix cells;
    enum status status =
        reader_key(reader, config_inline_cells(reader->config, NETWORK_KEY, &cells, reader->error));
    if (status == STATUS_OK)
        status = take_cells(reader, &cells);
    free(cells.values);
    return status;
}

enum status adjacency_read_market(struct network_reader *reader)
{
    struct table *table = &reader->table;
    struct market market;
    TRY(market_open(&market, table));
    if (market.mirror < 0)
        return BAD_TABLE(table, "a skew-symmetric matrix cannot be an undirected network");
    TRY(table_locate(table, begin_unnamed(reader, market.rows, market.columns)));
    while (market_next(&market, table)) {
        const size_t i = market.row, j = market.column;
        const int8_t *pair = &reader->adjacency[i * market.rows + j], before = *pair;
        TRY(table_locate(table, adjacency_put(reader, i, j, market.value)));
        if (before != 0 && before != *pair)
            return BAD_ROW(table, "row %zu, column %zu has another value above", i + 1, j + 1);
        if (market.mirror && i != j)
            TRY(adjacency_put(reader, j, i, market.value));
    }
    TRY(table_finish(table));
    if (!market.is_array) /* what is not listed is zero, not missing */
        reader->has_value[ABOVE] = reader->has_value[BELOW] = true;
    text_append(&reader->form, "a Matrix Market %s", market.is_array ? "array" : "coordinate list");
    return adjacency_symmetrise(reader, NULL);
}
