#include "model/differences.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

/* Fractions of the size of a coordinate: the usual best, one for a function that is noisy, and two
 * for one that bends sharply. */
static const double steps[DIFFERENCE_STEPS] = {1e-5, 1e-3, 1e-7, 1e-9};

double difference_step(int attempt, const struct manifold *manifold, const double *x)
{
    const double size = cblas_dnrm2(manifold->size, x, 1) / sqrt(manifold->size);
    return steps[attempt] * (size > 0 ? size : 1);
}

/* The short steps get no allowance for rounding, which at their length would excuse anything. */
struct difference difference_of(int attempt, double step, double behind, double ahead)
{
    const double noise = 8 * DBL_EPSILON * (fabs(behind) + fabs(ahead)) / step;
    return (struct difference){(ahead - behind) / (2 * step),
                               steps[attempt] >= steps[0] ? noise : 0};
}

bool difference_agrees(struct difference difference, double derivative, double typical,
                       double tolerance)
{
    const double allowed = tolerance * (fabs(derivative) + typical / 10) + difference.noise;
    return isfinite(allowed) && fabs(difference.slope - derivative) <= allowed;
}

struct coordinate_name coordinate_name(const struct block *block, size_t index)
{
    const size_t rows = block->manifold.rows;
    char subscript[48];
    if (rows == block->manifold.size)
        snprintf(subscript, sizeof subscript, "%zu", index);
    else
        snprintf(subscript, sizeof subscript, "%zu,%zu", index % rows, index / rows);
    struct coordinate_name name;
    snprintf(name.text, sizeof name.text, "%s[%s] (coordinate %zu of the state)", block->name,
             subscript, block->offset + index);
    return name;
}
