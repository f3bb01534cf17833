/* The terms of ordinal ties above the lowest level, in double precision.
 *
 * With l and u as in level_force.h, a tie's probability is Phi(-l) times the share
 * 1 - Phi(-u) / Phi(-l). The table gives the logs of both tails. The shares are multiplied up, so
 * that few logs are taken. */
#ifndef MODELS_EIGENMODEL_KERNELS_LEVEL_POTENTIAL_H
#define MODELS_EIGENMODEL_KERNELS_LEVEL_POTENTIAL_H

#include "models/eigenmodel/kernels/tail_table.h"

/* In a narrower interval the table's error would show. A share is at least 0.79 of the width, so
 * that the product of a batch cannot underflow. */
#define LEAST_WIDTH 1e-3
enum {
    BATCH_TIES = 96
};

/* A ratio of tails below exp(-this) counts as zero. */
#define NEGLIGIBLE_TAIL 30.0

/* 1 - exp(-x) for x from 0 to 40: a series at x / 256, then eight doublings. */
INLINE doubles double_shortfall(doubles x)
{
    static const double terms[] = {1.0 / 5040, -1.0 / 720, 1.0 / 120, -1.0 / 24, 1.0 / 6, -0.5, 1};
    const doubles t = x * (1.0 / 256);
    doubles s = doubles_of(terms[0]);
    for (size_t k = 1; k < sizeof terms / sizeof *terms; k++)
        s = doubles_fma(s, t, doubles_of(terms[k]));
    s *= t;
    for (int k = 0; k < 8; k++)
        s *= 2 - s;
    return s;
}

/* Of ties whose l is in `lowers`. NaN if one is out of the table's reach. */
INLINE double sum_batch(const struct probit_piece *pieces, size_t count, doubles *lowers,
                        doubles *widths)
{
    doubles sum = {0}, product = doubles_of(1);
    doubles_store((double *)lowers + count, doubles_of(NO_PAIR));
    doubles_store((double *)widths + count, doubles_of(INFINITY));
    for (size_t v = 0; v * DOUBLE_LANES < count; v++) {
        const doubles g = widths[v], mirrored = -lowers[v] - g;
        const doubles l = doubles_select(mirrored > lowers[v], mirrored, lowers[v]), u = l + g;
        const longs offsets[] = {locate(l), locate(u)};
        const doubles tail = tabulated(pieces, &offsets[0], l);
        const longs is_whole = g * (l + u) > 2 * NEGLIGIBLE_TAIL;
        const doubles fall =
            doubles_select(is_whole, (doubles){0}, tail - tabulated(pieces, &offsets[1], u));
        sum += doubles_select(g < LEAST_WIDTH, doubles_of(NAN), tail);
        product *= doubles_select(is_whole, doubles_of(1), double_shortfall(fall));
    }
    double total = 0, whole = 1;
    for (int lane = 0; lane < DOUBLE_LANES; lane++) {
        total += sum[lane];
        whole *= product[lane];
    }
    return total + log(whole);
}

/* Returns the sum of the edges' terms, and leaves NO_PAIR in place of their eta. Item k of
 * `intervals` is about level k + 1. */
PASS double take_out_levels(const struct likelihood *self, const struct strip *strip,
                            const struct interval *intervals, double *places)
{
    doubles packed[2][BATCH_TIES / DOUBLE_LANES + 1];
    double *lowers = (double *)packed[0], *widths = (double *)packed[1], total = 0;
    for (size_t e = 0, k = 0; e < strip->edge_count;) {
        size_t count = 0;
        for (; count < BATCH_TIES && e < strip->edge_count; count++, e++) {
            while (e >= strip->ends[k])
                k++;
            lowers[count] = intervals[k].lower - places[strip->edges[e]];
            widths[count] = intervals[k].width;
            places[strip->edges[e]] = NO_PAIR;
        }
        const double sum = sum_batch(self->pieces, count, packed[0], packed[1]);
        total += isnan(sum) ? 0 : sum;
        for (size_t i = 0; isnan(sum) && i < count; i++)
            total += probit_log_interval(lowers[i], widths[i]);
    }
    return total;
}

#endif
