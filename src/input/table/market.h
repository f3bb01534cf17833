/* The Matrix Market exchange format, coordinate and array (Boisvert, Pozo and Remington, 1996). */
#ifndef INPUT_TABLE_MARKET_H
#define INPUT_TABLE_MARKET_H

#include "input/table/table.h"

struct market {
    size_t rows, columns, entries;
    bool is_array, is_pattern;
    int mirror; /* what multiplies an entry across the diagonal: 1, -1, or 0 for a general matrix */

    /* The entry that market_next has read, with indices from 0. NaN for a missing value. */
    size_t row, column, count;
    double value;
};

bool market_has_banner(const struct table *table);
enum status market_open(struct market *market, struct table *table);
/* False at the end and after a failure, which is left in the table. */
bool market_next(struct market *market, struct table *table);

#endif
