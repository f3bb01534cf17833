#include "models/eigenmodel/simulation.h"

#include "base/normal.h"
#include "manifold/manifold.h"
#include "models/eigenmodel/kernels/plain.h"
#include "models/eigenmodel/kernels/probit.h"

#include <math.h>
#include <stdlib.h>

/* The polar factor of a standard normal matrix is uniform. Long rows make hubs. */
static enum status draw_frame(const struct simulation *self, struct random *random, double *u,
                              struct error *error)
{
    const struct state_layout at = simulation_layout(self);
    struct manifold stiefel;
    TRY(manifold_stiefel(&stiefel, self->nodes, self->factors, error));
    for (size_t i = 0; i < self->nodes; i++) {
        const double length = exp(self->hubs * random_normal(random));
        for (size_t r = 0; r < self->factors; r++)
            u[state_column(&at, r) + i] = length * random_normal(random);
    }
    if (!stiefel.type->project(&stiefel, u))
        return FAILED(error, "could not make the columns of U orthonormal");
    return STATUS_OK;
}

static double expected_degree(const struct simulation *self, const double *q)
{
    const struct state_layout at = simulation_layout(self);
    double edges = 0;
    for (size_t i = 1; i < self->nodes; i++)
        for (size_t j = 0; j < i; j++)
            edges += probit_cdf(plain_predictor(&at, q, i, j));
    return 2 * edges / self->nodes;
}

/* Bisection. No pair's eta is further from the intercept than the largest eigenvalue's size. */
static void match_degree(const struct simulation *self, double *q)
{
    const struct state_layout at = simulation_layout(self);
    double *eigenvalues = q + at.eigenvalues, *intercept = q + at.intercept;
    double reach = fmax(fabs(eigenvalues[0]), fabs(eigenvalues[self->factors - 1]));
    *intercept = normal_quantile(self->degree / (self->nodes - 1));
    while (reach > 1e-4) {
        reach /= 2;
        *intercept += expected_degree(self, q) < self->degree ? reach : -reach;
    }
}

static int falling(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

enum status simulation_draw_state(const struct simulation *simulation, struct random *random,
                                  double *q, struct error *error)
{
    const size_t factors = simulation->factors;
    const struct state_layout at = simulation_layout(simulation);
    double *eigenvalues = q + at.eigenvalues;
    TRY(draw_frame(simulation, random, q, error));
    for (size_t r = 0; r < factors; r++) {
        const double drawn = sqrt(simulation->eigenvalue_variance) * random_normal(random);
        eigenvalues[r] = simulation->eigenvalues ? simulation->eigenvalues[r] : drawn;
    }
    /* U's columns are exchangeable, so they need not follow. */
    qsort(eigenvalues, factors, sizeof *eigenvalues, falling);
    const double drawn = sqrt(simulation->intercept_variance) * random_normal(random);
    q[at.intercept] = isnan(simulation->intercept) ? drawn : simulation->intercept;
    if (!isnan(simulation->degree))
        match_degree(simulation, q);
    return STATUS_OK;
}

void simulation_draw_edges(const struct simulation *simulation, struct random *random,
                           const double *q, int8_t *adjacency)
{
    const struct state_layout at = simulation_layout(simulation);
    const size_t n = at.nodes;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const double eta = plain_predictor(&at, q, i, j);
            adjacency[i * n + j] = adjacency[j * n + i] = random_uniform(random) < probit_cdf(eta);
        }
        adjacency[i * n + i] = PAIR_UNOBSERVED;
    }
}
