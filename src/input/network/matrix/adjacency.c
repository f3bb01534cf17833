#include "input/network/matrix/adjacency.h"

#include "input/network/two_mode.h"
#include "input/table/market.h"

#include <math.h>
#include <stdlib.h>

enum {
    ABOVE,
    BELOW
};

enum status adjacency_put(struct network_reader *reader, size_t i, size_t j, double value)
{
    const bool is_nonzero = !isnan(value) && value != 0;
    j += reader->first_mode;
    if (i == j) {
        reader->self_loops += is_nonzero;
        return STATUS_OK;
    }
    reader->has_value[i > j] |= !isnan(value);
    reader->has_nonzero[i > j] |= is_nonzero;
    double tie;
    if (tie_rule_apply(&reader->ties, value, &tie)) {
        if (reader->first_mode)
            TRY(reader_set(reader, j, i, tie));
        return reader_set(reader, i, j, tie);
    }
    return BAD_INPUT(reader->error, "row '%s', column '%s' holds %g, but a pair is 0 or 1; %s",
                     SHOWN(reader->names.items[i]), SHOWN(reader->names.items[j]), value,
                     tie_rule_advice(""));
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

static enum status refuse_asymmetry(struct network_reader *reader, const struct held_pair *pair,
                                    const size_t *lines)
{
    const struct excerpt a = excerpt_of(reader->names.items[pair->i], 60);
    const struct excerpt b = excerpt_of(reader->names.items[pair->j], 60);
    error_write(reader->error,
                "the matrix is not symmetric: row '%s', column '%s' %s, but row '%s', column '%s' "
                "%s; set %s.symmetrise to either or both",
                a.text, b.text, reader_tie_words(reader, pair->forth).text, b.text, a.text,
                reader_tie_words(reader, pair->back).text, reader->section);
    if (lines)
        error_prefix(reader->error, "%s:%zu", reader->table.name.text, lines[pair->i]);
    else if (reader->table.source.text)
        error_prefix(reader->error, "%s", reader->table.name.text);
    return STATUS_BAD_INPUT;
}

enum status adjacency_symmetrise(struct network_reader *reader, const size_t *lines)
{
    const int triangle = reader->first_mode ? -1 : filled_triangle(reader);
    size_t settled = 0;
    for (struct held_pair pair = {0}; pair_values_next(&reader->values, &pair);) {
        const double above = pair.forth, below = pair.back;
        if (above == below)
            continue;
        const bool agrees = values_agree(above, below);
        if (!agrees && triangle < 0 && reader->symmetry == SYMMETRY_REQUIRED)
            return refuse_asymmetry(reader, &pair, lines);
        const double chosen =
            reader->symmetry == SYMMETRY_BOTH ? fmin(above, below) : fmax(above, below);
        pair_values_settle(&reader->values, &pair,
                           triangle < 0        ? chosen
                           : triangle == ABOVE ? above
                                               : below);
        settled += !agrees;
    }
    if (triangle >= 0)
        text_append(&reader->notes, "  only the %s triangle is filled; mirrored it\n",
                    triangle == ABOVE ? "upper" : "lower");
    else if (settled)
        text_append(&reader->notes, "  symmetrised %zu pair%s\n", settled, plural(settled));
    if (triangle < 0 && reader->ties.zeros_as_edges && !isnan(reader->ties.most))
        text_warn(&reader->warnings,
                  "model.threshold_below makes an edge of each 0 in the matrix; if 0 stands for no "
                  "edge, set model.threshold to the least value above it");
    return STATUS_OK;
}

enum status adjacency_refuse_shape(struct network_reader *reader, size_t rows, size_t columns)
{
    const bool is_near = rows <= columns + 1 && columns <= rows + 1;
    if (is_near || rows < 2 || columns < 2)
        return BAD_INPUT(reader->error,
                         "an adjacency matrix is square, but this has %zu rows and %zu columns of "
                         "values; is a line missing, or is this two-mode data?",
                         rows, columns);
    return BAD_INPUT(reader->error,
                     "an adjacency matrix is square, but this has %zu rows and %zu columns of "
                     "values; if it is two-mode data, " TWO_MODE_ADVICE,
                     rows, columns, reader->section);
}

static enum status begin_two_modes(struct network_reader *reader, size_t rows, size_t columns,
                                   enum pair_form form)
{
    struct names sides[2] = {{0}, {0}};
    TRY(reader_check_nodes(reader, rows + columns, form));
    enum status status = names_add_numbers(&sides[0], rows, reader->error);
    if (status == STATUS_OK)
        status = names_add_numbers(&sides[1], columns, reader->error);
    if (status == STATUS_OK)
        status = two_mode_begin(reader, sides, form, 0);
    names_free(&sides[0]);
    names_free(&sides[1]);
    return status;
}

static enum status begin_unnamed(struct network_reader *reader, size_t rows, size_t columns,
                                 enum pair_form form)
{
    if (reader->two_mode == TWO_MODE_YES)
        return begin_two_modes(reader, rows, columns, form);
    if (rows != columns)
        return adjacency_refuse_shape(reader, rows, columns);
    TRY(reader_allocate(reader, rows, form, 0));
    reader->order = ORDER_NAMELESS;
    return names_add_numbers(&reader->names, rows, reader->error);
}

static enum status take_cells(struct network_reader *reader, const struct matrix *cells)
{
    TRY(begin_unnamed(reader, cells->rows, cells->columns, PAIRS_TABULATED));
    for (size_t i = 0; i < cells->rows; i++)
        for (size_t j = 0; j < cells->columns; j++)
            TRY(adjacency_put(reader, i, j, cells->values[i * cells->columns + j]));
    return adjacency_symmetrise(reader, NULL);
}

enum status adjacency_read_inline(struct network_reader *reader)
{
    struct matrix cells;
    enum status status =
        reader_key(reader, config_inline_cells(reader->config, reader->key, &cells, reader->error));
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
    TRY(table_locate(table, begin_unnamed(reader, market.rows, market.columns,
                                          market.is_array ? PAIRS_TABULATED : PAIRS_LISTED)));
    while (market_next(&market, table)) {
        const size_t i = market.row, j = market.column;
        const double before = pair_value(&reader->values, i, reader->first_mode + j);
        TRY(table_locate(table, adjacency_put(reader, i, j, market.value)));
        if (before != 0 &&
            !values_agree(before, pair_value(&reader->values, i, reader->first_mode + j)))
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
