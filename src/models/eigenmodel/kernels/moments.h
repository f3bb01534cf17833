/* The passes of series.h over a group's nodes, for any width of vector. Both go down the variables
 * by recursion, and keep the last two in registers. The force's are in single precision. */
#ifndef MODELS_EIGENMODEL_KERNELS_MOMENTS_H
#define MODELS_EIGENMODEL_KERNELS_MOMENTS_H

#include "models/eigenmodel/kernels/reals.h"

#include <string.h>

/* A block is this many vectors of nodes, which share the cost of each monomial's loads and loops.
 * For the moments two blocks go together where they can. */
enum {
    BLOCK_VECTORS = 4,
    WIDE_VECTORS = 2 * BLOCK_VECTORS,
};

struct node_block {
    size_t variables, vectors;
    reals mask[WIDE_VECTORS]; /* 1 for a node of the group, and 0 for what follows */
    reals x[MOST_VARIABLES][WIDE_VECTORS];
};

/* From the likelihood's workspace, which has the group's nodes in the staircase's order. */
INLINE void load_block(bool is_single, const struct likelihood *self, size_t group, size_t first,
                       size_t vectors, struct node_block *block)
{
    const struct series *series = self->series;
    const size_t end = staircase_end(&series->stairs, group), factors = self->at.factors;
    block->variables = series->variables;
    block->vectors = vectors;
    for (size_t v = 0, p = first; v < vectors; v++, p += reals_lanes(is_single)) {
        block->mask[v] = reals_ones(is_single, p < end ? end - p : 0);
        for (size_t k = 0; k < series->variables; k++) {
            const bool is_effect = self->at.local_count && k + 1 == series->variables;
            block->x[k][v] = (reals){0};
            if (p >= end || (k >= factors && !is_effect))
                continue;
            const size_t place = (is_effect ? factors : k) * self->tiling.padded_nodes + p;
            const reals *u = is_single ? (const reals *)(self->single_u + place)
                                       : (const reals *)(self->u + place);
            block->x[k][v] =
                reals_fma(is_single, *u, reals_of(is_single, is_effect ? 1 : series->scales[k]),
                          reals_of(is_single, is_effect ? -series->mean_effect : 0));
            block->x[k][v] = reals_times(is_single, block->x[k][v], block->mask[v]);
        }
    }
}

struct moment_block {
    bool is_single;
    struct node_block nodes;
    reals powers[MOST_DEGREE + 1][WIDE_VECTORS]; /* of the last variable */
};

INLINE reals *add_last_moments(bool is_single, size_t vectors, const struct moment_block *block,
                               size_t degree, const reals *outer, reals *restrict sums)
{
    const reals *y = block->nodes.x[block->nodes.variables - 2];
    reals product[WIDE_VECTORS];
    UNROLLED
    for (size_t v = 0; v < vectors; v++)
        product[v] = outer[v];
    for (size_t length = degree + 1; length > 0; sums += length--) {
        for (size_t k = 0; k < length; k++) {
            reals sum = sums[k];
            UNROLLED
            for (size_t v = 0; v < vectors; v++)
                sum = reals_fma(is_single, product[v], block->powers[k][v], sum);
            sums[k] = sum;
        }
        UNROLLED
        for (size_t v = 0; v < vectors; v++)
            product[v] = reals_times(is_single, product[v], y[v]);
    }
    return sums;
}

/* Adds `outer` times each monomial in the variables from this one on. Returns the sums' end. */
static TARGET reals *add_moments(const struct moment_block *block, size_t variable, size_t degree,
                                 const reals *outer, reals *sums)
{
    const bool is_last = variable + 2 == block->nodes.variables;
    if (is_last && block->nodes.vectors == WIDE_VECTORS)
        return block->is_single ? add_last_moments(true, WIDE_VECTORS, block, degree, outer, sums)
                                : add_last_moments(false, WIDE_VECTORS, block, degree, outer, sums);
    if (is_last)
        return block->is_single
                   ? add_last_moments(true, BLOCK_VECTORS, block, degree, outer, sums)
                   : add_last_moments(false, BLOCK_VECTORS, block, degree, outer, sums);
    reals product[WIDE_VECTORS];
    for (size_t power = 0; power <= degree; power++, outer = product) {
        sums = add_moments(block, variable + 1, degree - power, outer, sums);
        for (size_t v = 0; v < block->nodes.vectors; v++)
            product[v] = reals_times(block->is_single, outer[v], block->nodes.x[variable][v]);
    }
    return sums;
}

