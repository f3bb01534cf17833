#include "search/fitting.h"

#include "base/memory.h"
#include "base/robust.h"
#include "base/vector.h"
#include "search/catalogue.h"
#include "search/separation.h"
#include "search/starts.h"
#include "search/weighing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    HALF = KEPT_DRAWS / 2,
    TRIAL_DRAWS = 32,
    /* One draw in this many is held back, to judge the forms by. */
    HELD_BACK = 4,
    LEAST_OF_A_SHOULDER = 3 * KEPT_DRAWS,
};

/* In spreads of the potential: a searcher that ends this much lower has fallen into another mode.
 */
#define FALLEN 2
/* In spreads: how unlike the mode's own draws those of a mode that its part covers may be. */
#define COVERED 2
/* In spreads of a feature. */
#define FOREIGN 5
/* A shoulder is fleeting if less than this share of the draws that set out from it stay there. */
#define FLEETING 0.6

/* The draws of the searchers that stayed, and room for a number for each. */
struct pool_of_draws {
    double *draws, *potentials, *numbers;
    size_t count;
};

static struct moments of_half(const struct ledger *ledger, size_t searcher, size_t half)
{
    return moments_of(ledger_searcher(ledger, searcher).sample.values + half * HALF, 1, HALF);
}

/* The range of mean potentials around that at which the middle searcher ended. Slow chains differ
 * by more than their own spreads, but not by more than a mode's: beyond that, some have fallen. */
static struct moments usual_potentials(const struct ledger *ledger, double *numbers)
{
    const size_t count = ledger->plan.searchers;
    for (size_t i = 0; i < count; i++) {
        numbers[i] = of_half(ledger, i, 1).mean;
        numbers[count + i] = of_half(ledger, i, 1).spread;
    }
    const double within = robust_summarise(numbers + count, count).median;
    robust_summarise(numbers, count);
    const double middle = numbers[(count - 1) / 2];
    for (size_t i = 0; i < count; i++)
        numbers[i] = fabs(numbers[i] - middle);
    const double widest = 5 + sqrt((double)ledger->plan.model->space.size);
    const double between = fmin(4 * robust_summarise(numbers, count).median, widest);
    return (struct moments){middle, fmax(fmax(1.5 * within, between), numbers[count / 3])};
}

/* Where a searcher ended. One that is apart from every mode is merely slow. */
static enum status destination(const struct ledger *ledger, struct sample sample, size_t *mode,
                               struct error *error)
{
    const size_t subject = (size_t)ledger->head.subject;
    struct separation separation;
    const enum status status = separation_create(&separation, ledger, sample, error);
    const bool stayed = status == STATUS_OK &&
                        separation_from(&separation, ledger_mode(ledger, subject).sample) < 1;
    separation_free(&separation);
    TRY(status);
    *mode = NO_MODE;
    if (!stayed)
        TRY(catalogue_find(ledger, sample, subject, mode, error));
    *mode = *mode == NO_MODE ? subject : *mode;
    return STATUS_OK;
}

static enum status gather(const struct ledger *ledger, struct pool_of_draws *pool,
                          size_t *favourite, struct error *error)
{
    const size_t size = ledger->plan.model->space.size;
    const struct moments usual = usual_potentials(ledger, pool->numbers);
    size_t votes[MOST_MODES] = {0};
    for (size_t i = 0; i < ledger->plan.searchers; i++) {
        const struct sample sample = ledger_searcher(ledger, i).sample;
        size_t mode;
        TRY(destination(ledger, sample, &mode, error));
        if (mode != (size_t)ledger->head.subject) {
            votes[mode]++;
            *favourite =
                *favourite == NO_MODE || votes[mode] > votes[*favourite] ? mode : *favourite;
            continue;
        }
        for (size_t half = 0; half < 2; half++)
            if (fabs(of_half(ledger, i, half).mean - usual.mean) <= usual.spread) {
                vector_copy(HALF * size, sample.draws + half * HALF * size,
                            pool->draws + pool->count * size);
                vector_copy(HALF, sample.values + half * HALF, pool->potentials + pool->count);
                pool->count += HALF;
            }
    }
    return STATUS_OK;
}

