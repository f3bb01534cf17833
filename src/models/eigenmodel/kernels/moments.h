/* The passes of series.h over a group's nodes, for any width of vector. Both go down the variables
 * by recursion, and keep the last two in registers. */
#ifndef MODELS_EIGENMODEL_KERNELS_MOMENTS_H
#define MODELS_EIGENMODEL_KERNELS_MOMENTS_H

#include "models/eigenmodel/kernels/vectors.h"

#include <string.h>

/* A block is this many vectors of nodes, which share the cost of each monomial's loads and loops.
 * For the moments two blocks go together where they can. */
enum {
    BLOCK_VECTORS = 4,
    BLOCK_NODES = BLOCK_VECTORS * DOUBLE_LANES,
    WIDE_VECTORS = 2 * BLOCK_VECTORS,
};

INLINE const doubles *block_column(const struct series *series, size_t variable, size_t first)
{
    return (const doubles *)(series_column(series, variable) + first);
}

/* 1 for a node and 0 for padding. */
INLINE doubles node_mask(const struct series *series, size_t first)
{
    doubles places;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        places[lane] = lane;
    return doubles_select(places < (double)series->at.nodes - (double)first, doubles_of(1),
                          (doubles){0});
}

struct moment_block {
    const struct series *series;
    size_t first, vectors;
    doubles powers[MOST_DEGREE + 1][WIDE_VECTORS]; /* of the last variable */
};

INLINE doubles *add_last_moments(size_t vectors, const struct moment_block *block, size_t degree,
                                 const doubles *outer, doubles *restrict sums)
{
    const doubles *y = block_column(block->series, block->series->variables - 2, block->first);
    doubles product[WIDE_VECTORS];
    for (size_t v = 0; v < vectors; v++)
        product[v] = outer[v];
    for (size_t length = degree + 1; length > 0; sums += length--) {
        for (size_t k = 0; k < length; k++) {
            doubles sum = sums[k];
            for (size_t v = 0; v < vectors; v++)
                sum = doubles_fma(product[v], block->powers[k][v], sum);
            sums[k] = sum;
        }
        for (size_t v = 0; v < vectors; v++)
            product[v] *= y[v];
    }
    return sums;
}

/* Adds `outer` times each monomial in the variables from this one on. Returns the sums' end. */
static TARGET doubles *add_moments(const struct moment_block *block, size_t variable, size_t degree,
                                   const doubles *outer, doubles *sums)
{
    if (variable + 2 == block->series->variables)
        return block->vectors == WIDE_VECTORS
                   ? add_last_moments(WIDE_VECTORS, block, degree, outer, sums)
                   : add_last_moments(BLOCK_VECTORS, block, degree, outer, sums);
    const doubles *x = block_column(block->series, variable, block->first);
    doubles product[WIDE_VECTORS];
    for (size_t power = 0; power <= degree; power++, outer = product) {
        sums = add_moments(block, variable + 1, degree - power, outer, sums);
        for (size_t v = 0; v < block->vectors; v++)
            product[v] = outer[v] * x[v];
    }
    return sums;
}

PASS void find_moments(const struct series *series, size_t group, size_t thread)
{
    const size_t end = series->stairs.starts[group + 1], degree = series->polynomial.degree;
    doubles *sums = (doubles *)series_scratch(series, thread);
    memset(sums, 0, series->monomials * sizeof *sums);
    struct moment_block block;
    block.series = series;
    for (block.first = series->stairs.starts[group]; block.first < end;
         block.first += block.vectors * DOUBLE_LANES) {
        block.vectors = end - block.first > BLOCK_NODES ? WIDE_VECTORS : BLOCK_VECTORS;
        const doubles *z = block_column(series, series->variables - 1, block.first);
        for (size_t v = 0; v < block.vectors; v++)
            block.powers[0][v] = node_mask(series, block.first + v * DOUBLE_LANES);
        for (size_t k = 1; k <= degree; k++)
            for (size_t v = 0; v < block.vectors; v++)
                block.powers[k][v] = block.powers[k - 1][v] * z[v];
        add_moments(&block, 0, degree, block.powers[0], sums);
    }
    double *moments = series->moments + group * series->monomials;
    for (size_t m = 0; m < series->monomials; m++)
        moments[m] = doubles_sum(sums[m]);
}

/* A polynomial's value at a block's nodes, and its slope by each variable from the last backwards.
 */
struct block_slopes {
    doubles value[BLOCK_VECTORS], by[MOST_VARIABLES][BLOCK_VECTORS];
};

INLINE const double *differentiate_last(const struct series *series, size_t first, size_t degree,
                                        const double *end, struct block_slopes *restrict out)
{
    const size_t last = series->variables - 1;
    const doubles *y = block_column(series, last - 1, first),
                  *z = block_column(series, last, first);
    doubles value[BLOCK_VECTORS], by_y[BLOCK_VECTORS], by_z[BLOCK_VECTORS];
    end--;
    for (size_t v = 0; v < BLOCK_VECTORS; v++) {
        value[v] = doubles_of(*end);
        by_y[v] = by_z[v] = (doubles){0};
    }
    for (size_t length = 2; length <= degree + 1; length++) {
        doubles inner[BLOCK_VECTORS], slope[BLOCK_VECTORS];
        end -= length;
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            slope[v] = doubles_of(end[length - 1]);
            inner[v] = doubles_fma(slope[v], z[v], doubles_of(end[length - 2]));
        }
        for (size_t k = length - 2; k-- > 0;) {
            for (size_t v = 0; v < BLOCK_VECTORS; v++) {
                slope[v] = doubles_fma(slope[v], z[v], inner[v]);
                inner[v] = doubles_fma(inner[v], z[v], doubles_of(end[k]));
            }
        }
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            by_y[v] = doubles_fma(by_y[v], y[v], value[v]);
            by_z[v] = doubles_fma(by_z[v], y[v], slope[v]);
            value[v] = doubles_fma(value[v], y[v], inner[v]);
        }
    }
    for (size_t v = 0; v < BLOCK_VECTORS; v++) {
        out->value[v] = value[v];
        out->by[1][v] = by_y[v];
        out->by[0][v] = by_z[v];
    }
    return end;
}

