#include "search/fitting.h"

#include "base/memory.h"
#include "base/robust.h"
#include "base/vector.h"
#include "search/catalogue.h"
#include "search/separation.h"
#include "search/starts.h"

#include <math.h>
#include <stdlib.h>

enum {
    TRIAL_DRAWS = 32,
    /* One searcher in this many is held back, to judge the forms by. */
    HELD_BACK = 4,
};

/* In spreads of the potential: a searcher that ends this much lower has fallen into another mode.
 */
#define FALLEN 2
/* In spreads: how unlike the mode's own draws those of a mode that its part covers may be. */
#define COVERED 3

/* The draws of the searchers that stayed, and room for a number for each. */
struct pool_of_draws {
    double *draws, *potentials, *numbers;
    size_t count;
};

/* Where a searcher ended. One that is apart from every mode is merely slow, unless it fell. */
static enum status destination(struct ledger *ledger, struct sample sample, size_t *mode,
                               struct error *error)
{
    const size_t subject = (size_t)ledger->head.subject;
    const struct moments own = moments_of(sample.values, 1, KEPT_DRAWS);
    struct separation separation;
    const enum status status = separation_create(&separation, ledger, sample, error);
    const bool stayed = status == STATUS_OK &&
                        separation_from(&separation, ledger_mode(ledger, subject).sample) < 1;
    separation_free(&separation);
    TRY(status);
    *mode = subject;
    if (stayed)
        return STATUS_OK;
    if (own.mean < ledger_mode(ledger, subject).head->potential - FALLEN * own.spread)
        return catalogue_enter(ledger, sample, mode, error);
    TRY(catalogue_find(ledger, sample, mode, error));
    *mode = *mode == NO_MODE ? subject : *mode;
    return STATUS_OK;
}

static enum status gather(struct ledger *ledger, struct pool_of_draws *pool, size_t *favourite,
                          struct error *error)
{
    const size_t length = KEPT_DRAWS * ledger->plan.model->space.size;
    size_t votes[MOST_MODES] = {0};
    *favourite = NO_MODE;
    for (size_t i = 0; i < ledger->plan.searchers; i++) {
        const struct sample sample = ledger_searcher(ledger, i).sample;
        size_t mode;
        TRY(destination(ledger, sample, &mode, error));
        if (mode == (size_t)ledger->head.subject) {
            vector_copy(length, sample.draws, pool->draws + pool->count / KEPT_DRAWS * length);
            vector_copy(KEPT_DRAWS, sample.values, pool->potentials + pool->count);
            pool->count += KEPT_DRAWS;
        } else if (mode != NO_MODE) {
            votes[mode]++;
            *favourite =
                *favourite == NO_MODE || votes[mode] > votes[*favourite] ? mode : *favourite;
        }
    }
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
    const size_t held = KEPT_DRAWS * ((pool->count / KEPT_DRAWS + HELD_BACK - 1) / HELD_BACK);
    const size_t fitted = pool->count > held ? pool->count - held : held;
    const size_t first = pool->count - held;
    struct state *state = state_allocate(model);
    if (!state)
        return OUT_OF_MEMORY(error);
    size_t best = 0;
    double least = INFINITY;
    for (size_t form = 0; form < ledger->family->form_count(model); form++) {
        if (!ledger->family->fit(model, form, pool->draws, fitted, mode.part))
            continue;
        const struct coverage cold =
            cover(ledger, mode.part, pool->draws + first * model->space.size,
                  pool->potentials + first, held, pool->numbers);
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
                own.head->usual_density - COVERED * own.head->density_spread &&
            fabs(of_other.term.median - own.head->cold_term) < COVERED * own.head->cold_spread)
            ledger->head.subject = (double)catalogue_merge(ledger, k, subject);
    }
}

static enum status conclude(struct ledger *ledger, struct pool_of_draws *pool, struct error *error)
{
    const size_t subject = (size_t)ledger->head.subject, size = ledger->plan.model->space.size;
    size_t favourite;
    TRY(gather(ledger, pool, &favourite, error));
    if (pool->count < KEPT_DRAWS * ledger->plan.searchers / 4 && ledger_mode_count(ledger) > 1) {
        catalogue_merge(ledger, subject, favourite);
        return STATUS_OK;
    }
    const struct found_mode mode = ledger_mode(ledger, subject);
    /* Draws of different searchers stand for the mode better than one chain's. */
    for (size_t t = 0; t < KEPT_DRAWS; t++) {
        const size_t from = (t + 1) * (pool->count / KEPT_DRAWS) - 1;
        vector_copy(size, pool->draws + from * size, mode.sample.draws + t * size);
        mode.sample.values[t] = pool->potentials[from];
    }
    mode.head->potential = moments_of(pool->potentials, 1, pool->count).mean;
    mode.head->progress = MODE_FITTED;
    mode.head->weighings = 0;
    TRY(catalogue_describe(ledger, subject, pool->draws, pool->count, error));
    if (!ledger->family)
        return STATUS_OK;
    TRY(choose_form(ledger, pool, mode, error));
    absorb_covered(ledger, pool->numbers);
    return STATUS_OK;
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