/* A searcher that ended far below the others may have fallen into a mode that no start found. */
static enum status list_fallen(struct ledger *ledger, struct error *error)
{
    const double potential = ledger_mode(ledger, (size_t)ledger->head.subject).head->potential;
    for (size_t i = 0; i < ledger->plan.searchers; i++) {
        const struct sample sample = ledger_searcher(ledger, i).sample;
        const struct moments own = moments_of(sample.values, 1, KEPT_DRAWS);
        size_t mode;
        if (own.mean < potential - FALLEN * own.spread)
            TRY(catalogue_enter(ledger, sample, &mode, error));
    }
    return STATUS_OK;
}

/* A shoulder is what the other parts do not cover. */
static void gather_shoulder(const struct ledger *ledger, struct pool_of_draws *pool)
{
    const size_t size = ledger->plan.model->space.size;
    for (size_t i = 0; i < ledger->plan.searchers; i++)
        for (size_t t = 0; t < KEPT_DRAWS; t++) {
            const struct sample sample = ledger_searcher(ledger, i).sample;
            if (weighing_is_covered(ledger, sample.draws + t * size, sample.values[t]))
                continue;
            vector_copy(size, sample.draws + t * size, pool->draws + pool->count * size);
            pool->potentials[pool->count++] = sample.values[t];
        }
}

/* A few draws from another mode would spoil the part. Only a family's own features can be trusted
 * to have light tails. */
static enum status drop_foreign(const struct ledger *ledger, struct pool_of_draws *pool,
                                struct error *error)
{
    const struct model *model = ledger->plan.model;
    if (!ledger->family || !ledger->family->features || pool->count == 0)
        return STATUS_OK;
    const size_t size = model->space.size, count = pool->count;
    const size_t width = ledger->family->feature_count(model);
    double *features = doubles_allocate(count * (width + 1));
    if (!features)
        return OUT_OF_MEMORY(error);
    double *distances = features + count * width;
    for (size_t t = 0; t < count; t++)
        ledger->family->features(model, pool->draws + t * size, features + t * width);
    for (size_t i = 0; i < width; i++) {
        for (size_t t = 0; t < count; t++)
            pool->numbers[t] = features[t * width + i];
        const struct robust bulk = robust_summarise(pool->numbers, count);
        for (size_t t = 0; t < count; t++)
            distances[t] =
                fmax(distances[t], fabs(features[t * width + i] - bulk.median) / bulk.spread);
    }
    vector_copy(count, distances, pool->numbers);
    const double farthest = fmax(FOREIGN, robust_summarise(pool->numbers, count).median);
    pool->count = 0;
    for (size_t t = 0; t < count; t++)
        if (distances[t] <= farthest) {
            memmove(pool->draws + pool->count * size, pool->draws + t * size,
                    size * sizeof(double));
            pool->potentials[pool->count++] = pool->potentials[t];
        }
    free(features);
    return STATUS_OK;
}

static double log_part(const struct ledger *ledger, const double *part, const double *q)
{
    return ledger->family->log_density(ledger->plan.model, part, q, INFINITY, NULL, ledger->work);
}

struct coverage {
    struct robust density, term;
};

/* The part's log density, and V, over some draws. */
static struct coverage cover(const struct ledger *ledger, const double *part, const double *draws,
                             const double *potentials, size_t count, double *numbers)
{
    const struct model *model = ledger->plan.model;
    double *terms = numbers + count;
    for (size_t t = 0; t < count; t++) {
        numbers[t] = log_part(ledger, part, draws + t * model->space.size);
        terms[t] = numbers[t] + potentials[t] - model->log_prior_constant;
    }
    return (struct coverage){robust_summarise(numbers, count), robust_summarise(terms, count)};
}

