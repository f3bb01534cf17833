#include "search/weighing.h"

#include "base/memory.h"
#include "base/vector.h"
#include "search/catalogue.h"
#include "search/separation.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_WEIGHTS = MOST_PARTS - 2
};

/* Of the kept draws, as a share: about this many are independent. */
#define INDEPENDENT 0.5
#define BOUND_ERRORS 2
/* A mode whose share is surely below this gets no part in the hot end. */
#define HOPELESS_SHARE 1e-4
#define LEAST_WEIGHT 0.02
/* The weight of the broad part, and that of the prior. */
#define DEFENSIVE_WEIGHT 0.04
/* A state is outside a part if its log density is below the usual by this many spreads, and as many
 * units. */
#define OUTSIDE 8
/* In spreads of V. */
#define UNCOVERED 3.5

static double angle_of(const struct ledger *ledger, size_t searcher)
{
    return M_PI_2 * ((double)searcher + 0.5) / (double)ledger->plan.searchers;
}

double weighing_beta(const struct ledger *ledger, size_t searcher)
{
    return pow(sin(angle_of(ledger, searcher)), 2);
}

/* These add up to 1. */
static double node_weight(const struct ledger *ledger, size_t searcher)
{
    return sin(2 * angle_of(ledger, searcher)) * sin(M_PI_2 / (double)ledger->plan.searchers);
}

static struct moments terms_of(const struct ledger *ledger, size_t searcher)
{
    return moments_of(ledger_searcher(ledger, searcher).sample.values, 1, KEPT_DRAWS);
}

double weighing_barrier(const struct ledger *ledger)
{
    double barrier = 0;
    for (size_t i = 0; i < ledger->plan.searchers; i++)
        barrier += node_weight(ledger, i) * terms_of(ledger, i).spread * M_2_SQRTPI / 2;
    return isfinite(barrier) ? barrier : INFINITY;
}

/* The mean of V rises as beta falls. One far below those of its colder neighbours is from a chain
 * that has left for another mode, and the lower of theirs takes its place. */
void weighing_conclude(struct ledger *ledger, struct mode_head *mode)
{
    struct moments colder = {mode->cold_term, mode->cold_spread}, floor = colder;
    double log_mass = 0, variance = 0;
    for (size_t i = ledger->plan.searchers; i-- > 0;) {
        struct moments terms = terms_of(ledger, i);
        if (!(terms.mean > floor.mean - 2 * floor.spread - 1 && isfinite(terms.spread)))
            terms = floor;
        log_mass -= node_weight(ledger, i) * terms.mean;
        variance += pow(node_weight(ledger, i) * terms.spread, 2);
        floor = terms.mean < colder.mean ? terms : colder;
        colder = terms;
    }
    const double share = 1 / ++mode->weighings, kept = 1 - share;
    mode->log_mass = kept * mode->log_mass + share * log_mass;
    mode->mass_variance =
        kept * kept * mode->mass_variance + share * share * variance / (INDEPENDENT * KEPT_DRAWS);
    mode->barrier = kept * mode->barrier + share * fmin(weighing_barrier(ledger), 1e6);
    mode->progress = MODE_WEIGHED;
}

void weighing_discount(struct ledger *ledger, const bool *is_light)
{
    const double best = ledger_mode(ledger, 0).head->log_mass;
    double others = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        others += head->weight > 0 && !is_light[k] ? exp(head->log_mass - best) : 0;
    }
    for (size_t k = 0; k < ledger_mode_count(ledger) && others > 0; k++)
        if (is_light[k]) {
            ledger_mode(ledger, k).head->log_mass = best + log(MATTERING_SHARE * others);
            ledger_mode(ledger, k).head->weighings = MOST_WEIGHINGS;
        }
}

static double unweighed_bound(const struct ledger *ledger, size_t mode)
{
    return catalogue_may_matter(ledger, mode) ? NAN : 0;
}

/* Where no mode could be weighed, those of the best scores count alike. */
static void share_equally(struct ledger *ledger)
{
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        struct mode_head *head = ledger_mode(ledger, k).head;
        head->share = NAN;
        head->greatest_share = unweighed_bound(ledger, k);
        head->weight = catalogue_is_rival(ledger, k);
    }
}

/* The root of a share lies halfway to equal weights. It lets a light mode make round trips, at a
 * small cost in barrier. A mode that failed to make them gets more. */
static void share_by_mass(struct ledger *ledger)
{
    const struct mode_head *best = ledger_mode(ledger, 0).head;
    double total = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        struct mode_head *head = ledger_mode(ledger, k).head;
        head->share = head->progress == MODE_WEIGHED ? exp(head->log_mass - best->log_mass) : NAN;
        total += isnan(head->share) ? 0 : head->share;
    }
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        struct mode_head *head = ledger_mode(ledger, k).head;
        const double error = sqrt(head->mass_variance + best->mass_variance);
        const double others = fmax(total - head->share, 0);
        const double log_odds =
            head->log_mass - best->log_mass + BOUND_ERRORS * error - log(others);
        head->greatest_share =
            isnan(head->share) ? unweighed_bound(ledger, k) : 1 / (1 + exp(-log_odds));
        head->share /= total;
        if (k < MOST_WEIGHTS &&
            (head->greatest_share > HOPELESS_SHARE || catalogue_has_trapped(ledger, k)))
            head->weight = fmax(sqrt(head->share), LEAST_WEIGHT) * exp2(head->refits);
    }
}

