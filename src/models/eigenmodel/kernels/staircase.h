/* The nodes in rising order of a norm, in groups, and the pairs of groups whose products of norms
 * are within a reach. In that order those pairs lie under a staircase. */
#ifndef MODELS_EIGENMODEL_KERNELS_STAIRCASE_H
#define MODELS_EIGENMODEL_KERNELS_STAIRCASE_H

#include "models/eigenmodel/kernels/tiling.h"

struct staircase {
    size_t nodes, group_count;
    size_t starts[MOST_TASKS + 1]; /* of the groups, in multiples of NODE_UNIT */
    float *squares;                /* of the norms, which the user sets */

    /* From staircase_sort. */
    uint32_t *order;
    double norms[MOST_TASKS]; /* no node of the group has more */

    /* From staircase_cut: a group is within reach of this many, from the first. */
    size_t steps[MOST_TASKS];
    size_t near_groups; /* those with a step above 0 */
    double far_pairs;
};

/* Call staircase_free whether or not this succeeds. */
enum status staircase_create(struct staircase *stairs, size_t nodes, struct error *error);
void staircase_free(struct staircase *stairs);

void staircase_sort(struct staircase *stairs);
void staircase_cut(struct staircase *stairs, double reach);
/* Makes the region that of the pairs which are out of reach. */
void staircase_far_region(const struct staircase *stairs, struct region *region);

/* Where a group's nodes end; the last group's padding follows. */
static inline size_t staircase_end(const struct staircase *stairs, size_t group)
{
    return group + 1 < stairs->group_count ? stairs->starts[group + 1] : stairs->nodes;
}

#endif
