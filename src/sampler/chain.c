#include "sampler/chain.h"

#include "base/memory.h"
#include "sampler/reflection.h"
#include "sampler/shaping.h"

#include <math.h>
#include <stdlib.h>

/* A pair of steps keeps the energy well until it turns the stiffest direction by half a period, so
 * a tuned step size may lie just short of that. Every pair then maps x to -x, and x^2 never
 * changes. So each trajectory shortens its steps by a random share; longer ones would be unstable.
 *
 * At that edge, shorter steps are hardly ever rejected. The more they still are, the further off it
 * is, and the less distance need be given up. */
#define WIDEST_SHORTENING 0.35
#define NARROWEST_SHORTENING 0.08
/* Of the full steps' rejections: what the shorter ones keep far from the edge. */
#define SMOOTH_SHARE 0.7
#define LEAST_EDGE_REJECTION 0.03
/* A fixed number of tuned steps may also come to half a period. A step turns the stiffest direction
 * by about a radian, so the trajectory loses up to this many steps' worth. */
#define STEPS_SHORTENED 2

enum status sampler_create(struct sampler *sampler, const struct sampler_settings *settings,
                           const struct model *model, uint64_t seed, struct error *error)
{
    *sampler = (struct sampler){
        .settings = settings,
        .model = model,
        .seed = seed,
        .no_field = field_none(model->space.size),
        .places = memory_allocate(model->space.count, sizeof *sampler->places),
        .scaled_frame = row_scales_block(settings, &model->space),
    };
    if (!sampler->places)
        return OUT_OF_MEMORY(error);
    shaping_lay_out(settings, &model->space, sampler->places);
    sampler->shaping_work = doubles_allocate(shaping_workspace(&model->space, sampler->places));
    sampler->probing_scales = doubles_allocate(model->space.count);
    if (!sampler->shaping_work || !sampler->probing_scales)
        return OUT_OF_MEMORY(error);
    TRY(trajectory_create(&sampler->trajectory, model, sampler->scaled_frame,
                          settings->structure == FIELD_DENSE, error));
    return settings->is_nuts ? nuts_create(&sampler->nuts, model->space.size, error) : STATUS_OK;
}

void sampler_free(struct sampler *sampler)
{
    trajectory_free(&sampler->trajectory);
    nuts_free(sampler->nuts);
    free(sampler->places);
    free(sampler->shaping_work);
    free(sampler->probing_scales);
    *sampler = (struct sampler){0};
}

enum status chain_make_field(const struct sampler *sampler, struct chain *chain,
                             struct error *error)
{
    field_free(&chain->field);
    return sampler_settings_field(sampler->settings, sampler->model->space.size, sampler->seed,
                                  chain->ladder, chain->rung, (size_t)chain->tuning->candidate,
                                  &chain->field, error);
}

enum status chain_align_field(const struct sampler *sampler, struct chain *chain,
                              struct error *error)
{
    struct tuning *tuning = chain->tuning;
    const double strength = sampler->settings->strength, frequency = chain->field.frequency;
    if (!isnan(strength))
        tuning->turn = strength * tuning->step_size;
    else
        tuning->turn = frequency > 0 ? tuning->angle / (tuning->steps * frequency) : 0;
    return field_set_turn(&chain->field, tuning->turn, error);
}

/* A number of steps that the user chose gives the paper's transition. */
static bool is_refined(const struct sampler *sampler)
{
    const struct space *space = &sampler->model->space;
    return !sampler->settings->steps && !sampler->settings->is_nuts &&
           space->size - space->constraints >= MANY_DIMENSIONS;
}

struct shapes chain_shapes(const struct sampler *sampler, const struct chain *chain)
{
    return tuning_shapes(chain->tuning, &sampler->model->space, sampler->places);
}

struct row_scales *chain_rows(const struct sampler *sampler, const struct chain *chain)
{
    return tuning_rows(chain->tuning, sampler->settings, &sampler->model->space);
}

struct mechanics chain_mechanics(const struct sampler *sampler, const struct chain *chain)
{
    return (struct mechanics){
        .target = chain->target,
        .field = &chain->field,
        .scales = chain->tuning->blocks,
        .row_scales = row_scales_in_use(chain_rows(sampler, chain), sampler->scaled_frame),
        .step_size = chain->tuning->step_size,
        .is_blind = sampler->settings->method == METHOD_METROPOLIS,
        .pairs_steps = is_refined(sampler),
        .reflects_energy = is_refined(sampler),
        .shapes = chain_shapes(sampler, chain),
    };
}

struct mechanics chain_langevin_mechanics(const struct sampler *sampler, const struct chain *chain)
{
    struct mechanics mechanics = chain_mechanics(sampler, chain);
    mechanics.field = &sampler->no_field;
    mechanics.pairs_steps = false;
    return mechanics;
}