INLINE void find_moments(bool is_single, const struct likelihood *self, size_t group, size_t thread)
{
    const struct series *series = self->series;
    const size_t end = staircase_end(&series->stairs, group), degree = series->polynomial.degree;
    const size_t lanes = reals_lanes(is_single);
    reals *sums = (reals *)series_scratch(series, thread);
    memset(sums, 0, series->monomials * sizeof *sums);
    struct moment_block block;
    block.is_single = is_single;
    for (size_t first = series->stairs.starts[group]; first < end; first += WIDE_VECTORS * lanes) {
        const size_t vectors = end - first > BLOCK_VECTORS * lanes ? WIDE_VECTORS : BLOCK_VECTORS;
        load_block(is_single, self, group, first, vectors, &block.nodes);
        const reals *z = block.nodes.x[series->variables - 1];
        for (size_t v = 0; v < vectors; v++) {
            block.powers[0][v] = block.nodes.mask[v];
            for (size_t k = 1; k <= degree; k++)
                block.powers[k][v] = reals_times(is_single, block.powers[k - 1][v], z[v]);
        }
        add_moments(&block, 0, degree, block.powers[0], sums);
    }
    double *moments = series->moments + group * series->monomials;
    reals_sum_each(is_single, series->monomials, sums, moments);
}

PASS void find_single_moments(const struct likelihood *self, size_t group, size_t thread)
{
    find_moments(true, self, group, thread);
}

PASS void find_double_moments(const struct likelihood *self, size_t group, size_t thread)
{
    find_moments(false, self, group, thread);
}

/* A polynomial's value at a block's nodes, and its slope by each variable from the last backwards.
 */
struct block_slopes {
    floats value[BLOCK_VECTORS], by[MOST_VARIABLES][BLOCK_VECTORS];
};

INLINE const float *differentiate_last(const struct node_block *block, size_t degree,
                                       const float *end, struct block_slopes *restrict out)
{
    const floats *y = (const floats *)block->x[block->variables - 2];
    const floats *z = (const floats *)block->x[block->variables - 1];
    floats value[BLOCK_VECTORS], by_y[BLOCK_VECTORS], by_z[BLOCK_VECTORS];
    end--;
    UNROLLED
    for (size_t v = 0; v < BLOCK_VECTORS; v++) {
        value[v] = floats_of(*end);
        by_y[v] = by_z[v] = (floats){0};
    }
    for (size_t length = 2; length <= degree + 1; length++) {
        floats inner[BLOCK_VECTORS], slope[BLOCK_VECTORS];
        end -= length;
        UNROLLED
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            slope[v] = floats_of(end[length - 1]);
            inner[v] = floats_fma(slope[v], z[v], floats_of(end[length - 2]));
        }
        for (size_t k = length - 2; k-- > 0;) {
            UNROLLED
            for (size_t v = 0; v < BLOCK_VECTORS; v++) {
                slope[v] = floats_fma(slope[v], z[v], inner[v]);
                inner[v] = floats_fma(inner[v], z[v], floats_of(end[k]));
            }
        }
        UNROLLED
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            by_y[v] = floats_fma(by_y[v], y[v], value[v]);
            by_z[v] = floats_fma(by_z[v], y[v], slope[v]);
            value[v] = floats_fma(value[v], y[v], inner[v]);
        }
    }
    UNROLLED
    for (size_t v = 0; v < BLOCK_VECTORS; v++) {
        out->value[v] = value[v];
        out->by[1][v] = by_y[v];
        out->by[0][v] = by_z[v];
    }
    return end;
}

/* Horner's rule, for the polynomial in the variables from this one on whose coefficients stop at
 * `end`. Returns where they start. */
static TARGET const float *differentiate(const struct node_block *block, size_t variable,
                                         size_t degree, const float *end,
                                         struct block_slopes *restrict out)
{
    if (variable + 2 == block->variables)
        return differentiate_last(block, degree, end, out);
    const floats *x = (const floats *)block->x[variable];
    const size_t later = block->variables - 1 - variable;
    floats *own = out->by[later];
    end = differentiate(block, variable + 1, 0, end, out);
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        own[v] = (floats){0};
    for (size_t left = 1; left <= degree; left++) {
        struct block_slopes inner;
        end = differentiate(block, variable + 1, left, end, &inner);
        for (size_t v = 0; v < BLOCK_VECTORS; v++) {
            own[v] = floats_fma(own[v], x[v], out->value[v]);
            out->value[v] = floats_fma(out->value[v], x[v], inner.value[v]);
        }
        for (size_t k = 0; k < later; k++)
            for (size_t v = 0; v < BLOCK_VECTORS; v++)
                out->by[k][v] = floats_fma(out->by[k][v], x[v], inner.by[k][v]);
    }
    return end;
}

