#include "search/starts.h"

#include "base/vector.h"
#include "sampler/trials.h"
#include "search/catalogue.h"

#include <math.h>

enum {
    ATTEMPTS = 20,
    ANGLES = 4,
    /* Varied starts set out from this many of the best modes. */
    VARIED_MODES = 3,
    RANGE_DOUBLINGS = 24,
    CENTRING_DRAWS = 64,
};

/* Where no prior tells, the scale of a random start is log-uniform between these. */
#define LEAST_SCALE 0.5
#define GREATEST_SCALE 30

static enum start_origin origin_of(const struct ledger *ledger, size_t number)
{
    const struct model *model = ledger->plan.model;
    const struct start *start = ledger->plan.start;
    /* A family with starts of its own knows the model: those are better than the prior's, which are
     * often far too wide, and its varied starts are worth more. */
    const bool is_rare = ledger->family && ledger->family->start;
    const bool is_late = number >= 2 * ledger->plan.searchers;
    if (number % 8 == 0 && !(is_rare && is_late) &&
        (start->state || (model->type->start && !start->is_random)))
        return ORIGIN_OWN;
    if (number >= ledger->plan.searchers &&
        (is_rare ? (number % 3 == 2) != is_late : number % 5 == 2) && ledger_mode_count(ledger) > 0)
        return ORIGIN_VARIED;
    return model->type->draw_prior && (is_rare ? number % 8 == 4 : number % 4 != 0) ? ORIGIN_PRIOR
                                                                                    : ORIGIN_RANDOM;
}

/* Doubles a block's coordinates until the prior has fallen from its peak along them as far as it
 * does to a typical draw. */
static void stretch_to_prior(const struct model *model, const struct block *block, double *q)
{
    double peak = -INFINITY;
    for (int doublings = 0; doublings < RANGE_DOUBLINGS; doublings++) {
        const double density = model->type->log_prior(model, q, NULL);
        if (density < peak - (double)block_dimension(block) / 4)
            break;
        peak = fmax(peak, density);
        vector_scale(block->manifold.size, 2, q + block->offset);
    }
    vector_scale(block->manifold.size, 0.75, q + block->offset);
}

/* Uniform where that is possible, and elsewhere normal on one of many scales. */
static void draw_widely(const struct model *model, struct random *random, double *q)
{
    const struct space *space = &model->space;
    const size_t kind = random_below(random, 3);
    const bool follows_prior =
        kind == 0 && model->prior != PRIOR_IMPROPER && !model->type->draw_prior;
    const double power = kind == 1 ? 0 : random_uniform(random);
    const double scale = LEAST_SCALE * pow(GREATEST_SCALE / LEAST_SCALE, power);
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->draw_uniform) {
            b->manifold.type->draw_uniform(&b->manifold, random, q + b->offset);
        } else {
            random_normals(random, b->manifold.size, q + b->offset);
            vector_scale(b->manifold.size, follows_prior ? LEAST_SCALE : scale, q + b->offset);
        }
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (follows_prior && b->manifold.type->is_flat && !b->manifold.constraints)
            stretch_to_prior(model, b, q);
}

/* In many dimensions a prior's draws lie on a shell, far from the modes well inside it. So some are
 * drawn in towards its centre, on the flat blocks. */
static void draw_within_prior(const struct model *model, struct random *random, double *q,
                              double *work)
{
    model->type->draw_prior(model, random, q);
    if (random_below(random, 3) > 0)
        return;
    const struct space *space = &model->space;
    const double kept = random_uniform(random);
    for (size_t count = 0; count < CENTRING_DRAWS; count++) {
        model->type->draw_prior(model, random, work);
        for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
            if (!b->manifold.type->is_flat)
                continue;
            vector_scale(b->manifold.size, count ? 1 : kept, q + b->offset);
            vector_add(b->manifold.size, q + b->offset, (1 - kept) / CENTRING_DRAWS,
                       work + b->offset);
        }
    }
}

static enum status propose(const struct ledger *ledger, enum start_origin origin, size_t number,
                           struct random *random, double *q, struct error *error)
{
    const struct model *model = ledger->plan.model;
    const struct mode_family *family = ledger->family ? ledger->family : &general_modes;
    if (origin == ORIGIN_PRIOR) {
        draw_within_prior(model, random, q, ledger->work);
    } else if (origin == ORIGIN_VARIED) {
        const size_t count = ledger_mode_count(ledger);
        size_t mode = random_below(random, count < VARIED_MODES ? count : VARIED_MODES);
        mode = catalogue_is_rival(ledger, mode) ? mode : 0;
        vector_copy(model->space.size, ledger_mode(ledger, mode).sample.draws, q);
        family->vary(model, random, q);
    } else if (family->start) {
        TRY(start_draw(&(struct start){0}, model, random, q, error));
        size_t earlier = 0;
        for (size_t start = 0; start < number; start++)
            earlier += ledger->starts[start].origin == ORIGIN_RANDOM;
        family->start(model, earlier, random, q);
    } else {
        draw_widely(model, random, q);
    }
    return STATUS_OK;
}

/* What cannot be had in its own way is taken as a chain's start would be. */
static enum status draw(const struct ledger *ledger, enum start_origin origin, size_t number,
                        double *q, struct error *error)
{
    const struct model *model = ledger->plan.model;
    struct random random = random_stream(ledger->plan.seed, RANDOM_START, SEARCH_LADDER, number,
                                         (uint64_t)ledger->head.sweeps);
    for (int attempt = 0; origin != ORIGIN_OWN && attempt < ATTEMPTS; attempt++) {
        TRY(propose(ledger, origin, number, &random, q, error));
        if (start_is_usable(model, q, ledger->work))
            return STATUS_OK;
    }
    return start_draw(ledger->plan.start, model, &random, q, error);
}

enum status starts_launch(struct ledger *ledger, struct searcher searcher, const double *given,
                          struct error *error)
{
    const size_t number = (size_t)ledger->head.launched++;
    const enum start_origin origin = given ? ORIGIN_LADDER : origin_of(ledger, number);
    /* Shifted by the eighths, so that each origin meets each angle. */
    const int doublings = (int)((number + number / 8) % ANGLES);
    ledger->starts[number] =
        (struct start_entry){origin, ldexp(TRIALS_LEAST_ANGLE, doublings), NAN, .mode = -1};
    *searcher.head = (struct searcher_head){
        .is_active = true, .start = (double)number, .beta = !ledger->head.is_at_hot_end};
    vector_clear(ledger->tuning_length, (double *)searcher.sample.tuning);
    if (!given)
        return draw(ledger, origin, number, searcher.q, error);
    vector_copy(ledger->plan.model->space.size, given, searcher.q);
    return STATUS_OK;
}
