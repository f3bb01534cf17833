#include "tempering/mode_search.h"

#include "base/vector.h"

#include <math.h>

/* A mode may make up for a higher potential by its volume. The margin allows this much for that,
 * and half the spread of a Gaussian's potential for the noise in the means. */
#define VOLUME_MARGIN 10

static void exchange(const struct slot_table *table, struct row a, struct row b)
{
    vector_swap(1, &a.head->term_sum, &b.head->term_sum);
    vector_swap(table->tuning_length, (double *)a.tuning, (double *)b.tuning);
    vector_swap(table->reference_size, a.statistics, b.statistics);
    vector_swap(table->space->size, a.q, b.q);
}

size_t mode_search_sort(struct slot_table *table, size_t ladder, size_t length)
{
    const size_t first = ladder * table->rungs, end = first + table->rungs;
    const double margin = VOLUME_MARGIN + sqrt((double)table->space->size / 2) / 2;
    size_t leaders = 1;
    for (size_t slot = first; slot < end; slot++) {
        const struct row row = slot_table_row(table, slot);
        struct row best = row;
        for (size_t other = slot + 1; other < end; other++)
            if (slot_table_row(table, other).head->term_sum < best.head->term_sum)
                best = slot_table_row(table, other);
        exchange(table, row, best);
        const double excess = row.head->term_sum - slot_table_row(table, first).head->term_sum;
        leaders += slot > first && excess < margin * (double)length;
    }
    return leaders;
}

void mode_search_spread(struct slot_table *table, size_t ladder, size_t leaders)
{
    const size_t first = ladder * table->rungs;
    for (size_t rung = leaders; rung < table->rungs; rung++) {
        const struct row from = slot_table_row(table, first + rung % leaders);
        const struct row to = slot_table_row(table, first + rung);
        vector_copy(table->tuning_length, (const double *)from.tuning, (double *)to.tuning);
        vector_copy(table->space->size, from.q, to.q);
    }
}
