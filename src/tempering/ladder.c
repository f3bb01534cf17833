#include "tempering/ladder.h"

#include "base/vector.h"
#include "sampler/adaptation.h"

#include <math.h>

/* Above this rate rejections say little of how wide a gap is. */
#define SATURATED_REJECTION 0.95
#define WIDEST_GAP 10
/* Keeps the betas distinct where no swap is ever rejected. */
#define NARROWEST_GAP 1e-3

double ladder_first_beta(size_t rung, size_t rungs, double hottest)
{
    if (rung == 0)
        return 1;
    const double rest = 1 - (double)rung / (double)(rungs - 1);
    return hottest + (1 - hottest) * rest * rest;
}

static double inverse_erf(double y)
{
    double x = 0;
    for (int i = 0; i < 12; i++) /* Newton's method, which rises to the root as erf is concave */
        x += (y - erf(x)) * exp(x * x) / M_2_SQRTPI;
    return x;
}

static const struct row_head *head_of(const struct slot_table *table, size_t ladder, size_t rung)
{
    return slot_table_row(table, ladder * table->rungs + rung).head;
}

/* The barrier between a rung and the next hotter one. If V is Gaussian with spread s, it is
 * s dbeta / sqrt(pi), swaps are rejected at the rate erf(s dbeta / 2), and the means of V differ
 * by s^2 dbeta. */
static double gap_after(const struct slot_table *table, size_t ladder, size_t rung)
{
    const struct row_head *cold = head_of(table, ladder, rung);
    const struct row_head *hot = head_of(table, ladder, rung + 1);
    const double rejection = cold->rejection_sum / fmax(cold->swaps_tried, 1);
    double gap = M_2_SQRTPI * inverse_erf(fmin(rejection, SATURATED_REJECTION));
    const double rise = (hot->term_sum - cold->term_sum) / cold->scans_summed;
    if (rejection > SATURATED_REJECTION && isfinite(rise) && rise > 0)
        gap = fmax(gap, fmin(sqrt((cold->beta - hot->beta) * rise / M_PI), WIDEST_GAP));
    return gap + NARROWEST_GAP;
}

double ladder_barrier(const struct slot_table *table, size_t ladder)
{
    double barrier = 0;
    for (size_t rung = 0; rung + 1 < table->rungs; rung++)
        barrier += gap_after(table, ladder, rung);
    return barrier;
}

/* The barrier accrues evenly in log(beta + offset) while the likelihood narrows a Gaussian, and the
 * rise of V across the gap tells the offset. For close rungs this is a straight line. */
static double beta_within(const struct row_head *cold, const struct row_head *hot, double share)
{
    const double width = cold->beta - hot->beta;
    const double divergence = width * (hot->term_sum - cold->term_sum) / cold->scans_summed;
    const double offset = width / (isfinite(divergence) ? fmax(1, divergence / WIDEST_GAP) : 1);
    const double low = hot->beta + offset, high = cold->beta + offset;
    return hot->beta + low * expm1((1 - share) * log(high / low));
}

void ladder_space(const struct slot_table *table, struct slot_table *spaced, size_t ladder,
                  bool draws_exactly)
{
    const size_t first = ladder * table->rungs, hottest = table->rungs - 1;
    const double each = ladder_barrier(table, ladder) / (double)(spaced->rungs - 1);
    size_t below = 0;
    double passed = 0, gap = gap_after(table, ladder, 0);
    for (size_t rung = 0; rung < spaced->rungs; rung++) {
        const double wanted = each * (double)rung;
        while (below + 1 < hottest && passed + gap < wanted) {
            passed += gap;
            gap = gap_after(table, ladder, ++below);
        }
        const double share = fmin((wanted - passed) / gap, 1);
        const struct row cold = slot_table_row(table, first + below);
        const struct row hot = slot_table_row(table, first + below + 1);
        const struct row row = slot_table_row(spaced, ladder * spaced->rungs + rung);
        row.head->beta = rung == 0 ? 1 : beta_within(cold.head, hot.head, share);
        if (rung == spaced->rungs - 1)
            row.head->beta = head_of(table, ladder, hottest)->beta;
        const bool is_stale = draws_exactly && below + 1 == hottest;
        tuning_interpolate(row.tuning, cold.tuning, hot.tuning, is_stale ? 0 : share,
                           table->sampler, table->space);

        /* Only the hottest rung may hold a state that has no density on the others. */
        const bool takes_hot = share >= 0.5 && (hot.head->beta > 0 || row.head->beta == 0);
        vector_copy(table->space->size, takes_hot ? hot.q : cold.q, row.q);
        row.head->replica = (double)rung;
        row.head->last_potential = row_mean_potential(cold.head);
    }
}
