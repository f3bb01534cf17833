/* Under mpirun -n 2: time_messages DOUBLES. Prints the median seconds of the two things that ranks
 * do in a scan: an exchange of that many doubles, and a vote. */
#include "base/clock.h"
#include "base/memory.h"
#include "cluster/cluster.h"
#include "input/text/number.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    REPEATS = 4001
};

static int compare(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void exchange(struct cluster *cluster, double *values, size_t count)
{
    cluster_start_exchange(cluster, 1 - cluster_rank(cluster), values, values + count, count);
    cluster_finish_exchanges(cluster);
}

static void vote(struct cluster *cluster, double *values, size_t count)
{
    cluster_start_vote(cluster, values, count);
    cluster_finish_vote(cluster);
}

static double median_seconds(void (*action)(struct cluster *, double *, size_t),
                             struct cluster *cluster, double *values, size_t count)
{
    static double seconds[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        for (size_t j = 0; j < count; j++)
            values[j] = (double)i; /* a state is always freshly written when it is sent */
        const double start = clock_wall();
        action(cluster, values, count);
        seconds[i] = clock_wall() - start;
    }
    qsort(seconds, REPEATS, sizeof *seconds, compare);
    return seconds[REPEATS / 2];
}

int main(int argc, char **argv)
{
    struct cluster *cluster = NULL;
    struct error error;
    size_t count = 0;
    if (argc != 2 || !count_parse(argv[1], &count) || cluster_open(&cluster, &error) != STATUS_OK ||
        cluster_size(cluster) != 2) {
        fputs("usage: mpirun -n 2 time_messages DOUBLES\n", stderr);
        return STATUS_BAD_INPUT;
    }
    double *values = doubles_allocate(2 * count + 3);
    if (!values)
        return STATUS_FAILED;
    const double exchanging = median_seconds(exchange, cluster, values, count);
    const double voting = median_seconds(vote, cluster, values, 3);
    if (cluster_rank(cluster) == 0)
        printf("%g %g\n", exchanging, voting);
    free(values);
    cluster_close(cluster);
    return STATUS_OK;
}
