/* All that outlasts a scan, as one row of numbers for each slot.
 *
 * Every rank has the whole table. A rank keeps the rows of its own slots current, and the others
 * are as the ranks last shared them. So a slot can move to any rank, or into a checkpoint. */
#ifndef TEMPERING_SLOT_TABLE_H
#define TEMPERING_SLOT_TABLE_H

#include "search/ledger.h"

struct row_head {
    double beta, replica, kinetic_energy, swap_level;
    /* Sums over the current window of warm-up. Swaps are with the next hotter rung. */
    double scans_summed, term_sum, rejection_sum, swaps_tried;
    double mode_sums[1 + MOST_MODES]; /* scans as a stray, and then in each mode */
    /* At rung 0: of the potential's excess over its mean in the window before. */
    double potential_sum, potential_square_sum, last_potential;
};

struct row {
    struct row_head *head;
    struct tuning *tuning;
    double *q;
};

struct slot_table {
    const struct sampler_settings *sampler;
    const struct space *space;
    size_t ladders, rungs;
    size_t tuning_length;
    size_t reference_size; /* 0 on the power path */
    size_t width;
    double *values;
    double *references; /* the parameters of each ladder's */
};

/* All zeros. Call slot_table_free whether or not this succeeds. */
enum status slot_table_create(struct slot_table *table, const struct sampler_settings *sampler,
                              const struct space *space, size_t ladders, size_t rungs,
                              size_t reference_size, struct error *error);
void slot_table_free(struct slot_table *table);

struct row slot_table_row(const struct slot_table *table, size_t slot);
double *slot_table_reference(const struct slot_table *table, size_t ladder);
double row_mean_potential(const struct row_head *head);
void slot_table_clear_sums(struct slot_table *table);

enum status slot_table_save(const struct slot_table *table, struct archive *saved,
                            struct error *error);
/* Into a new table of the right shape. */
enum status slot_table_load(struct slot_table *table, const struct archive *saved,
                            struct error *error);

#endif
