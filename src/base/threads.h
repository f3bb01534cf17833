/* Threads within one process, by OpenMP.
 *
 * Work is cut into tasks in a way that does not depend on the number of threads, and the tasks'
 * results are combined in the order of the tasks. So no number depends on the threads either. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    MOST_THREADS = 64,
    MOST_PIECES = 64,
};

/* For threads_split, and for the models that this process creates from now on. At first it is 1. */
enum status threads_set_count(size_t count, struct error *error);
size_t threads_count(void);

/* On how many processors this process may run; 0 if that is not known. */
size_t threads_processors(void);

/* Calls `body` on this thread, while the others wait for what it hands out by the functions below.
 * Each of those would otherwise start the threads anew, which takes longer than a short pass. */
void threads_stand_by(void (*body)(void *context), void *context);

typedef void task_function(void *context, size_t task, size_t thread);

/* Calls `work` for each task, on any of at most that many threads. Unless `finish` is NULL, that
 * thread then calls it, one task at a time and in their order. */
void threads_run(size_t threads, size_t tasks, task_function *work, task_function *finish,
                 void *context);

typedef void piece_function(void *context, size_t piece, size_t first, size_t end);

size_t threads_split_long(size_t length, size_t least, piece_function *work, void *context);

/* Cuts the numbers below `length` into pieces of at least `least`, or into one if there are too
 * few, and returns how many. They start at multiples of 8, as `least` must be. A thread takes
 * neighbouring pieces, and the same ones each time, which its cache may still hold. */
static inline size_t threads_split(size_t length, size_t least, piece_function *work, void *context)
{
    if (length >= 2 * least)
        return threads_split_long(length, least, work, context);
    work(context, 0, 0, length);
    return 1;
}

#endif
