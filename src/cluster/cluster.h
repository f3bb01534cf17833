/* The ranks of a job, and the few ways in which they talk. A failure of MPI ends the job. */
#ifndef CLUSTER_CLUSTER_H
#define CLUSTER_CLUSTER_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

struct cluster;

/* Joins the job that mpirun or srun started, or stands alone, without MPI, if neither did. MPI that
 * the caller has initialised is used, and is the caller's to finalise. Otherwise it is finalised
 * when the process exits, so that a cluster can be opened any number of times. */
enum status cluster_open(struct cluster **cluster, struct error *error);
void cluster_close(struct cluster *cluster);
/* Collective. The ranks that give the same `group` become a cluster, in the same order or the
 * opposite. Those that give a negative one get NULL. */
enum status cluster_split(struct cluster *cluster, int group, bool is_reversed,
                          struct cluster **part, struct error *error);
size_t cluster_rank(const struct cluster *cluster);
size_t cluster_size(const struct cluster *cluster);

/* Collective. If any rank failed, all get the status and message of the lowest that did. */
enum status cluster_agree(struct cluster *cluster, enum status status, struct error *error);
/* The same, but a message that not all ranks have begins with the rank and its node. */
enum status cluster_agree_naming_rank(struct cluster *cluster, enum status status,
                                      struct error *error);
/* Puts this rank's number and node before the message. */
void cluster_name_rank(const struct cluster *cluster, struct error *error);

/* Collective. `rows` has `width` doubles in a row; rank r fills rows first[r] up to first[r + 1],
 * and afterwards every rank has them all. */
void cluster_share(struct cluster *cluster, double *rows, size_t width, const size_t *first);

/* Collective. As above, but only rank 0 has all the rows, and the others have their own alone. */
void cluster_collect(struct cluster *cluster, double *rows, size_t width, const size_t *first);
/* Collective. The reverse. */
void cluster_deal(struct cluster *cluster, double *rows, size_t width, const size_t *first);

/* Starts to exchange `count` doubles with `peer`, which makes the matching call. At most two
 * exchanges are under way at once, and their buffers are in use until cluster_finish_exchanges. */
void cluster_start_exchange(struct cluster *cluster, size_t peer, const double *sent,
                            double *received, size_t count);
void cluster_finish_exchanges(struct cluster *cluster);

/* Collective. Rank 0's bytes replace everyone else's. */
void cluster_broadcast(struct cluster *cluster, void *bytes, size_t size);

/* Collective. Rank r gives first[r + 1] - first[r] doubles, which arrive at `all + first[r]` on the
 * last rank. */
void cluster_gather(struct cluster *cluster, const double *own, double *all, const size_t *first);

/* Rank 0 receives what each other rank sends. It frees the result, which a zero byte follows. */
void cluster_send(struct cluster *cluster, const void *bytes, size_t size);
void *cluster_receive(struct cluster *cluster, size_t rank, size_t *size);

/* Collective. Waits for all ranks, and leaves the processor to others meanwhile. */
void cluster_rest(struct cluster *cluster);
/* Sleeps between two looks at something that has been awaited since this time on clock_wall. */
void cluster_nap(double since);

/* Collective. Each value becomes its sum over the ranks, with a rounding that depends on them. */
void cluster_sum(struct cluster *cluster, double *values, size_t count);

/* Collective, but nobody waits: each value becomes its largest on any rank, by the time that
 * cluster_finish_vote returns. One vote is under way at a time. */
void cluster_start_vote(struct cluster *cluster, double *values, size_t count);
void cluster_finish_vote(struct cluster *cluster);
/* The same without waiting: false if the vote is still under way. */
bool cluster_try_vote(struct cluster *cluster);

/* Ends every rank of the job, after a failure that the others cannot learn of. Returns only if
 * there are no others. */
void cluster_abort(struct cluster *cluster, enum status status);

#endif
