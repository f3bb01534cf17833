/* Carries draws from the ranks that make them to their ladders' journals. Each rank fills a buffer
 * of fixed size. Once they are full the last rank, which is the team's leader, gathers them, and
 * then writes a little after each scan, so that its neighbour need not wait for it. */
#ifndef RUN_RECORDER_H
#define RUN_RECORDER_H

#include "tempering/ensemble.h"
#include "trace/journal.h"

enum {
    RECORDER_LEAST_WRITE = 4096 /* numbers */
};

/* The draws that the leader has gathered, and how far it is with writing them. */
struct backlog {
    size_t first, count;
    double *gathered; /* rank after rank */
    size_t *offsets;  /* of each rank's records there */
    size_t ladders;   /* that are still to be put in order; the last goes first */
    double *ordered;  /* the records of the ladder that is being written */
    size_t length, written;
    size_t due; /* numbers that it is time to write */
};

/* All zeros holds nothing, and may be flushed and freed. */
struct recorder {
    const struct model *model;
    const struct ensemble *ensemble;
    const struct record_layout *layout;
    struct cluster *cluster;
    struct journal *journals; /* the leader's, until one fails; then draws are discarded */
    size_t ladders;
    size_t first, count, capacity; /* the draws in the buffer */
    size_t room;                   /* for the numbers of all the ranks' buffers */
    double *buffer, *end;
    double *values;
    struct backlog backlog;
};

/* The size of all of a team's buffers together, roughly. */
size_t recorder_bytes(size_t ranks, size_t ladders);

/* For an ensemble whose warm-up is over. `journals` are its ladders', and NULL but on the leader.
 */
enum status recorder_create(struct recorder *recorder, const struct model *model,
                            const struct ensemble *ensemble, const struct record_layout *layout,
                            struct cluster *cluster, struct journal *journals, struct error *error);
void recorder_free(struct recorder *recorder);

/* Both are collective, and only the leader can fail. One records the scan just made, and the other
 * leaves all that was recorded in the journals. */
enum status recorder_add(struct recorder *recorder, struct error *error);
enum status recorder_flush(struct recorder *recorder, struct error *error);

#endif
