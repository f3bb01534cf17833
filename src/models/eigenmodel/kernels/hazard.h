/* The hazard phi(x) / Phi(-x) in single precision, for any width of vector. */
#ifndef MODELS_EIGENMODEL_KERNELS_HAZARD_H
#define MODELS_EIGENMODEL_KERNELS_HAZARD_H

#include "base/memory.h"
#include "models/eigenmodel/kernels/hazard_fit.h"
#include "models/eigenmodel/kernels/vectors.h"

/* A strip holds eta as the y of hazard_fit.h, so that 0 stands for no weight. */
INLINE float y_of(const struct hazard_fit *fit, float x)
{
    return fit->scale * (x - fit->floor);
}

INLINE floats x_of(const struct hazard_fit *fit, floats y)
{
    return floats_fma(y, floats_of(1 / fit->scale), floats_of(fit->floor));
}

/* near_hazards works in place, for x up to the top. */
#if LANES == 16

/* Lane l is the item of the table that the lowest five bits of places[l] name. */
INLINE floats floats_look_up(const float table[2 * LANES], ints places);

INLINE void near_hazards(const struct hazard_fit *fit, size_t count, floats *values)
{
    for (size_t v = 0; v < count; v++) {
        const floats y = floats_max(values[v], (floats){0});
        /* Adding 2^23 rounds a number to a whole one, and leaves that in the lowest bits. */
        const ints piece = (ints)(y + 0x1p23F);
        values[v] = floats_look_up(fit->pieces[0], piece);
        for (int k = 1; k <= fit->degree; k++)
            values[v] = floats_fma(values[v], y, floats_look_up(fit->pieces[k], piece));
    }
}

#else

/* A tile's vectors go in step, to hide the latency. */
INLINE void near_hazards(const struct hazard_fit *fit, size_t count, floats *values)
{
    floats y[TILE_ROWS], z[TILE_ROWS], root[TILE_ROWS];
    for (size_t v = 0; v < count; v++) {
        y[v] = floats_max(values[v], (floats){0});
        z[v] = y[v] - fit->centre;
        root[v] = y[v] + (fit->terms[0] - fit->centre);
    }
    for (int k = 1; k < fit->degree - 1; k++)
        for (size_t v = 0; v < count; v++)
            root[v] = floats_fma(root[v], z[v], floats_of(fit->terms[k]));
    for (size_t v = 0; v < count; v++)
        root[v] *= y[v];
    for (int k = 0; k < fit->squarings; k++)
        for (size_t v = 0; v < count; v++)
            root[v] *= root[v];
    for (size_t v = 0; v < count; v++)
        values[v] = root[v];
}

#endif

INLINE floats any_hazard(const struct hazard_fit *fit, floats y)
{
    /* Edges often pass the lower top, so there the test would cost more than it saves. */
    if (fit->top > HAZARD_TOP && !floats_exceed(y, y_of(fit, fit->top))) {
        near_hazards(fit, 1, &y);
        return y;
    }
    const floats x = x_of(fit, y);
    const floats inverse = 1 / floats_max(x, floats_of(HAZARD_TOP));
    floats excess = floats_of(HAZARD_FAR_TERMS[0]);
    for (size_t k = 1; k < COUNT_OF(HAZARD_FAR_TERMS); k++)
        excess = floats_fma(excess, inverse, floats_of(HAZARD_FAR_TERMS[k]));
    const floats far = floats_fma(excess, inverse, x);
    const ints is_near = x <= fit->top;
    near_hazards(fit, 1, &y);
    return floats_select(is_near, y, far);
}

#endif
