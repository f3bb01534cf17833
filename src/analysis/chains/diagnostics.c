/* Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), "Rank-normalization, folding, and
 * localization: an improved R-hat for assessing convergence of MCMC". */
#include "analysis/chains/diagnostics.h"

#include "analysis/chains/autocorrelation.h"
#include "base/memory.h"
#include "base/normal.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    LEAST_DRAWS = 4
};

/* The middle draw of an odd chain is in neither half. */
#define IN_NO_HALF SIZE_MAX

/* Equation 14, for a rank that counts from 1. */
static double normal_score(double rank, size_t count)
{
    return normal_quantile((rank - 0.375) / (count + 0.25));
}

static size_t split_count(const struct diagnoser *diagnoser)
{
    return 2 * diagnoser->chains * (diagnoser->draws / 2);
}

static size_t split_place(const struct diagnoser *diagnoser, size_t chain, size_t draw)
{
    const size_t half = diagnoser->draws / 2, skipped = diagnoser->draws % 2;
    if (skipped && draw == half)
        return IN_NO_HALF;
    return 2 * half * chain + (draw < half ? draw : draw - skipped);
}

enum status diagnoser_create(struct diagnoser *diagnoser, size_t chains, size_t draws,
                             struct error *error)
{
    *diagnoser = (struct diagnoser){
        .chains = chains,
        .draws = draws,
        .sorted = memory_allocate(2 * chains * draws, sizeof(struct ranked)),
        .split = doubles_allocate(chains * draws),
        .scores = doubles_allocate(chains * draws),
    };
    if (!diagnoser->sorted || !diagnoser->split || !diagnoser->scores)
        return OUT_OF_MEMORY(error);
    const size_t count = split_count(diagnoser);
    for (size_t i = 0; i < count; i++)
        diagnoser->scores[i] = normal_score(i + 1, count);
    return STATUS_OK;
}

void diagnoser_free(struct diagnoser *diagnoser)
{
    free(diagnoser->sorted);
    free(diagnoser->split);
    free(diagnoser->scores);
    *diagnoser = (struct diagnoser){0};
}

static void sort_draws(struct diagnoser *diagnoser, const double *values)
{
    size_t i = 0;
    for (size_t chain = 0; chain < diagnoser->chains; chain++)
        for (size_t draw = 0; draw < diagnoser->draws; draw++, i++)
            diagnoser->sorted[i] = (struct ranked){values[i], split_place(diagnoser, chain, draw)};
    sorting_order(diagnoser->sorted, diagnoser->sorted + i, i);
}

/* Linear interpolation, rounded as in SciPy's mquantiles: among tied draws, the last bit decides
 * which side of the quantile they are on. */
static double quantile(const struct ranked *sorted, size_t count, double p)
{
    if (count == 1)
        return sorted[0].value;
    const double position = count * p + (1 - p);
    const size_t above = (size_t)fmin(fmax(position, 1), count - 1);
    const double share = fmin(fmax(position - above, 0), 1);
    return (1 - share) * sorted[above - 1].value + share * sorted[above].value;
}

static void drop_middle_draws(struct diagnoser *diagnoser)
{
    size_t kept = 0;
    for (size_t i = 0; i < diagnoser->chains * diagnoser->draws; i++)
        if (diagnoser->sorted[i].place != IN_NO_HALF)
            diagnoser->sorted[kept++] = diagnoser->sorted[i];
}

static struct chain_variances centre_split(struct diagnoser *diagnoser)
{
    return chains_centre(diagnoser->split, 2 * diagnoser->chains, diagnoser->draws / 2);
}

static double split_size(const struct diagnoser *diagnoser, struct chain_variances variances)
{
    return chains_effective_size(diagnoser->split, 2 * diagnoser->chains, diagnoser->draws / 2,
                                 variances);
}

static double split_r_hat(const struct diagnoser *diagnoser, struct chain_variances variances)
{
    const size_t half = diagnoser->draws / 2;
    return sqrt(variances.between / variances.within + (half - 1.0) / half);
}

