#include "yardstick.h"

#include "base/clock.h"
#include "base/random.h"

#include <math.h>

enum {
    NODES = 230,
    RANK = 3,
    PAIRS_PER_EDGE = 38,
};

/* The cost of erfc depends on its argument, so these resemble a fit to a sparse network. */
static const double EIGENVALUES[RANK] = {0.54 * NODES, 0.37 * NODES, -0.43 * NODES};
static const double INTERCEPT = -2.56;

static void add_pair(double sign, const double *a, const double *b, double *of_a, double *of_b)
{
    double eta = INTERCEPT;
    for (int r = 0; r < RANK; r++)
        eta += EIGENVALUES[r] * a[r] * b[r];
    const double slope =
        sign * exp(-eta * eta / 2) / (sqrt(M_PI_2) * erfc(-sign * eta * M_SQRT1_2));
    for (int r = 0; r < RANK; r++) {
        of_a[r] += slope * EIGENVALUES[r] * b[r];
        of_b[r] += slope * EIGENVALUES[r] * a[r];
    }
}

double yardstick_seconds(void)
{
    double u[NODES][RANK], gradient[NODES][RANK] = {{0}};
    struct random random = random_stream(0, RANDOM_CHECK, 0, 0, 0);
    for (int i = 0; i < NODES; i++)
        for (int r = 0; r < RANK; r++)
            u[i][r] = (2 * random_uniform(&random) - 1) * sqrt(3.0 / NODES);

    const double start = clock_cpu();
    for (int i = 1; i < NODES; i++)
        for (int j = 0; j < i; j++)
            add_pair((31 * i + j) % PAIRS_PER_EDGE ? -1 : 1, u[i], u[j], gradient[i], gradient[j]);
    const double seconds = clock_cpu() - start;

    /* Using the result keeps the compiler from dropping the work. */
    double sum = 0;
    for (int i = 0; i < NODES; i++)
        for (int r = 0; r < RANK; r++)
            sum += gradient[i][r];
    return isfinite(sum) ? seconds : NAN;
}
