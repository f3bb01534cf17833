/* A row or a column of totals would be read as a node that is tied to all. */
#include "input/network/matrix/adjacency.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#define FEWEST_TELLING_ROWS ((size_t)5)

/* How a last row or column compares with the sums of the others. */
struct margin {
    size_t misses;
    double largest;
};

static double value_at(const struct table *table, const struct table_body *body, size_t column)
{
    double value;
    cell_read(table_text(table, body->name_columns + column), &value);
    return isnan(value) ? 0 : value;
}

static void compare(struct margin *margin, double total, double sum)
{
    margin->misses += fabs(total - sum) > 1e-3 * fabs(total); /* totals are often rounded */
    margin->largest = fmax(margin->largest, total);
}

static bool is_named_as_total(const char *name)
{
    return cell_is_total(name) || !*name || strcasecmp(name, "degree") == 0;
}

/* In a triangle of equal ties, a node's row is the sum of the others; so sums alone do not tell. */
static bool holds_totals(struct margin margin, bool is_named, bool is_spare, size_t count)
{
    return margin.misses == 0 && margin.largest > 0 &&
           (is_named || (margin.largest > 1 && (is_spare || count >= FEWEST_TELLING_ROWS)));
}

static enum status check(struct table *table, const struct table_body *body, double *sums)
{
    const size_t last = body->columns - 1;
    struct margin row = {0}, column = {0};
    table_rewind(table);
    for (size_t i = 1; i < body->rows && table_next(table); i++) {
        double sum = 0;
        for (size_t j = 0; j <= last; j++) {
            const double value = value_at(table, body, j);
            sums[j] += value;
            sum += j < last ? value : 0;
        }
        compare(&column, value_at(table, body, last), sum);
    }
    table_next(table);
    /* The corner of a square may be the grand total, or empty. */
    for (size_t j = 0; j < last + (body->rows > body->columns); j++)
        compare(&row, value_at(table, body, j), sums[j]);
    const bool is_named = body->name_columns && is_named_as_total(table_text(table, 0));
    if (holds_totals(row, is_named, body->rows == body->columns + 1, body->rows))
        return BAD_ROW(table, "this last row holds the totals of the columns; remove it%s",
                       column.misses ? "" : ", and the last column too");
    const bool is_headed = body->header.at && table_visit(table, body->header) &&
                           is_named_as_total(table_text(table, body->header_skip + last));
    if (holds_totals(column, is_headed, body->columns == body->rows + 1, body->columns))
        return BAD_TABLE(table, "the last column holds the totals of the rows; remove it");
    return table->status;
}

enum status totals_refuse(struct table *table, const struct table_body *body)
{
    if (body->is_too_large || body->rows < 3 || body->columns < 2)
        return STATUS_OK;
    /* Spares an ordinary matrix the pass. */
    table_visit(table, body->last_row);
    bool is_plain = body->rows == body->columns && !cell_is_total(table_text(table, 0));
    for (size_t j = 0; j < body->columns && is_plain; j++)
        is_plain = value_at(table, body, j) <= 1;
    double *sums = doubles_allocate(body->columns);
    const enum status status = !sums      ? OUT_OF_MEMORY(table->error)
                               : is_plain ? STATUS_OK
                                          : check(table, body, sums);
    free(sums);
    table_rewind(table);
    return status;
}
