/* A normal distribution whose gradient sleeps, so that a few cores can stand for many. The time
 * is $GRADIENT_SECONDS, less than 1, and no key: so it can change when a run is resumed. */
#include <mmhmc/model.h>

#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>

enum {
    SIZE = 690 /* as many numbers to send and to write as the protein network has */
};

static double seconds;

static int create(struct mmhmc_setup *setup, void **data)
{
    (void)data;
    prctl(PR_SET_TIMERSLACK, 1); /* or Linux may add 50 microseconds to each sleep */
    const struct mmhmc_block block = {.name = "x", .manifold = MMHMC_EUCLIDEAN, .rows = SIZE};
    const char *wanted = getenv("GRADIENT_SECONDS");
    seconds = wanted ? strtod(wanted, NULL) : 0;
    return setup->add_block(setup, &block);
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    (void)data;
    double sum = 0;
    for (size_t i = 0; i < SIZE; i++)
        sum -= 0.5 * q[i] * q[i];
    if (!gradient)
        return sum;
    for (size_t i = 0; i < SIZE; i++)
        gradient[i] = -q[i];
    if (seconds > 0)
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
    return sum;
}

const struct mmhmc_model mmhmc_plugin = {
    .version = MMHMC_MODEL_VERSION,
    .name = "sleeping",
    .create = create,
    .log_likelihood = log_likelihood,
};
