/* A plug-in that crashes well after warm-up, on the rank that $CRASHING_RANK names. */
#include <mmhmc/model.h>
#include <stdlib.h>
#include <string.h>

#ifndef SLOPE
#define SLOPE 3
#endif

static long calls_left = -1;
static int *volatile nowhere;

static int create(struct mmhmc_setup *setup, void **data)
{
    (void)data;
    const char *victim = getenv("CRASHING_RANK"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (victim && rank && strcmp(victim, rank) == 0)
        calls_left = 50000;
    return setup->add_block(
        setup, &(struct mmhmc_block){.name = "x", .manifold = MMHMC_SPHERE, .rows = 3});
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    (void)data;
    if (--calls_left == 0)
        *nowhere = 0;
    if (gradient)
        gradient[0] = SLOPE;
    return SLOPE * q[0];
}

const struct mmhmc_model mmhmc_plugin = {
    .version = MMHMC_MODEL_VERSION,
    .name = "crashing",
    .create = create,
    .log_likelihood = log_likelihood,
};
