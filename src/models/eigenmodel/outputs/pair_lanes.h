/* The functions of pair_kernel.h for any width of vector. The including file defines LANES. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_PAIR_LANES_H
#define MODELS_EIGENMODEL_OUTPUTS_PAIR_LANES_H

#include "base/simd/lanes.h"
#include "models/eigenmodel/outputs/pair_kernel.h"

#include <math.h>
#include <string.h>

/* Adding this rounds to a whole number k, and leaves the exponent of 2^k in the lowest bits. */
#define ROUNDER (0x1.8p52 + 1023)

/* Vectors that go in step, to hide the latency. */
enum {
    IN_STEP = 4,
    BLOCK = IN_STEP * DOUBLE_LANES,
};

typedef uint64_t unsigned_longs VECTOR;

/* A column's values for the row's other nodes, from the k-th on. */
INLINE doubles load_others(const double *column, const struct pair_row *row, size_t k,
                           bool is_listed)
{
    if (!is_listed)
        return doubles_load(column + row->first + k);
    doubles values = {0};
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        values[lane] = column[row->others[row->first + k + lane]];
    return values;
}

/* Nothing is fused, so a pair gets the same bits in a block and after the last one. */
INLINE void predict_as(bool is_listed, const struct state_layout *at, const double *parameters,
                       const struct pair_row *row, double *restrict eta)
{
    const double *effects = at->local_count ? parameters + at->locals : NULL;
    const double *eigenvalues = parameters + at->eigenvalues;
    const double origin = parameters[at->intercept] + (effects ? effects[row->node] : 0);
    size_t k = 0;
    for (; k + BLOCK <= row->count; k += BLOCK) {
        doubles sums[IN_STEP];
        for (size_t v = 0; v < IN_STEP; v++)
            sums[v] = doubles_of(origin);
        for (size_t v = 0; effects && v < IN_STEP; v++)
            sums[v] += load_others(effects, row, k + v * DOUBLE_LANES, is_listed);
        for (size_t r = 0; r < at->factors; r++) {
            const double *u = parameters + state_column(at, r),
                         weight = eigenvalues[r] * u[row->node];
            for (size_t v = 0; v < IN_STEP; v++)
                sums[v] += weight * load_others(u, row, k + v * DOUBLE_LANES, is_listed);
        }
        for (size_t v = 0; v < IN_STEP; v++)
            doubles_store(eta + k + v * DOUBLE_LANES, sums[v]);
    }
    for (; k < row->count; k++) {
        const size_t j = pair_row_other(row, k);
        eta[k] = effects ? origin + effects[j] : origin;
        for (size_t r = 0; r < at->factors; r++) {
            const double *u = parameters + state_column(at, r);
            eta[k] += eigenvalues[r] * u[row->node] * u[j];
        }
    }
}

static TARGET void predict(const struct state_layout *at, const double *parameters,
                           struct pair_row row, double *eta)
{
    if (row.others)
        predict_as(true, at, parameters, &row, eta);
    else
        predict_as(false, at, parameters, &row, eta);
}

INLINE doubles choose(longs is_first, doubles first, doubles second)
{
    return (doubles)(((longs)first & is_first) | ((longs)second & ~is_first));
}

INLINE void polynomials(const double *terms, int count, const doubles *x, doubles *values)
{
    for (int v = 0; v < IN_STEP; v++)
        values[v] = doubles_of(terms[count - 1]);
    for (int k = count - 2; k >= 0; k--)
        for (int v = 0; v < IN_STEP; v++)
            values[v] = doubles_fma(values[v], x[v], doubles_of(terms[k]));
}

INLINE void add_block(const struct cdf_polynomials *cdf, const double *arguments, double shift,
                      double *sums)
{
    doubles x[IN_STEP], centred[IN_STEP], fraction[IN_STEP], factor[IN_STEP];
    for (size_t v = 0; v < IN_STEP; v++) {
        x[v] = doubles_load(arguments + v * DOUBLE_LANES) - shift;
        const doubles size = (doubles)((longs)x[v] & INT64_MAX);
        const doubles t = choose(size > CDF_REACH, doubles_of(CDF_REACH), size);
        const doubles s = CDF_SCALE / (CDF_SCALE + t), y = t * t * (-M_LOG2E / 2);
        const doubles rounded = y + ROUNDER;
        centred[v] = doubles_fma(s, doubles_of(2), doubles_of(-1));
        fraction[v] = y - (rounded - ROUNDER);
        factor[v] = s * (doubles)((unsigned_longs)rounded << 52);
    }
    doubles tail[IN_STEP], power[IN_STEP];
    polynomials(cdf->tail, CDF_TAIL_TERMS, centred, tail);
    polynomials(cdf->power, CDF_POWER_TERMS, fraction, power);
    for (size_t v = 0; v < IN_STEP; v++) {
        const doubles lower = factor[v] * tail[v] * power[v];
        double *sum = sums + v * DOUBLE_LANES;
        doubles_store(sum, doubles_load(sum) + choose(x[v] > 0, 1 - lower, lower));
    }
}

static TARGET void add_cdfs(const struct cdf_polynomials *cdf, size_t count, const double *x,
                            double shift, double *restrict sums)
{
    size_t k = 0;
    for (; k + BLOCK <= count; k += BLOCK)
        add_block(cdf, x + k, shift, sums + k);
    if (k == count)
        return;
    double last[BLOCK] = {0}, values[BLOCK] = {0};
    memcpy(last, x + k, (count - k) * sizeof *last);
    add_block(cdf, last, shift, values);
    for (size_t lane = 0; k + lane < count; lane++)
        sums[k + lane] += values[lane];
}

#endif
