/* Carries draws from the ranks that make them to the journal. Each rank fills a buffer of fixed
 * size, and rank 0 gathers them once they are full, so that only it needs the output's disk. */
#ifndef RUN_RECORDER_H
#define RUN_RECORDER_H

#include "tempering/ensemble.h"
#include "trace/store.h"

/* All zeros holds nothing, and may be flushed and freed. */
struct recorder {
    const struct model *model;
    const struct ensemble *ensemble;
    const struct record_layout *layout;
    struct cluster *cluster;
    size_t first, count, capacity; /* the draws in the buffer */
    double *buffer, *end; /* on rank 0 the other ranks' records are gathered after its own */
    double *ordered;      /* rank 0 only: the same records, draw by draw */
    size_t *offsets;      /* of each rank's records in that buffer */
    double *values;
};

/* The size of all the ranks' buffers together, roughly. */
size_t recorder_bytes(size_t ranks);

/* For an ensemble whose warm-up is over; `first` is the number of its next draw. */
enum status recorder_create(struct recorder *recorder, const struct model *model,
                            const struct ensemble *ensemble, const struct record_layout *layout,
                            struct cluster *cluster, size_t first, struct error *error);
void recorder_free(struct recorder *recorder);

/* Records the scan just made. True, on all ranks at once, if the buffer is now full. */
bool recorder_add(struct recorder *recorder);

/* Collective. Empties the buffer into `store`, which is NULL on all ranks but 0, and may be there
 * too to discard the draws. Only rank 0 can fail. */
enum status recorder_flush(struct recorder *recorder, struct store *store, struct error *error);

#endif
