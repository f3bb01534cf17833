#include "base/threads.h"

#include <sched.h>
#include <stdatomic.h>

#ifdef _OPENMP
#include <omp.h>
#endif

enum {
    /* After this many looks, a waiting thread offers its processor to others. */
    EAGER_LOOKS = 2000
};

/* What is asked of one thread of a crew, in a cache line of its own. */
struct post {
    _Alignas(64) atomic_int state;
    void (*share)(void *context, size_t thread);
    void *context;
};

enum post_state {
    POST_IDLE,
    POST_CALLED,
    POST_TAKEN,
    POST_CLOSED,
};

static size_t chosen_count = 1;
/* Of the crew that this thread leads. NULL while it does its own share, which it may not share. */
static _Thread_local struct post *led_posts;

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

static void wait_a_moment(unsigned *looks)
{
    if (*looks < EAGER_LOOKS)
        ++*looks;
    else
        sched_yield();
}

/* Does the post's share, unless another thread has taken it. */
static bool take(struct post *post, size_t thread)
{
    int called = POST_CALLED;
    if (post->state != POST_CALLED ||
        !atomic_compare_exchange_strong(&post->state, &called, POST_TAKEN))
        return false;
    post->share(post->context, thread);
    atomic_store_explicit(&post->state, POST_IDLE, memory_order_release);
    return true;
}

#ifdef _OPENMP
static void serve(struct post *posts, void (*body)(void *context), void *context)
{
    const size_t thread = (size_t)omp_get_thread_num();
    if (thread > 0) {
        for (unsigned looks = 0; posts[thread].state != POST_CLOSED; wait_a_moment(&looks))
            if (take(&posts[thread], thread))
                looks = 0;
        return;
    }
    led_posts = posts;
    body(context);
    led_posts = NULL;
    for (size_t other = 1; other < chosen_count; other++)
        posts[other].state = POST_CLOSED;
}
#endif

void threads_stand_by(void (*body)(void *context), void *context)
{
#ifdef _OPENMP
    if (chosen_count > 1 && !led_posts && !omp_in_parallel()) {
        struct post posts[MOST_THREADS];
        for (size_t thread = 0; thread < chosen_count; thread++)
            atomic_init(&posts[thread].state, POST_IDLE);
#pragma omp parallel num_threads(chosen_count)
        serve(posts, body, context);
        return;
    }
#endif
    body(context);
}

/* A share for each of so many threads. */
struct sharing {
    size_t threads;
    void (*share)(void *context, size_t thread);
    void *context;
};

/* The leader does the share of any thread that has not begun it, and so never waits for one that
 * has no processor. */
static void hand_out(void *context)
{
    const struct sharing *sharing = context;
    struct post *posts = led_posts;
    led_posts = NULL;
    for (size_t thread = 1; posts && thread < sharing->threads; thread++) {
        posts[thread].share = sharing->share;
        posts[thread].context = sharing->context;
        atomic_store_explicit(&posts[thread].state, POST_CALLED, memory_order_release);
    }
    for (size_t thread = 0; thread < sharing->threads; thread++)
        if (posts && thread > 0)
            take(&posts[thread], thread);
        else
            sharing->share(sharing->context, thread);
    for (size_t thread = 1; posts && thread < sharing->threads; thread++)
        for (unsigned looks = 0; posts[thread].state != POST_IDLE;)
            wait_a_moment(&looks);
    led_posts = posts;
}

struct task_queue {
    size_t count;
    task_function *work, *finish;
    void *context;
    _Alignas(64) atomic_size_t begun, finished;
};

static void work_through(void *context, size_t thread)
{
    struct task_queue *queue = context;
    for (size_t task = queue->begun++; task < queue->count; task = queue->begun++) {
        queue->work(queue->context, task, thread);
        if (!queue->finish)
            continue;
        for (unsigned looks = 0; queue->finished != task;)
            wait_a_moment(&looks);
        queue->finish(queue->context, task, thread);
        queue->finished++;
    }
}

void threads_run(size_t threads, size_t tasks, task_function *work, task_function *finish,
                 void *context)
{
    threads = threads < chosen_count ? threads : chosen_count;
    if (threads > 1 && tasks > 1) {
        struct task_queue queue = {tasks, work, finish, context, 0, 0};
        threads_stand_by(hand_out, &(struct sharing){threads, work_through, &queue});
        return;
    }
    for (size_t task = 0; task < tasks; task++) {
        work(context, task, 0);
        if (finish)
            finish(context, task, 0);
    }
}

struct splitting {
    size_t length, pieces, threads;
    piece_function *work;
    void *context;
};

static size_t start_of(const struct splitting *of, size_t piece)
{
    return piece < of->pieces ? of->length / 8 * piece / of->pieces * 8 : of->length;
}

static void work_on_pieces(void *context, size_t thread)
{
    const struct splitting of = *(const struct splitting *)context;
    const size_t end = (thread + 1) * of.pieces / of.threads;
    for (size_t k = thread * of.pieces / of.threads; k < end; k++)
        of.work(of.context, k, start_of(&of, k), start_of(&of, k + 1));
}

size_t threads_split_long(size_t length, size_t least, piece_function *work, void *context)
{
    const size_t pieces = length / least < MOST_PIECES ? length / least : MOST_PIECES;
    const size_t threads = chosen_count < pieces ? chosen_count : pieces;
    struct splitting splitting = {length, pieces, threads, work, context};
    threads_stand_by(hand_out, &(struct sharing){threads, work_on_pieces, &splitting});
    return pieces;
}
