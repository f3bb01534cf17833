#include "base/vector.h"
#include "manifold/manifold.h"

static bool project(const struct manifold *manifold, double *q)
{
    return vector_is_finite(manifold->size, q);
}

static const struct manifold_type euclidean = {
    .name = "Euclidean",
    .is_flat = true,
    .project = project,
};

struct manifold manifold_euclidean(size_t size)
{
    return (struct manifold){.type = &euclidean, .size = size, .rows = size};
}