/* Horner's rule, for the polynomial in the variables from this one on whose coefficients stop at
 * `end`. Returns where they start. */
static TARGET const double *differentiate(const struct series *series, size_t first,
                                          size_t variable, size_t degree, const double *end,
                                          struct block_slopes *restrict out)
{
    if (variable + 2 == series->variables)
        return differentiate_last(series, first, degree, end, out);
    const doubles *x = block_column(series, variable, first);
    const size_t later = series->variables - 1 - variable;
    doubles *own = out->by[later];
    end = differentiate(series, first, variable + 1, 0, end, out);
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        own[v] = (doubles){0};
    for (size_t left = 1; left <= degree; left++) {
        struct block_slopes inner;
        end = differentiate(series, first, variable + 1, left, end, &inner);
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            own[v] = doubles_fma(own[v], x[v], out->value[v]);
            out->value[v] = doubles_fma(out->value[v], x[v], inner.value[v]);
        }
        for (size_t k = 0; k < later; k++)
            for (size_t v = 0; v < BLOCK_VECTORS; v++)
                out->by[k][v] = doubles_fma(out->by[k][v], x[v], inner.by[k][v]);
    }
    return end;
}

/* What each node of a block has from being paired with itself, with `order` as in
 * series_translate. Returns the sum. */
INLINE doubles pair_with_selves(const struct series *series, size_t group, size_t first,
                                size_t order, doubles selves[BLOCK_VECTORS])
{
    doubles t[BLOCK_VECTORS], sum = {0};
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        t[v] = selves[v] = sum;
    if (series->stairs.steps[group] <= group)
        return sum;
    for (size_t k = 0; k < series->variables; k++) {
        const doubles *x = block_column(series, k, first);
        const bool is_effect = series->at.local_count && k + 1 == series->variables;
        for (size_t v = 0; v < BLOCK_VECTORS; v++)
            t[v] += x[v] * (series->signs[k] * x[v] + (is_effect ? 2.0 : 0.0));
    }
    for (size_t k = series->polynomial.degree + 1 - order; k-- > 0;) {
        const double term =
            series->polynomial.derivatives[k + order] * series->inverse_factorials[k];
        for (size_t v = 0; v < BLOCK_VECTORS; v++)
            selves[v] = doubles_fma(selves[v], t[v], doubles_of(term));
    }
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        sum += selves[v] *= node_mask(series, first + v * DOUBLE_LANES);
    return sum;
}

/* The group's half of the terms of the pairs that are within its reach. */
PASS double sum_near_terms(const struct series *series, size_t group, size_t thread)
{
    double *local = series_scratch(series, thread);
    doubles selves[BLOCK_VECTORS], sum = {0};
    for (size_t first = series->stairs.starts[group]; first < series->stairs.starts[group + 1];
         first += BLOCK_NODES)
        sum += pair_with_selves(series, group, first, 0, selves);
    series_translate(series, group, 0, local);
    return (doubles_sum(sum) - series_sum(series, group, local)) / 2;
}

/* Adds those pairs' part of W times each column to the group's rows of `product`, which is laid out
 * as in struct likelihood. Returns the group's half of the sum of their W. */
PASS double add_near_products(const struct series *series, size_t group, size_t thread,
                              float *product)
{
    const size_t stride = series->stairs.starts[series->stairs.group_count];
    const size_t factors = series->at.factors;
    double *local = series_scratch(series, thread);
    doubles sum = {0};
    series_translate(series, group, 0, local);
    for (size_t first = series->stairs.starts[group]; first < series->stairs.starts[group + 1];
         first += BLOCK_NODES) {
        struct block_slopes slopes;
        doubles selves[BLOCK_VECTORS];
        differentiate(series, first, 0, series->polynomial.degree, local + series->monomials,
                      &slopes);
        sum += pair_with_selves(series, group, first, 1, selves);
        for (size_t r = 0; r < factors + (series->at.local_count > 0); r++) {
            const doubles *x = block_column(series, r, first);
            doubles *by = slopes.by[r < factors ? series->variables - 1 - r : 0];
            const double inverse = r < factors ? 1 / series->scales[r] : 1;
            for (size_t v = 0; v < BLOCK_VECTORS; v++)
                by[v] = r < factors ? (series->signs[r] * by[v] - selves[v] * x[v]) * inverse
                                    : by[v] - selves[v];
            for (size_t p = 0; p < BLOCK_NODES; p++)
                product[r * stride + first + p] += (float)((const double *)by)[p];
        }
    }
    series_translate(series, group, 1, local);
    return (series_sum(series, group, local) - doubles_sum(sum)) / 2;
}

#endif
