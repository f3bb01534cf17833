#include "models/eigenmodel/candidates.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "models/eigenmodel/kernels/probit.h"

#include <stdlib.h>

struct ranked_node {
    double height;
    size_t node;
};

static int falling(const void *left, const void *right)
{
    const struct ranked_node *a = left, *b = right;
    if (a->height != b->height)
        return a->height > b->height ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

enum status candidates_create(struct candidates *candidates, const struct state_layout *at,
                              const double *parameters, struct error *error)
{
    *candidates = (struct candidates){.nodes = at->nodes};
    if (at->nodes <= MAX_MATRIX_NODES || at->coefficient_count)
        return STATUS_OK;
    candidates->heights = doubles_allocate(at->nodes);
    candidates->order = memory_allocate(at->nodes, sizeof *candidates->order);
    if (!candidates->heights || !candidates->order)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < at->nodes; i++) {
        const double effect = at->local_count ? parameters[at->locals + i] : 0;
        double square = 0;
        for (size_t r = 0; r < at->factors; r++) {
            const double u = parameters[state_column(at, r) + i];
            square += fabs(parameters[at->eigenvalues + r]) * u * u;
        }
        candidates->heights[i] = effect + square / 2;
        candidates->order[i] = (struct ranked_node){candidates->heights[i], i};
        candidates->reach = fmax(candidates->reach, 2 * fabs(effect) + square);
    }
    qsort(candidates->order, at->nodes, sizeof *candidates->order, falling);
    return STATUS_OK;
}

void candidates_free(struct candidates *candidates)
{
    free(candidates->heights);
    free(candidates->order);
    *candidates = (struct candidates){0};
}

bool candidates_next(const struct candidates *candidates, double intercept, struct random *random,
                     struct candidate *candidate)
{
    if (!candidates->order) {
        candidate->chance = 1;
        candidate->j = candidate->passed++;
        return candidate->j < candidate->i;
    }
    const double base = intercept + candidates->heights[candidate->i];
    while (candidate->passed < candidates->nodes) {
        candidate->chance = probit_cdf(base + candidates->order[candidate->passed].height);
        const double gap = log(random_uniform(random)) / log1p(-candidate->chance);
        if (gap >= (double)(candidates->nodes - candidate->passed))
            return false;
        candidate->passed += (size_t)gap;
        candidate->j = candidates->order[candidate->passed++].node;
        if (candidate->j < candidate->i)
            return true;
    }
    return false;
}
