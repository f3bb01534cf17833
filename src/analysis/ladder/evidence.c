/* Stepping stones, each crossed from both sides by Bennett's (1976) optimal bridge.
 *
 * With w = (beta_cold - beta_hot) V, f(x) = 1 / (1 + exp(x)) and any shift c,
 *
 *     Z_cold / Z_hot = exp(c) E_hot f(w + c) / E_cold f(-w - c).
 *
 * The terms are bounded, and the variance is least when the two means are equal. */
#include "analysis/ladder/evidence.h"

#include "analysis/chains/batches.h"
#include "analysis/ladder/scans.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PASSES = 20
};

/* The estimate is valid for any shift, so this one need only be near the best. */
#define SHIFT_TOLERANCE 0.1

struct stone {
    double gap, shift;
    double hot_mean, cold_mean; /* of the last whole pass */
    double hot_sum, cold_sum;
};

struct crossing {
    struct pooled_chain chain;
    struct stone *stones;
    size_t count;
    struct batches influence;
};

static double hot_term(const struct stone *stone, const double *terms)
{
    return 1 / (1 + exp(stone->gap * terms[1] + stone->shift));
}

static double cold_term(const struct stone *stone, const double *terms)
{
    return 1 / (1 + exp(-stone->gap * terms[0] - stone->shift));
}

/* The cold side's V is finite, whereas the hot end may draw states of zero posterior density. */
static void add_to_shifts(struct crossing *crossing, size_t draw, const double *terms)
{
    for (size_t i = 0; i < crossing->count; i++) {
        struct stone *stone = &crossing->stones[i];
        stone->shift += (-stone->gap * terms[i] - stone->shift) / (draw + 1);
    }
}

static void add_to_sums(struct crossing *crossing, size_t draw, const double *terms)
{
    (void)draw;
    for (size_t i = 0; i < crossing->count; i++) {
        struct stone *stone = &crossing->stones[i];
        stone->hot_sum += hot_term(stone, terms + i);
        stone->cold_sum += cold_term(stone, terms + i);
    }
}

/* To first order, the estimate's error is the mean of this series. Summing over the stones within
 * a scan keeps the correlation between rungs in it. */
static void add_to_influence(struct crossing *crossing, size_t draw, const double *terms)
{
    double sum = 0;
    for (size_t i = 0; i < crossing->count; i++) {
        const struct stone *stone = &crossing->stones[i];
        sum += hot_term(stone, terms + i) / stone->hot_mean -
               cold_term(stone, terms + i) / stone->cold_mean;
    }
    batches_add(&crossing->influence, draw, sum);
}

static enum status pass(struct crossing *crossing,
                        void (*add)(struct crossing *, size_t, const double *), struct error *error)
{
    static const char *const names[] = {"tempered_term"};
    struct scans scans;
    enum status status = scans_open(&scans, crossing->chain, names, 1, error);
    while (scans_next(&scans, &status, error))
        add(crossing, scans.draw, scans.rows[0]);
    scans_close(&scans);
    return status;
}

static double imbalance(const struct stone *stone)
{
    return log(stone->hot_mean / stone->cold_mean);
}

/* Returns the largest imbalance, or NaN if one is not finite. */
static double take_means(struct crossing *crossing)
{
    double largest = 0;
    for (size_t i = 0; i < crossing->count; i++) {
        struct stone *stone = &crossing->stones[i];
        stone->hot_mean = stone->hot_sum / crossing->chain.file->draws;
        stone->cold_mean = stone->cold_sum / crossing->chain.file->draws;
        stone->hot_sum = stone->cold_sum = 0;
        if (!isfinite(imbalance(stone)))
            return NAN;
        largest = fmax(largest, fabs(imbalance(stone)));
    }
    return largest;
}

static enum status cross(struct crossing *crossing, struct evidence *evidence, struct error *error)
{
    TRY(pass(crossing, add_to_shifts, error));
    for (int passes = 1;; passes++) {
        TRY(pass(crossing, add_to_sums, error));
        const double largest = take_means(crossing);
        if (isnan(largest))
            return STATUS_OK;
        if (largest < SHIFT_TOLERANCE || passes == MOST_PASSES)
            break;
        for (size_t i = 0; i < crossing->count; i++)
            crossing->stones[i].shift += imbalance(&crossing->stones[i]);
    }
    TRY(pass(crossing, add_to_influence, error));
    *evidence = (struct evidence){0, batches_error(&crossing->influence)};
    for (size_t i = 0; i < crossing->count; i++)
        evidence->value += crossing->stones[i].shift + imbalance(&crossing->stones[i]);
    return STATUS_OK;
}

enum status evidence_read(struct evidence *evidence, struct pooled_chain chain, const double *betas,
                          struct error *error)
{
    *evidence = (struct evidence){NAN, NAN};
    const size_t count = chain.file->rungs - 1;
    struct crossing crossing = {chain, memory_allocate(count, sizeof(struct stone)), count,
                                .influence = {.length = chain.file->draws}};
    if (!crossing.stones)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        crossing.stones[i].gap = betas[i] - betas[i + 1];
    const enum status status = cross(&crossing, evidence, error);
    free(crossing.stones);
    return status;
}
