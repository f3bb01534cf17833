#include "cluster/cluster.h"

#include "base/clock.h"
#include "base/memory.h"
#include "cluster/launch.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_EXCHANGES = 2,
    EXCHANGE_TAG = 1,
    SEND_TAG = 2,
};

struct cluster {
    MPI_Comm world; /* MPI_COMM_NULL when standing alone */
    int rank, size;
    int *counts, *offsets; /* one of each for every rank */
    MPI_Request exchanges[2 * MAX_EXCHANGES], vote;
    int pending;
};

static int open_clusters;

/* A rank that exits in mid-run must not wait here for the others: leaving MPI unfinalised is what
 * makes the launcher end them. */
static void finalise(void)
{
    int is_finalised = 0;
    MPI_Finalized(&is_finalised);
    if (!is_finalised && open_clusters == 0)
        MPI_Finalize();
}

static enum status join_world(struct cluster *cluster, struct error *error)
{
    int is_initialised = 0, is_finalised = 0;
    MPI_Initialized(&is_initialised);
    MPI_Finalized(&is_finalised);
    if (is_finalised)
        return FAILED(error, "MPI has already been finalised");
    if (!is_initialised) {
        /* Starting MPI takes a third of a second and fails on some login nodes. */
        if (!launch_offers_mpi())
            return STATUS_OK;
        int level; /* the other threads only compute, which any level allows in practice */
        if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level) != MPI_SUCCESS ||
            atexit(finalise) != 0)
            return FAILED(error, "cannot start MPI");
    }
    MPI_Comm_dup(MPI_COMM_WORLD, &cluster->world);
    MPI_Comm_set_errhandler(cluster->world, MPI_ERRORS_ARE_FATAL);
    return STATUS_OK;
}

static struct cluster *allocate(void)
{
    struct cluster *made = malloc(sizeof *made);
    if (made) {
        *made = (struct cluster){.world = MPI_COMM_NULL, .size = 1, .vote = MPI_REQUEST_NULL};
        open_clusters++;
    }
    return made;
}

static enum status count_ranks(struct cluster *cluster, struct error *error)
{
    if (cluster->world != MPI_COMM_NULL) {
        MPI_Comm_rank(cluster->world, &cluster->rank);
        MPI_Comm_size(cluster->world, &cluster->size);
    }
    cluster->counts = calloc((size_t)cluster->size, sizeof *cluster->counts);
    cluster->offsets = calloc((size_t)cluster->size, sizeof *cluster->offsets);
    if (cluster->counts && cluster->offsets)
        return STATUS_OK;
    cluster_abort(cluster, STATUS_FAILED);
    return OUT_OF_MEMORY(error);
}

enum status cluster_open(struct cluster **cluster, struct error *error)
{
    struct cluster *made = allocate();
    *cluster = NULL;
    if (!made)
        return OUT_OF_MEMORY(error);
    enum status status = join_world(made, error);
    if (status == STATUS_OK)
        status = count_ranks(made, error);
    if (status == STATUS_OK)
        *cluster = made;
    else
        cluster_close(made);
    return status;
}

enum status cluster_split(struct cluster *cluster, int group, bool is_reversed,
                          struct cluster **part, struct error *error)
{
    MPI_Comm world = MPI_COMM_NULL;
    if (cluster->size > 1)
        MPI_Comm_split(cluster->world, group < 0 ? MPI_UNDEFINED : group,
                       is_reversed ? -cluster->rank : cluster->rank, &world);
    *part = group < 0 ? NULL : allocate();
    enum status status = STATUS_OK;
    if (*part) {
        (*part)->world = world;
        status = count_ranks(*part, error);
    } else if (group >= 0) {
        status = OUT_OF_MEMORY(error);
    }
    return cluster_agree(cluster, status, error);
}

void cluster_close(struct cluster *cluster)
{
    if (!cluster)
        return;
    if (cluster->world != MPI_COMM_NULL)
        MPI_Comm_free(&cluster->world);
    open_clusters--;
    free(cluster->counts);
    free(cluster->offsets);
    free(cluster);
}

size_t cluster_rank(const struct cluster *cluster)
{
    return (size_t)cluster->rank;
}

size_t cluster_size(const struct cluster *cluster)
{
    return (size_t)cluster->size;
}

void cluster_abort(struct cluster *cluster, enum status status)
{
    if (cluster->size > 1)
        MPI_Abort(cluster->world, (int)status);
}

/* MPI counts in int. One that wrapped round would deliver the wrong numbers silently. */
static int narrow(const struct cluster *cluster, size_t count)
{
    if (count > INT_MAX)
        MPI_Comm_call_errhandler(cluster->world, MPI_ERR_COUNT);
    return (int)count;
}

enum status cluster_agree(struct cluster *cluster, enum status status, struct error *error)
{
    if (cluster->size == 1)
        return status;
    int culprit = status == STATUS_OK ? cluster->size : cluster->rank;
    MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, cluster->world);
    if (culprit == cluster->size)
        return STATUS_OK;
    int code = (int)status;
    MPI_Bcast(&code, 1, MPI_INT, culprit, cluster->world);
    MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, culprit, cluster->world);
    return (enum status)code;
}

void cluster_name_rank(const struct cluster *cluster, struct error *error)
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    error_prefix(error, "on rank %d (%s)", cluster->rank, host);
}

