#include "sampler/adaptation.h"

#include "base/vector.h"
#include "sampler/metric.h"
#include "sampler/shaping.h"
#include "sampler/trials.h"

#include <math.h>

#define FIRST_STEPS 10
/* In sds: about the step size of a round Gaussian. */
#define ROUND_STEP_SIZE 0.8
#define LEAST_STEP_SIZE 1e-100
#define GREATEST_STEP_SIZE 1e100

enum {
    STEP_SEARCH_DOUBLINGS = 60,
    /* A window hands on this small a part of its confidence in the step size. */
    SCANS_PER_CROSSING_KEPT = 40,
    REJECTIONS_REMEMBERED = 100,
    SETTLING_TRANSITIONS = 12,
    SETTLING_STEPS = 4,
};

/* The optima for many dimensions are 0.23, 0.57 and 0.65; a little more costs little, and is safer
 * where the curvature varies. */
static double wanted_acceptance(enum method method)
{
    if (method == METHOD_METROPOLIS)
        return 0.3;
    return method == METHOD_LANGEVIN ? 0.6 : HMC_ACCEPTANCE;
}

/* Streams of RANDOM_TRIALS: two for each scan. */
static struct random stream(const struct sampler *sampler, const struct chain *chain, size_t scan,
                            bool ends_window)
{
    return random_stream(sampler->seed, RANDOM_TRIALS, chain->ladder, chain->rung,
                         2 * scan + ends_window);
}

static bool accepts_one_step(struct sampler *sampler, const struct chain *chain,
                             struct random random)
{
    const struct mechanics mechanics = chain_langevin_mechanics(sampler, chain);
    double before, after;
    return trajectory_begin(&sampler->trajectory, &mechanics, chain->state, &random, &before) ==
               OUTCOME_OK &&
           trajectory_step(&sampler->trajectory, 1) == OUTCOME_OK &&
           trajectory_energy(&sampler->trajectory, &after) == OUTCOME_OK &&
           fabs(after - before) < 0.5;
}

static void search_step_size(struct sampler *sampler, struct chain *chain, struct random random)
{
    const bool grows = accepts_one_step(sampler, chain, random);
    for (int i = 0; i < STEP_SEARCH_DOUBLINGS; i++) {
        chain->tuning->step_size *= grows ? 2 : 0.5;
        if (accepts_one_step(sampler, chain, random) != grows)
            break;
    }
    chain->tuning->step_size /= grows ? 4 : 2;
}

void adaptation_begin(struct sampler *sampler, struct chain *chain)
{
    const struct sampler_settings *settings = sampler->settings;
    const struct space *space = &sampler->model->space;
    struct tuning *tuning = chain->tuning;
    struct random random = stream(sampler, chain, 0, true);
    vector_clear(tuning_length(settings, space), (double *)tuning);
    *tuning = (struct tuning){
        .step_size = settings->step_size != 0 ? settings->step_size : 1,
        .steps = settings->steps ? (double)settings->steps : FIRST_STEPS,
        .angle = TRIALS_LEAST_ANGLE,
        .is_learning = 1,
        .learns_shapes = 1,
    };
    for (size_t b = 0; b < space->count; b++) {
        tuning->blocks[b] = sampler_settings_scale(settings, b);
        tuning->blocks[space->count + b] = 1; /* a start may lie where a block feels no force */
    }
    if (metric_is_learnt(sampler)) {
        metric_observe(sampler, chain, &random);
        metric_update(sampler, chain, &random);
    }
    if (settings->step_size == 0)
        search_step_size(sampler, chain, random);
}

/* Robbins and Monro's search with Kesten's rule: the gain falls only when the error changes sign,
 * so a step size that is far off keeps its pace. */
static void adapt_step_size(struct tuning *tuning, double error)
{
    tuning->crossings += error * tuning->last_error < 0;
    tuning->last_error = error;
    const double step_size = tuning->step_size * exp(error / (1 + 0.8 * tuning->crossings));
    tuning->step_size = fmin(fmax(step_size, LEAST_STEP_SIZE), GREATEST_STEP_SIZE);
}

