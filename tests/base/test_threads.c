/* With more threads than most machines that run this have processors, so that shares are often
 * taken over. Without OpenMP every turn takes one thread. */
#include "base/threads.h"
#include "support/support.h"

#include <stdatomic.h>

enum {
    TASKS = 37,
    LENGTH = 1003,
    LEAST_PIECE = 64,
    ROUNDS = 300,
};

static const size_t COUNTS[] = {1, 2, 3, 7};

struct tally {
    size_t threads;
    int visits[TASKS][LENGTH];
    size_t finished;
    atomic_int at_work[MOST_THREADS], faults;
};

static struct tally tally;

static void visit(void *context, size_t piece, size_t first, size_t end)
{
    int *visits = context;
    tally.faults += first % 8 != 0 || end - first < LEAST_PIECE || piece >= MOST_PIECES;
    for (size_t i = first; i < end; i++)
        visits[i]++;
}

/* A thread's number names its workspace, which no other may hold until the task is finished. */
static void work(void *context, size_t task, size_t thread)
{
    (void)context;
    tally.faults += thread >= tally.threads || tally.at_work[thread]++ != 0;
    threads_split(LENGTH, LEAST_PIECE, visit, tally.visits[task]);
}

static void finish(void *context, size_t task, size_t thread)
{
    (void)context;
    tally.faults += task != tally.finished++ % TASKS;
    tally.at_work[thread]--;
}

static void run_and_split(void *context)
{
    threads_run(tally.threads, TASKS, work, finish, context);
    for (size_t task = 0; task < TASKS; task++)
        threads_split(LENGTH, LEAST_PIECE, visit, tally.visits[task]);
}

START_TEST(all_work_is_done_once_and_finished_in_order)
{
    threads_set_count(COUNTS[_i], &test_error);
    tally = (struct tally){.threads = COUNTS[_i] < 5 ? COUNTS[_i] : 5};
    for (int round = 0; round < ROUNDS; round++) {
        if (round % 10)
            threads_stand_by(run_and_split, NULL);
        else
            run_and_split(NULL);
    }
    threads_set_count(1, &test_error);
    for (size_t task = 0; task < TASKS; task++)
        for (size_t i = 0; i < LENGTH; i++)
            tally.faults += tally.visits[task][i] != 2 * ROUNDS;
    ck_assert_uint_eq(tally.finished, (size_t)ROUNDS * TASKS);
    ck_assert_int_eq(tally.faults, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, all_work_is_done_once_and_finished_in_order, 0, 4);
}
