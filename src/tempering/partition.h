#ifndef TEMPERING_PARTITION_H
#define TEMPERING_PARTITION_H

#include <stddef.h>

/* Cuts slots into one run for each rank, of nearly equal cost: rank r gets first[r] up to
 * first[r + 1]. If there are too few slots, the last ranks get none. */
void partition_slots(size_t slots, const double *costs, size_t ranks, size_t *first);

#endif