void adaptation_observe(struct sampler *sampler, struct chain *chain, size_t scan,
                        const struct transition *transition)
{
    const struct sampler_settings *settings = sampler->settings;
    /* In warm-up the chain may be falling, and only a fresh momentum sheds the heat of that. */
    chain->state->kinetic_energy = 0;
    chain->tuning->is_learning = 1;
    chain->tuning->full_rejection +=
        (1 - transition->acceptance - chain->tuning->full_rejection) / REJECTIONS_REMEMBERED;
    if (settings->step_size == 0)
        adapt_step_size(chain->tuning,
                        transition->acceptance - wanted_acceptance(settings->method));
    if (metric_is_learnt(sampler)) {
        struct random random = stream(sampler, chain, scan, false);
        metric_observe(sampler, chain, &random);
    }
}

/* Tunes the step size afresh, by short transitions that leave the chain where it is. */
static void settle_step_size(struct sampler *sampler, struct chain *chain, struct random *random)
{
    struct state *state = sampler->trajectory.spare;
    const size_t usual = chain_steps(sampler, chain, 0.5);
    vector_copy(state_length(sampler->model), (const double *)chain->state, (double *)state);
    chain->tuning->crossings = 0;
    for (int i = 0; i < SETTLING_TRANSITIONS; i++) {
        struct mechanics mechanics = chain_mechanics(sampler, chain);
        mechanics.reflects_energy = false;
        const struct transition transition =
            transition_fixed(&sampler->trajectory, &mechanics,
                             usual < SETTLING_STEPS ? usual : SETTLING_STEPS, random, state);
        adapt_step_size(chain->tuning,
                        transition.acceptance - wanted_acceptance(sampler->settings->method));
    }
}

/* A lone block's scale is free, so it is chosen to leave a tuned step size about right. A strength
 * of the user's then turns the momentum in a step as much as it did. */
static void take_width(const struct sampler *sampler, struct tuning *tuning, size_t block,
                       double width)
{
    if (metric_is_learnt(sampler))
        metric_set_width(tuning, &sampler->model->space, block, width);
    else if (sampler->settings->step_size == 0)
        tuning->blocks[block] = ROUND_STEP_SIZE * width / tuning->step_size;
    else
        tuning->blocks[block] = width;
}

/* Row scales leave the step size about right. Those of a falling chain would soon be wrong. */
static double rescale_rows(struct sampler *sampler, struct chain *chain)
{
    struct row_scales *rows = chain_rows(sampler, chain);
    if (metric_is_lagging(sampler, chain->tuning))
        row_scales_forget(rows, sampler->scaled_frame);
    return row_scales_update(rows, sampler->scaled_frame,
                             sampler->settings->metric == METRIC_AUTO ? SHAPING_LEAST_GAIN : 0);
}

/* A new shape can change the best step size and length by any factor, so it brings its own. */
static void reshape(struct sampler *sampler, struct chain *chain, struct random *random)
{
    const struct sampler_settings *settings = sampler->settings;
    const struct space *space = &sampler->model->space;
    struct tuning *tuning = chain->tuning;
    const double row_gain = rescale_rows(sampler, chain);
    double gain = 1;
    for (size_t b = 0; b < space->count; b++) {
        double width = 0;
        const double block_gain = shaping_update(sampler, chain, b, &width);
        if (width > 0 && (block_gain > SHAPING_LEAST_GAIN || settings->step_size != 0)) {
            gain = fmax(gain, block_gain);
            take_width(sampler, tuning, b, width);
        }
    }
    if (!settings->steps)
        tuning->steps =
            fmax(tuning->steps / fmax(gain, row_gain), fmin(tuning->steps, FIRST_STEPS));
    if (gain > 1 && settings->step_size == 0)
        settle_step_size(sampler, chain, random);
}

enum status adaptation_run_trials(struct sampler *sampler, struct chain *chain, size_t scan,
                                  size_t length, bool chooses_field, struct error *error)
{
    struct random random = stream(sampler, chain, scan, true);
    reshape(sampler, chain, &random);
    return trials_run(sampler, chain, random, length, chooses_field, error);
}

void adaptation_end_window(struct sampler *sampler, struct chain *chain, size_t length)
{
    struct tuning *tuning = chain->tuning;
    struct random random = stream(sampler, chain, 0, true);
    reshape(sampler, chain, &random); /* which finds nothing left to do after trials */
    if (metric_is_learnt(sampler)) {
        const double growth = metric_update(sampler, chain, &random);
        if (sampler->settings->step_size == 0)
            tuning->step_size /= growth;
    }
    tuning->crossings = fmin(tuning->crossings, (double)length / SCANS_PER_CROSSING_KEPT);
}
