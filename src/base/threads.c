#include "base/threads.h"

#ifdef _OPENMP
#include <omp.h>
#endif

static size_t chosen_count = 1;

enum status threads_set_count(size_t count, struct error *error)
{
    if (count < 1 || count > MOST_THREADS)
        return BAD_INPUT(error, "--threads: expected 1 to %d, not %zu", MOST_THREADS, count);
#ifndef _OPENMP
    if (count > 1)
        return BAD_INPUT(
            error,
            "--threads %zu needs OpenMP, and this mmhmc was built without it. Build it "
            "with GCC, or with Clang and its libomp",
            count);
#endif
    chosen_count = count;
    return STATUS_OK;
}

size_t threads_count(void)
{
    return chosen_count;
}

size_t threads_processors(void)
{
#ifdef _OPENMP
    /* With OMP_PROC_BIND the system would count this thread's own processor alone. */
    return (size_t)omp_get_num_procs();
#else
    return 0;
#endif
}

void threads_run(size_t threads, size_t tasks, task_function *work, task_function *finish,
                 void *context)
{
#ifdef _OPENMP
    if (threads > 1 && tasks > 1 && finish) {
#pragma omp parallel for num_threads(threads) schedule(dynamic) ordered
        for (size_t task = 0; task < tasks; task++) {
            work(context, task, (size_t)omp_get_thread_num());
#pragma omp ordered
            finish(context, task, (size_t)omp_get_thread_num());
        }
        return;
    }
    if (threads > 1 && tasks > 1) {
#pragma omp parallel for num_threads(threads) schedule(dynamic)
        for (size_t task = 0; task < tasks; task++)
            work(context, task, (size_t)omp_get_thread_num());
        return;
    }
#endif
    (void)threads;
    for (size_t task = 0; task < tasks; task++) {
        work(context, task, 0);
        if (finish)
            finish(context, task, 0);
    }
}

static size_t start_of(size_t piece, size_t pieces, size_t length)
{
    return piece < pieces ? length / 8 * piece / pieces * 8 : length;
}

size_t threads_split(size_t length, size_t least, piece_function *work, void *context)
{
    if (length < 2 * least) {
        work(context, 0, 0, length);
        return 1;
    }
    const size_t pieces = length / least < MOST_PIECES ? length / least : MOST_PIECES;
#ifdef _OPENMP
    if (chosen_count > 1 && !omp_in_parallel()) {
#pragma omp parallel for num_threads(chosen_count) schedule(static)
        for (size_t k = 0; k < pieces; k++)
            work(context, k, start_of(k, pieces, length), start_of(k + 1, pieces, length));
        return pieces;
    }
#endif
    for (size_t k = 0; k < pieces; k++)
        work(context, k, start_of(k, pieces, length), start_of(k + 1, pieces, length));
    return pieces;
}