void weighing_share_out(struct ledger *ledger)
{
    const size_t count = ledger_mode_count(ledger);
    for (size_t k = 0; k < count; k++) {
        ledger_mode(ledger, k).head->weight = 0;
        ledger_mode(ledger, k).head->held = NAN;
    }
    catalogue_sort(ledger);
    ledger->head.has_parts = count > 0 && ledger_mode(ledger, 0).head->progress == MODE_WEIGHED;
    if (ledger->head.has_parts)
        share_by_mass(ledger);
    else
        share_equally(ledger);
    double total = 0;
    for (size_t k = 0; k < count; k++)
        total += ledger_mode(ledger, k).head->weight;
    for (size_t k = 0; k < count; k++)
        ledger_mode(ledger, k).head->weight /= total;
    catalogue_sort(ledger);
}

enum status weighing_fit_hot_end(struct ledger *ledger, struct error *error)
{
    const struct model *model = ledger->plan.model;
    const size_t length = KEPT_DRAWS * model->space.size, count = ledger_mode_count(ledger);
    double *means = doubles_allocate(ledger->statistics_size + count * length);
    if (!means)
        return OUT_OF_MEMORY(error);
    double *draws = means + ledger->statistics_size;
    size_t weighed = 0;
    for (; weighed < count && ledger_mode(ledger, weighed).head->weight > 0; weighed++) {
        const struct found_mode mode = ledger_mode(ledger, weighed);
        vector_add(ledger->statistics_size, means, mode.head->weight, mode.statistics);
        vector_copy(length, mode.sample.draws, draws + weighed * length);
    }
    ledger->reference->fit(model, means, ledger->reference_parameters);
    if (ledger->head.has_parts &&
        !ledger->family->fit(model, 0, draws, weighed * KEPT_DRAWS, ledger->broad_part))
        vector_copy(ledger->part_size, ledger_mode(ledger, 0).part, ledger->broad_part);
    free(means);
    return STATUS_OK;
}

struct mixture weighing_mixture(const struct ledger *ledger)
{
    const struct model *model = ledger->plan.model;
    const bool has_prior = model->type->draw_prior && model->prior == PRIOR_NORMALISED;
    const double left = 1 - DEFENSIVE_WEIGHT * (1 + has_prior), defensive = log(DEFENSIVE_WEIGHT);
    struct mixture mixture = {.model = model, .work = ledger->work};
    for (size_t k = 0; k < ledger_mode_count(ledger) && k < MOST_WEIGHTS; k++) {
        const struct found_mode mode = ledger_mode(ledger, k);
        if (mode.head->weight > 0)
            mixture.parts[mixture.count++] =
                (struct part){PART_OF_MODE, mode.part, log(left * mode.head->weight)};
    }
    mixture.parts[mixture.count++] = (struct part){PART_OF_MODE, ledger->broad_part, defensive};
    if (has_prior)
        mixture.parts[mixture.count++] = (struct part){PART_PRIOR, NULL, defensive};
    return mixture;
}

bool weighing_is_covered_by(const struct ledger *ledger, size_t index, const double *q,
                            double potential)
{
    const struct model *model = ledger->plan.model;
    const struct found_mode mode = ledger_mode(ledger, index);
    const double density =
        ledger->family->log_density(model, mode.part, q, INFINITY, NULL, ledger->work);
    return density + potential - model->log_prior_constant >
           mode.head->cold_term - UNCOVERED * (0.5 + mode.head->cold_spread);
}

bool weighing_is_covered(const struct ledger *ledger, const double *q, double potential)
{
    for (size_t k = 0; k < ledger_mode_count(ledger) && ledger_mode(ledger, k).head->weight > 0;
         k++)
        if (weighing_is_covered_by(ledger, k, q, potential))
            return true;
    return false;
}

int weighing_classify(const struct ledger *ledger, const double *q)
{
    if (!ledger->head.has_parts)
        return ledger_mode_count(ledger) == 1 ? 0 : -1;
    int best = -1;
    double highest = -INFINITY;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct found_mode mode = ledger_mode(ledger, k);
        if (mode.head->weight == 0)
            break;
        const double density = ledger->family->log_density(ledger->plan.model, mode.part, q,
                                                           INFINITY, NULL, ledger->work);
        if (density > mode.head->usual_density - OUTSIDE * (1 + mode.head->density_spread) &&
            density + mode.head->log_mass > highest) {
            highest = density + mode.head->log_mass;
            best = (int)k;
        }
    }
    return best;
}
