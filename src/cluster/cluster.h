/* The ranks of a job, and the few ways in which they talk. A failure of MPI ends the job. */
#ifndef CLUSTER_CLUSTER_H
#define CLUSTER_CLUSTER_H

#include "base/error.h"

#include <stddef.h>

struct cluster;

/* Joins the job that mpirun or srun started, or stands alone if neither did. */
enum status cluster_open(struct cluster **cluster, struct error *error);
void cluster_close(struct cluster *cluster);
size_t cluster_rank(const struct cluster *cluster);
size_t cluster_size(const struct cluster *cluster);

/* Collective. If any rank failed, all get the status and message of the lowest that did. */
enum status cluster_agree(struct cluster *cluster, enum status status, struct error *error);

/* Collective. `rows` has `width` doubles in a row; rank r fills rows first[r] up to first[r + 1],
 * and afterwards every rank has them all. */
void cluster_share(struct cluster *cluster, double *rows, size_t width, const size_t *first);

/* Starts to exchange `count` doubles with `peer`, which makes the matching call. At most two
 * exchanges are under way at once, and their buffers are in use until cluster_finish_exchanges. */
void cluster_start_exchange(struct cluster *cluster, size_t peer, const double *sent,
                            double *received, size_t count);
void cluster_finish_exchanges(struct cluster *cluster);

#endif
