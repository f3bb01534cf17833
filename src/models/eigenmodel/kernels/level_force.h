/* The weights of ordinal ties above the lowest level, in single precision.
 *
 * A tie has probability P = Phi(u) - Phi(l), where l and u are its level's thresholds less eta.
 * Mirror the interval, if need be, so that its middle m is positive, and let g = u - l and h be the
 * hazard. Then e = phi(u) / phi(l) = exp(-g m) is at most 1, and
 *
 *     phi(l) / P = h(l) h(u) / (h(u) - e h(l)),
 *
 * which underflows nowhere. The difference magnifies the hazard's error, so the fine fit is used.
 */
#ifndef MODELS_EIGENMODEL_KERNELS_LEVEL_FORCE_H
#define MODELS_EIGENMODEL_KERNELS_LEVEL_FORCE_H

#include "models/eigenmodel/kernels/hazard.h"

enum {
    /* With room for a vector that starts at the last edge. */
    PACKED_FLOATS = STRIP_PLACES / LANES + 1
};

/* Stands for the highest level's width. */
#define ENDLESS 1e12F
#define NARROW_WIDTH 0.02F

typedef floats unaligned_floats __attribute__((aligned(4)));

/* Item k is about level k + 1. */
struct level_sums {
    size_t count;
    bool has_narrow;
    float lowers[MAX_LEVELS], widths[MAX_LEVELS];
    floats weights[MAX_LEVELS], tops[MAX_LEVELS]; /* the sums of W and of phi(u) / P */
};

INLINE void level_sums_begin(struct level_sums *sums, const struct state_layout *at,
                             const double *parameters)
{
    struct interval intervals[MAX_LEVELS];
    level_intervals(at, parameters, intervals);
    sums->count = at->gap_count + 1;
    sums->has_narrow = false;
    for (size_t k = 0; k < sums->count; k++) {
        sums->has_narrow |= intervals[k + 1].width < NARROW_WIDTH;
        sums->lowers[k] = intervals[k + 1].lower;
        sums->widths[k] = fmin(intervals[k + 1].width, ENDLESS);
        sums->weights[k] = sums->tops[k] = (floats){0};
    }
}

/* Adds to the slopes. A gap moves the top of its own level, and both ends of every higher one. */
INLINE void level_sums_finish(const struct level_sums *sums, double *gap_slopes)
{
    double higher = 0;
    for (size_t k = sums->count; k-- > 1;) {
        higher += floats_total(sums->weights[k]);
        gap_slopes[k - 1] += floats_total(sums->tops[k - 1]) + higher;
    }
}

/* 1 - exp(-x) for x >= 0: a series at x / 16, then four doublings. */
INLINE floats single_shortfall(floats x)
{
    const floats t = floats_select(x < 16, x, floats_of(16)) * (1.0F / 16);
    floats s = floats_fma(t, floats_of(1.0F / 120), floats_of(-1.0F / 24));
    s = floats_fma(s, t, floats_of(1.0F / 6));
    s = floats_fma(s, t, floats_of(-0.5F));
    s = floats_fma(s, t, floats_of(1)) * t;
    for (int k = 0; k < 4; k++)
        s *= 2 - s;
    return s;
}

INLINE floats fine_y(floats x)
{
    return floats_fma(x, floats_of(HAZARD_FINE.scale), floats_of(y_of(&HAZARD_FINE, 0)));
}

/* Returns W, and puts phi(u) / P in place of the width. */
INLINE floats weigh_intervals(floats lower, floats *width, bool may_be_narrow)
{
    const floats g = *width, mirrored = -lower - g;
    const ints is_mirrored = mirrored > lower;
    const floats l = floats_select(is_mirrored, mirrored, lower);
    const floats x = g * floats_fma(g, floats_of(0.5F), l), shortfall = single_shortfall(x);
    /* At the highest level e is 0 and h(u) cancels, so a u that is cheap to weigh will do. */
    const floats u = floats_select(g < ENDLESS, l + g, floats_max(l, floats_of(2)));
    floats ends[] = {fine_y(l), fine_y(u)};
    if (floats_exceed(u, HAZARD_FINE.top))
        for (size_t k = 0; k < 2; k++)
            ends[k] = any_hazard(&HAZARD_FINE, ends[k]);
    else
        near_hazards(&HAZARD_FINE, 2, ends);
    floats above = ends[0] * ends[1], below = floats_fma(shortfall, ends[0], ends[1] - ends[0]);
    /* In a narrow interval the difference is all rounding, and a series takes over. */
    if (may_be_narrow) {
        const ints is_narrow = floats_fma(g, floats_of(0.5F / NARROW_WIDTH), x) < 0.5F;
        const floats series = floats_fma(x, floats_of(1.0F / 12), floats_of(0.5F));
        above = floats_select(is_narrow, floats_fma(series, x, floats_of(1)), above);
        below = floats_select(is_narrow, g, below);
    }
    const floats near = above / below;
    const floats slope = near * shortfall;
    *width = floats_select(is_mirrored, near, near - slope);
    return floats_select(is_mirrored, slope, -slope);
}

/* Turns the y of a strip's packed edges into W, adds to the sums, and returns that of W. */
INLINE floats weigh_levels(const struct hazard_fit *fit, const struct strip *strip,
                           struct level_sums *sums, floats *packed)
{
    floats lowers[PACKED_FLOATS + 1], widths[PACKED_FLOATS + 1], total = {0};
    const size_t count = sums->count;
    /* A level's last vector spills over, and the next level then mends that. */
    for (size_t k = 0, e = 0; k < count; e = strip->ends[k++])
        for (; e < strip->ends[k]; e += LANES) {
            *(unaligned_floats *)((float *)lowers + e) = floats_of(sums->lowers[k]);
            *(unaligned_floats *)((float *)widths + e) = floats_of(sums->widths[k]);
        }
    *(unaligned_floats *)((float *)lowers + strip->edge_count) = floats_of(0);
    *(unaligned_floats *)((float *)widths + strip->edge_count) = floats_of(1);
    for (size_t v = 0; v * LANES < strip->edge_count; v++)
        packed[v] = weigh_intervals(lowers[v] - x_of(fit, packed[v]), &widths[v], sums->has_narrow);

    ints lanes;
    for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = lane;
    for (size_t k = 0, e = 0; k < count; e = strip->ends[k++]) {
        if (e == strip->ends[k])
            continue;
        floats weights = {0}, tops = {0};
        for (; e < strip->ends[k]; e += LANES) {
            const ints is_own = lanes < (int32_t)(strip->ends[k] - e);
            weights +=
                floats_select(is_own, *(unaligned_floats *)((float *)packed + e), (floats){0});
            tops += floats_select(is_own, *(unaligned_floats *)((float *)widths + e), (floats){0});
        }
        sums->weights[k] += weights;
        sums->tops[k] += tops;
        total += weights;
    }
    return total;
}

#endif