static double offset(double value, double from)
{
    return value - from;
}

static double squared_offset(double value, double from)
{
    return (value - from) * (value - from);
}

static double indicator(double value, double bound)
{
    return value <= bound;
}

static double effective_size_of(struct diagnoser *diagnoser, double (*function)(double, double),
                                double argument)
{
    for (size_t i = 0; i < split_count(diagnoser); i++)
        diagnoser->split[diagnoser->sorted[i].place] =
            function(diagnoser->sorted[i].value, argument);
    return split_size(diagnoser, centre_split(diagnoser));
}

/* Tied values share their mean rank. */
static struct chain_variances normalise_ranks(struct diagnoser *diagnoser)
{
    const struct ranked *sorted = diagnoser->sorted;
    const size_t count = split_count(diagnoser);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && sorted[end].value == sorted[first].value)
            end++;
        const double score = (end - first) % 2 ? diagnoser->scores[(first + end) / 2]
                                               : normal_score((first + end + 1) / 2.0, count);
        for (size_t i = first; i < end; i++)
            diagnoser->split[sorted[i].place] = score;
    }
    return centre_split(diagnoser);
}

static void fold_about_median(struct diagnoser *diagnoser)
{
    struct ranked *sorted = diagnoser->sorted;
    const size_t count = split_count(diagnoser);
    const double median = (sorted[count / 2 - 1].value + sorted[count / 2].value) / 2;
    sorting_fold(sorted, sorted + count, count, median);
}

/* The variance of the standard deviation of one independent draw, by the delta method. */
static double variance_of_sd(const double *values, size_t count, double mean, double variance)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += squared_offset(squared_offset(values[i], mean), variance);
    return sum / count / (4 * variance);
}

static void add_convergence(struct diagnoser *diagnoser, const double *values,
                            struct diagnostics *d)
{
    const size_t count = diagnoser->chains * diagnoser->draws;
    drop_middle_draws(diagnoser);
    d->mcse_mean = d->sd / sqrt(effective_size_of(diagnoser, offset, d->mean));
    d->mcse_sd = sqrt(variance_of_sd(values, count, d->mean, d->sd * d->sd * (count - 1) / count) /
                      effective_size_of(diagnoser, squared_offset, d->mean));
    d->ess_tail = fmin(effective_size_of(diagnoser, indicator, d->q5),
                       effective_size_of(diagnoser, indicator, d->q95));
    const struct chain_variances bulk = normalise_ranks(diagnoser);
    d->ess_bulk = split_size(diagnoser, bulk);
    fold_about_median(diagnoser);
    d->r_hat =
        fmax(split_r_hat(diagnoser, bulk), split_r_hat(diagnoser, normalise_ranks(diagnoser)));
}

struct diagnostics diagnoser_apply(struct diagnoser *diagnoser, const double *values)
{
    struct diagnostics d = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    const size_t count = diagnoser->chains * diagnoser->draws;
    double offsets = 0, squares = 0;
    for (size_t i = 0; i < count; i++)
        offsets += values[i] - values[0];
    if (!isfinite(offsets))
        return d;
    d.mean = values[0] + offsets / count;
    for (size_t i = 0; i < count; i++)
        squares += squared_offset(values[i], d.mean);
    d.sd = count > 1 ? sqrt(squares / (count - 1)) : NAN;

    sort_draws(diagnoser, values);
    d.least = diagnoser->sorted[0].value;
    d.q5 = quantile(diagnoser->sorted, count, 0.05);
    d.median = quantile(diagnoser->sorted, count, 0.5);
    d.q95 = quantile(diagnoser->sorted, count, 0.95);
    d.greatest = diagnoser->sorted[count - 1].value;
    if (diagnoser->draws >= LEAST_DRAWS)
        add_convergence(diagnoser, values, &d);
    return d;
}