/* A step size of the user's varies only as far as it shows signs of being at the edge. */
static double paired_shortening(const struct sampler *sampler, const struct tuning *tuning)
{
    const bool is_tuned = sampler->settings->step_size == 0;
    const double full = is_tuned ? 1 - HMC_ACCEPTANCE : tuning->full_rejection;
    const double width = WIDEST_SHORTENING * (1 - tuning->short_rejection / (SMOOTH_SHARE * full));
    if (is_tuned)
        return fmax(width, NARROWEST_SHORTENING);
    return full > LEAST_EDGE_REJECTION ? fmax(width, 0) : 0;
}

double chain_step_share(const struct sampler *sampler, const struct chain *chain, double jitter)
{
    const struct sampler_settings *settings = sampler->settings;
    /* The root favours the shorter steps, which are further from the edge. */
    if (is_refined(sampler))
        return 1 - sqrt(jitter) * paired_shortening(sampler, chain->tuning);
    if (settings->steps > 1 && settings->step_size == 0)
        return 1 - jitter * fmin(STEPS_SHORTENED / (double)settings->steps, WIDEST_SHORTENING);
    return 1;
}

size_t chain_steps(const struct sampler *sampler, const struct chain *chain, double jitter)
{
    if (sampler->settings->steps)
        return sampler->settings->steps;
    const double stride = is_refined(sampler) ? 2 : 1;
    return (size_t)(stride * fmax(1, round(chain->tuning->steps * (0.5 + jitter) / stride)));
}

/* The Langevin step's failures are reported where the trajectory had none of its own. */
static void add_langevin_step(struct sampler *sampler, struct chain *chain, struct random *random,
                              struct transition *result)
{
    const struct mechanics mechanics = chain_langevin_mechanics(sampler, chain);
    const struct transition step =
        transition_fixed(&sampler->trajectory, &mechanics, 1, random, chain->state);
    result->steps += step.steps;
    result->energy = step.energy;
    result->is_divergent |= step.is_divergent;
    if (result->outcome == OUTCOME_OK)
        result->outcome = step.outcome;
}

/* A blind transition has felt no force, so its chain takes a step that it does not keep. */
static void learn_shapes(struct sampler *sampler, struct chain *chain, struct mechanics mechanics,
                         struct random *random)
{
    double energy;
    if (mechanics.is_blind) {
        mechanics.is_blind = sampler->trajectory.first.is_recorded = false;
        if (trajectory_begin(&sampler->trajectory, &mechanics, chain->state, random, &energy) ==
            OUTCOME_OK)
            trajectory_step(&sampler->trajectory, 1);
    }
    shaping_observe(sampler, chain);
}

struct transition chain_advance(struct sampler *sampler, struct chain *chain, size_t scan)
{
    struct random random =
        random_stream(sampler->seed, RANDOM_TRANSITION, chain->ladder, chain->rung, scan);
    if (target_has_exact_draws(&chain->target)) {
        target_draw(&chain->target, &random, chain->state);
        return (struct transition){.acceptance = 1, .energy = NAN};
    }

    /* Warm-up learns from the longest steps, so that even those are stable. */
    struct mechanics mechanics = chain_mechanics(sampler, chain);
    if (chain->tuning->is_learning != 0)
        mechanics.records_first_step = shaping_is_learnt(sampler, chain);
    else
        mechanics.step_size *= chain_step_share(sampler, chain, random_uniform(&random));
    chain->tuning->is_learning = 0;
    /* Swaps may bring a state from a mode too narrow for this rung's steps, and freeze it here. */
    mechanics.retries =
        chain->is_tempered && sampler->settings->step_size == 0 && !sampler->settings->steps;
    struct transition result;
    if (sampler->nuts) {
        result =
            transition_nuts(sampler->nuts, &sampler->trajectory, &mechanics, &random, chain->state);
    } else {
        /* A ladder's rungs share the jitter, so that no rank waits for another's long draw. */
        struct random shared = random_stream(sampler->seed, RANDOM_LENGTH, chain->ladder, 0, scan);
        const size_t steps = chain_steps(sampler, chain, random_uniform(&shared));
        result = transition_fixed(&sampler->trajectory, &mechanics, steps, &random, chain->state);
    }
    if (mechanics.records_first_step)
        learn_shapes(sampler, chain, mechanics, &random);
    if (sampler->settings->adds_langevin_step)
        add_langevin_step(sampler, chain, &random, &result);
    result.energy += reflect_blocks(&sampler->trajectory, &chain->target, &random, chain->state);
    return result;
}