enum status cluster_agree_naming_rank(struct cluster *cluster, enum status status,
                                      struct error *error)
{
    double failures = status != STATUS_OK;
    cluster_sum(cluster, &failures, 1);
    if (status != STATUS_OK && failures < cluster->size)
        cluster_name_rank(cluster, error);
    return cluster_agree(cluster, status, error);
}

static void lay_out(struct cluster *cluster, size_t width, const size_t *first)
{
    for (int r = 0; r < cluster->size; r++) {
        cluster->offsets[r] = narrow(cluster, first[r] * width);
        cluster->counts[r] = narrow(cluster, (first[r + 1] - first[r]) * width);
    }
}

void cluster_share(struct cluster *cluster, double *rows, size_t width, const size_t *first)
{
    if (cluster->size == 1)
        return;
    lay_out(cluster, width, first);
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, rows, cluster->counts, cluster->offsets,
                   MPI_DOUBLE, cluster->world);
}

void cluster_collect(struct cluster *cluster, double *rows, size_t width, const size_t *first)
{
    if (cluster->size == 1)
        return;
    lay_out(cluster, width, first);
    MPI_Gatherv(cluster->rank == 0 ? MPI_IN_PLACE : rows, cluster->counts[cluster->rank],
                MPI_DOUBLE, rows, cluster->counts, cluster->offsets, MPI_DOUBLE, 0, cluster->world);
}

void cluster_deal(struct cluster *cluster, double *rows, size_t width, const size_t *first)
{
    if (cluster->size == 1)
        return;
    lay_out(cluster, width, first);
    MPI_Scatterv(rows, cluster->counts, cluster->offsets, MPI_DOUBLE,
                 cluster->rank == 0 ? MPI_IN_PLACE : rows, cluster->counts[cluster->rank],
                 MPI_DOUBLE, 0, cluster->world);
}

void cluster_gather(struct cluster *cluster, const double *own, double *all, const size_t *first)
{
    if (cluster->size == 1) {
        memcpy(all + first[0], own, (first[1] - first[0]) * sizeof *own);
        return;
    }
    lay_out(cluster, 1, first);
    MPI_Gatherv(own, cluster->counts[cluster->rank], MPI_DOUBLE, all, cluster->counts,
                cluster->offsets, MPI_DOUBLE, cluster->size - 1, cluster->world);
}

void cluster_broadcast(struct cluster *cluster, void *bytes, size_t size)
{
    if (cluster->size > 1)
        MPI_Bcast(bytes, narrow(cluster, size), MPI_BYTE, 0, cluster->world);
}

void cluster_send(struct cluster *cluster, const void *bytes, size_t size)
{
    MPI_Send(bytes, narrow(cluster, size), MPI_BYTE, 0, SEND_TAG, cluster->world);
}

void *cluster_receive(struct cluster *cluster, size_t rank, size_t *size)
{
    MPI_Status message;
    int count = 0;
    MPI_Probe((int)rank, SEND_TAG, cluster->world, &message);
    MPI_Get_count(&message, MPI_BYTE, &count);
    *size = (size_t)count;
    void *bytes = calloc(*size + 1, 1);
    if (!bytes)
        MPI_Comm_call_errhandler(cluster->world, MPI_ERR_NO_MEM);
    MPI_Recv(bytes, count, MPI_BYTE, (int)rank, SEND_TAG, cluster->world, MPI_STATUS_IGNORE);
    return bytes;
}

/* A collective moves on only when its ranks look, so each step of it may cost a nap. */
void cluster_nap(double since)
{
    clock_sleep(fmin((clock_wall() - since) / 32, 0.002));
}

static bool is_complete(MPI_Request *request)
{
    int is_done = 0;
    MPI_Test(request, &is_done, MPI_STATUS_IGNORE);
    return is_done;
}

void cluster_rest(struct cluster *cluster)
{
    if (cluster->size == 1)
        return;
    const double since = clock_wall();
    MPI_Ibarrier(cluster->world, &cluster->vote);
    while (!is_complete(&cluster->vote))
        cluster_nap(since);
}

void cluster_sum(struct cluster *cluster, double *values, size_t count)
{
    if (cluster->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, narrow(cluster, count), MPI_DOUBLE, MPI_SUM,
                      cluster->world);
}

void cluster_start_vote(struct cluster *cluster, double *values, size_t count)
{
    if (cluster->size > 1)
        MPI_Iallreduce(MPI_IN_PLACE, values, narrow(cluster, count), MPI_DOUBLE, MPI_MAX,
                       cluster->world, &cluster->vote);
}

void cluster_finish_vote(struct cluster *cluster)
{
    if (cluster->size > 1)
        MPI_Wait(&cluster->vote, MPI_STATUS_IGNORE);
}

bool cluster_try_vote(struct cluster *cluster)
{
    return cluster->size == 1 || is_complete(&cluster->vote);
}

void cluster_start_exchange(struct cluster *cluster, size_t peer, const double *sent,
                            double *received, size_t count)
{
    const int length = narrow(cluster, count);
    MPI_Irecv(received, length, MPI_DOUBLE, (int)peer, EXCHANGE_TAG, cluster->world,
              &cluster->exchanges[cluster->pending++]);
    MPI_Isend(sent, length, MPI_DOUBLE, (int)peer, EXCHANGE_TAG, cluster->world,
              &cluster->exchanges[cluster->pending++]);
}

void cluster_finish_exchanges(struct cluster *cluster)
{
    MPI_Status ignored[COUNT_OF(cluster->exchanges)];
    if (cluster->pending > 0)
        MPI_Waitall(cluster->pending, cluster->exchanges, ignored);
    cluster->pending = 0;
}