/* What each node of a block has from being paired with itself: minus its term, or for the force its
 * W. Returns the sum. */
INLINE double pair_with_selves(bool is_single, const struct series *series, size_t group,
                               const struct node_block *block, reals selves[BLOCK_VECTORS])
{
    const size_t order = is_single;
    reals t[BLOCK_VECTORS];
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        t[v] = selves[v] = (reals){0};
    if (series->stairs.steps[group] <= group)
        return 0;
    for (size_t k = 0; k < series->variables; k++) {
        const bool is_effect = series->at.local_count && k + 1 == series->variables;
        const reals sign = reals_of(is_single, series->signs[k]);
        const reals twice = reals_of(is_single, is_effect ? 2 : 0), *x = block->x[k];
        for (size_t v = 0; v < BLOCK_VECTORS; v++)
            t[v] = reals_fma(is_single, x[v], reals_fma(is_single, sign, x[v], twice), t[v]);
    }
    for (size_t k = series->polynomial.degree + 1 - order; k-- > 0;) {
        const double term =
            series->polynomial.derivatives[k + order] * series->inverse_factorials[k];
        for (size_t v = 0; v < BLOCK_VECTORS; v++)
            selves[v] = reals_fma(is_single, selves[v], t[v], reals_of(is_single, term));
    }
    reals sum = {0};
    for (size_t v = 0; v < BLOCK_VECTORS; v++)
        sum = reals_fma(is_single, selves[v], block->mask[v], sum);
    return reals_sum(is_single, sum);
}

/* The group's half of the terms of the pairs that are within its reach. */
PASS double sum_near_terms(const struct likelihood *self, size_t group, size_t thread)
{
    const struct series *series = self->series;
    double *local = series_scratch(series, thread), sum = 0;
    for (size_t first = series->stairs.starts[group]; first < series->stairs.starts[group + 1];
         first += BLOCK_VECTORS * DOUBLE_LANES) {
        struct node_block block;
        reals selves[BLOCK_VECTORS];
        load_block(false, self, group, first, BLOCK_VECTORS, &block);
        sum += pair_with_selves(false, series, group, &block, selves);
    }
    series_translate(series, group, 0, local);
    return (sum - series_sum(series, group, local)) / 2;
}

/* Adds the near pairs' part of W times each column to a block's rows of the product. Returns the
 * sum of the W that its nodes have with themselves. */
INLINE double add_block_products(const struct likelihood *self, size_t group, size_t first,
                                 const float *local)
{
    const struct series *series = self->series;
    const size_t factors = self->at.factors, end = series->stairs.starts[group + 1];
    struct node_block block;
    struct block_slopes slopes;
    reals selves[BLOCK_VECTORS];
    load_block(true, self, group, first, BLOCK_VECTORS, &block);
    differentiate(&block, 0, series->polynomial.degree, local + series->monomials, &slopes);
    const double sum = pair_with_selves(true, series, group, &block, selves);
    for (size_t v = 0; v < BLOCK_VECTORS && first + v * LANES < end; v++) {
        floats *product = (floats *)(self->product + first) + v;
        for (size_t r = 0; r < factors; r++, product += self->tiling.padded_nodes / LANES)
            *product += ((float)series->signs[r] * slopes.by[series->variables - 1 - r][v] -
                         (floats)selves[v] * (floats)block.x[r][v]) /
                        (float)series->scales[r];
        if (self->at.local_count)
            *product += slopes.by[0][v] - (floats)selves[v];
    }
    return sum;
}

/* The same for all of a group. Returns its half of the sum of the near pairs' W. */
PASS double add_near_products(const struct likelihood *self, size_t group, size_t thread)
{
    const struct series *series = self->series;
    double *local = series_scratch(series, thread), sum = 0;
    float *single_local = (float *)(local + series->monomials);
    series_translate(series, group, 0, local);
    for (size_t m = 0; m < series->monomials; m++)
        single_local[m] = (float)local[m];
    for (size_t first = series->stairs.starts[group]; first < series->stairs.starts[group + 1];
         first += BLOCK_VECTORS * LANES)
        sum += add_block_products(self, group, first, single_local);
    series_translate(series, group, 1, local);
    return (series_sum(series, group, local) - sum) / 2;
}

#endif