/* The median of V over the part's own draws. */
static double hot_term(const struct ledger *ledger, const double *part, struct state *state)
{
    const struct model *model = ledger->plan.model;
    const struct mixture alone = mixture_of_one(model, PART_OF_MODE, part, ledger->work);
    const struct target target = {.model = model, .reference = &alone};
    struct random random = random_stream(ledger->plan.seed, RANDOM_TRIALS, SEARCH_LADDER + 1, 0,
                                         (uint64_t)ledger->head.sweeps);
    double terms[TRIAL_DRAWS];
    for (size_t t = 0; t < TRIAL_DRAWS; t++) {
        mixture_draw(&alone, &random, state->values);
        state->log_likelihood = state_log_likelihood(model, state->values);
        terms[t] = target_tempered_term(&target, state);
    }
    return robust_summarise(terms, TRIAL_DRAWS).median;
}

/* V rises from the mode to the part by their symmetric divergence, which is about pi times the
 * square of the barrier. The form with the least is taken. A narrower form must earn its place, and
 * pays for a spread of V that its median hides. */
static enum status choose_form(const struct ledger *ledger, const struct pool_of_draws *pool,
                               struct found_mode mode, struct error *error)
{
    const struct model *model = ledger->plan.model;
    const size_t held = pool->count / HELD_BACK;
    const size_t fitted = pool->count - held;
    struct state *state = state_allocate(model);
    if (!state)
        return OUT_OF_MEMORY(error);
    size_t best = 0;
    double least = INFINITY;
    for (size_t form = 0; form < ledger->family->form_count(model); form++) {
        if (!ledger->family->fit(model, form, pool->draws, fitted, mode.part))
            continue;
        const struct coverage cold =
            cover(ledger, mode.part, pool->draws + fitted * model->space.size,
                  pool->potentials + fitted, held, pool->numbers);
        const double rise = fmin(hot_term(ledger, mode.part, state), cold.term.median + 1e6);
        const double divergence = rise - cold.term.median + cold.term.spread;
        if (divergence < 0.9 * least || least == INFINITY) {
            least = divergence;
            best = form;
            mode.head->cold_term = cold.term.median;
            mode.head->cold_spread = cold.term.spread;
            mode.head->usual_density = cold.density.median;
            mode.head->density_spread = cold.density.spread;
        }
    }
    free(state);
    if (ledger->family->fit(model, best, pool->draws, pool->count, mode.part) ||
        ledger->family->fit(model, 0, pool->draws, pool->count, mode.part))
        return STATUS_OK;
    return FAILED(error, "no distribution could be fitted to the draws of a mode, because they do "
                         "not move; set tempering.path to power, or leave sampler.step_size out");
}

/* Chains that differ only where the part is broad need no part of their own. */
static void absorb_covered(struct ledger *ledger, double *numbers)
{
    for (size_t k = ledger_mode_count(ledger); k-- > 0;) {
        const size_t subject = (size_t)ledger->head.subject;
        const struct found_mode own = ledger_mode(ledger, subject), other = ledger_mode(ledger, k);
        if (k == subject || other.head->progress != MODE_FOUND || other.head->refits > 0)
            continue;
        const struct coverage of_other =
            cover(ledger, own.part, other.sample.draws, other.sample.values, KEPT_DRAWS, numbers);
        if (of_other.density.median >
                own.head->usual_density -
                    COVERED * fmin(own.head->density_spread, of_other.density.spread) &&
            fabs(of_other.term.median - own.head->cold_term) <
                COVERED * fmin(own.head->cold_spread, of_other.term.spread))
            ledger->head.subject = (double)catalogue_merge(ledger, k, subject);
    }
}

