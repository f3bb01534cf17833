/* Carries draws from the ranks that make them to their ladders' journals. Each rank of a team fills
 * a buffer of fixed size, and the leader gathers them once they are full. */
#ifndef RUN_RECORDER_H
#define RUN_RECORDER_H

#include "tempering/ensemble.h"
#include "trace/journal.h"

/* All zeros holds nothing, and may be flushed and freed. */
struct recorder {
    const struct model *model;
    const struct ensemble *ensemble;
    const struct record_layout *layout;
    struct cluster *cluster;
    struct journal *journals; /* the leader's, until one fails; then draws are discarded */
    size_t ladders;
    size_t first, count, capacity; /* the draws in the buffer */
    double *buffer, *end; /* on the leader the other ranks' records are gathered after its own */
    double *ordered;      /* the leader's only: a ladder's records, as its journal takes them */
    size_t *offsets;      /* of each rank's records in that buffer */
    double *values;
};

/* The size of all of a team's buffers together, roughly. */
size_t recorder_bytes(size_t ranks, size_t ladders);

/* For an ensemble whose warm-up is over. `journals` are its ladders', and NULL but on the leader.
 */
enum status recorder_create(struct recorder *recorder, const struct model *model,
                            const struct ensemble *ensemble, const struct record_layout *layout,
                            struct cluster *cluster, struct journal *journals, struct error *error);
void recorder_free(struct recorder *recorder);

/* Records the scan just made. True, on all ranks at once, if the buffer is now full. */
bool recorder_add(struct recorder *recorder);

/* Collective. Empties the buffer into the journals. Only the leader can fail. */
enum status recorder_flush(struct recorder *recorder, struct error *error);

#endif