static void take_strays(struct ledger *ledger, size_t shoulder)
{
    for (size_t start = 0; start < (size_t)ledger->head.launched; start++) {
        const struct start_entry *entry = &ledger->starts[start];
        if (entry->stray_tries == 0 || entry->mode < 0)
            continue;
        const double *end = ledger_end(ledger, start), potential = potential_at(ledger, end);
        if (!weighing_is_covered(ledger, end, potential) &&
            weighing_is_covered_by(ledger, shoulder, end, potential)) {
            ledger_mode(ledger, (size_t)entry->mode).head->found--;
            catalogue_credit(ledger, start, shoulder);
        }
    }
}

/* Chains at any temperature would leave a fleeting shoulder, and credit it with its neighbour's
 * mass. But for the same reason the starts end in it about as often as it deserves. */
static void weigh_by_starts(const struct ledger *ledger, struct mode_head *shoulder)
{
    const struct mode_head *best = ledger_mode(ledger, 0).head;
    shoulder->log_mass = best->log_mass + log((shoulder->found + 1) / ledger->head.launched);
    shoulder->mass_variance = 1 / (shoulder->found + 1);
    shoulder->barrier = best->barrier;
    shoulder->progress = MODE_WEIGHED;
}

static enum status conclude(struct ledger *ledger, struct pool_of_draws *pool, struct error *error)
{
    const size_t subject = (size_t)ledger->head.subject, size = ledger->plan.model->space.size;
    const bool is_shoulder = ledger_mode(ledger, subject).head->is_shoulder != 0;
    size_t favourite = NO_MODE;
    if (is_shoulder)
        gather_shoulder(ledger, pool);
    else
        TRY(gather(ledger, pool, &favourite, error));
    TRY(drop_foreign(ledger, pool, error));
    const size_t least =
        is_shoulder ? LEAST_OF_A_SHOULDER : KEPT_DRAWS * ledger->plan.searchers / 4;
    if (pool->count < least && (is_shoulder || favourite != NO_MODE)) {
        catalogue_merge(ledger, subject, favourite);
        return STATUS_OK;
    }
    const struct found_mode mode = ledger_mode(ledger, subject);
    /* Draws of different searchers stand for the mode better than one chain's. */
    for (size_t t = 0; t < KEPT_DRAWS; t++) {
        const size_t from = (t + 1) * pool->count / KEPT_DRAWS - 1;
        vector_copy(size, pool->draws + from * size, mode.sample.draws + t * size);
        mode.sample.values[t] = pool->potentials[from];
    }
    const struct moments potentials = moments_of(pool->potentials, 1, pool->count);
    if (!is_shoulder && potentials.mean < mode.head->potential - FALLEN * potentials.spread) {
        size_t lower;
        TRY(catalogue_find(ledger, mode.sample, subject, &lower, error));
        if (lower != NO_MODE) {
            catalogue_merge(ledger, subject, lower);
            return STATUS_OK;
        }
    }
    mode.head->potential = potentials.mean;
    mode.head->progress = MODE_FITTED;
    mode.head->weighings = 0;
    TRY(catalogue_describe(ledger, subject, pool->draws, pool->count, error));
    if (!ledger->family)
        return STATUS_OK;
    TRY(choose_form(ledger, pool, mode, error));
    if (is_shoulder)
        take_strays(ledger, subject);
    if (is_shoulder &&
        (double)pool->count < FLEETING * (double)(KEPT_DRAWS * ledger->plan.searchers))
        weigh_by_starts(ledger, mode.head);
    absorb_covered(ledger, pool->numbers);
    return list_fallen(ledger, error);
}

enum status fitting_conclude(struct ledger *ledger, struct error *error)
{
    const size_t count = KEPT_DRAWS * ledger->plan.searchers;
    double *numbers = doubles_allocate(count * (3 + ledger->plan.model->space.size));
    if (!numbers)
        return OUT_OF_MEMORY(error);
    struct pool_of_draws pool = {numbers + 3 * count, numbers + 2 * count, numbers, 0};
    const enum status status = conclude(ledger, &pool, error);
    free(numbers);
    return status;
}
