#include "sampler/trials.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/watch.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_PROBES = 4,
    TRUSTED_PROBES = 16,
    MOST_PROBES = 64,
    SCANS_PER_PROBE = 6,
    LARGE_STATE = 2000,
    CALIBRATING_STEPS = 16,
    LONGEST_PROBE = 1536,
    ANGLE_DOUBLINGS = 3,
};

/* As a share of the tuned step size: clear of the edge of stability, if that is what limits it. */
#define SHORTER_STEP 0.85
/* What a transition costs beyond its steps, in steps: the momentum and the accurate potential. */
#define OVERHEAD 2
/* A squared jump is mostly that of the quick directions. Those set the pace of swaps, but a
 * lone chain is limited by the slow ones, which gain from longer trajectories. So it pays less. */
#define LONE_WORK_POWER 0.5
/* As shares of the squared jumps: what a stronger field may cost a rung, which it makes unlike its
 * neighbours, and what it must gain for a lone chain. */
#define TOLERATED_LOSS 0.01
#define WANTED_GAIN 0.03

struct trials {
    struct sampler *sampler;
    struct chain *chain;
    size_t probes;
    struct random random; /* as every trial finds it */
    double *starts;       /* a state for each probe */
    double *jumps;
    struct watch watch;
};

static struct state *start_of(const struct trials *trials, size_t probe)
{
    return (struct state *)(trials->starts + probe * state_length(trials->sampler->model));
}

/* The moves between the starts also show how often shorter steps are rejected. */
static void choose_starts(struct trials *trials)
{
    struct tuning *tuning = trials->chain->tuning;
    struct mechanics mechanics = chain_mechanics(trials->sampler, trials->chain);
    mechanics.step_size *= SHORTER_STEP;
    const size_t steps = chain_steps(trials->sampler, trials->chain, 0.25);
    const struct state *last = trials->chain->state;
    double rejections = 0;
    for (size_t probe = 0; probe < trials->probes; probe++) {
        struct state *start = start_of(trials, probe);
        vector_copy(state_length(trials->sampler->model), (const double *)last, (double *)start);
        const struct transition move = transition_fixed(&trials->sampler->trajectory, &mechanics,
                                                        steps, &trials->random, start);
        rejections += 1 - move.acceptance;
        last = start;
    }
    tuning->short_rejection = rejections / (double)trials->probes;
}

/* With the mean step size of the transitions after warm-up. */
static struct mechanics trial_mechanics(const struct trials *trials)
{
    struct mechanics mechanics = chain_mechanics(trials->sampler, trials->chain);
    mechanics.step_size *= chain_step_share(trials->sampler, trials->chain, 0.5);
    return mechanics;
}

static double acceptance_here(struct trajectory *trajectory, double start_energy)
{
    double energy;
    return trajectory_energy(trajectory, &energy) == OUTCOME_OK
               ? fmin(1, exp(start_energy - energy))
               : 0;
}

static void calibrate_watch(struct trials *trials)
{
    const struct mechanics mechanics = trial_mechanics(trials);
    struct trajectory *trajectory = &trials->sampler->trajectory;
    for (size_t i = 0; i < CALIBRATING_STEPS; i++) {
        const struct state *start = start_of(trials, i * trials->probes / CALIBRATING_STEPS);
        double energy;
        watch_start(&trials->watch, start->values);
        if (trajectory_begin(trajectory, &mechanics, start, &trials->random, &energy) ==
                OUTCOME_OK &&
            trajectory_step(trajectory, 1) == OUTCOME_OK)
            watch_calibrate(&trials->watch, trajectory->point.q);
    }
    watch_weigh(&trials->watch);
}

/* jumps[t] sums the squared jumps after t steps, weighed by acceptance. That needs the costly
 * potential, and changes slowly, so it is renewed only at powers of two. */
static void measure_distances(struct trials *trials, size_t horizon)
{
    const struct mechanics mechanics = trial_mechanics(trials);
    struct trajectory *trajectory = &trials->sampler->trajectory;
    struct random random = trials->random;
    vector_clear(horizon + 1, trials->jumps);
    for (size_t probe = 0; probe < trials->probes; probe++) {
        const struct state *start = start_of(trials, probe);
        double energy, acceptance = 0;
        if (trajectory_begin(trajectory, &mechanics, start, &random, &energy) != OUTCOME_OK)
            continue;
        watch_start(&trials->watch, start->values);
        for (size_t t = 1; t <= horizon && trajectory_step(trajectory, 1) == OUTCOME_OK; t++) {
            if ((t & (t - 1)) == 0)
                acceptance = acceptance_here(trajectory, energy);
            if (acceptance > 0)
                trials->jumps[t] +=
                    acceptance * watch_squared_jump(&trials->watch, trajectory->point.q);
        }
    }
}

/* The log of the squared jump, with the jitter, less a charge for work. */
static double score_length(const struct trials *trials, double steps)
{
    double sum = 0;
    for (size_t t = (size_t)(steps / 2 + 0.5); (double)t - 0.5 < 1.5 * steps; t++)
        sum += (fmin((double)t + 0.5, 1.5 * steps) - fmax((double)t - 0.5, steps / 2)) *
               trials->jumps[t];
    const double power = trials->chain->is_tempered ? 1 : LONE_WORK_POWER;
    return log(sum / steps) - power * log(steps + OVERHEAD);
}

/* If the best length is the longest in sight, looks twice as far, but only once and only with
 * enough probes: a chain that is still falling towards its mode always jumps further with more. */
static void choose_length(struct trials *trials)
{
    struct tuning *tuning = trials->chain->tuning;
    calibrate_watch(trials);
    size_t horizon = (size_t)(2.25 * tuning->steps) + 2;
    for (int looks = trials->probes >= TRUSTED_PROBES ? 2 : 1; looks > 0; looks--, horizon *= 2) {
        horizon = horizon < LONGEST_PROBE ? horizon : LONGEST_PROBE;
        measure_distances(trials, horizon);
        const double longest = (double)horizon / 1.5;
        double best = -INFINITY;
        for (double steps = 1; steps <= longest; steps *= 1.05) {
            const double score = score_length(trials, steps);
            if (score > best) {
                best = score;
                tuning->steps = steps;
            }
        }
        if (tuning->steps < 0.9 * longest || horizon == LONGEST_PROBE)
            return;
    }
}

/* The mean over coordinates of the log of the expected squared jump. It is blind to their units,
 * and falls sharply if a trajectory brings any one of them back to where it began. */
static double score_jumps(struct trials *trials)
{
    const struct space *space = &trials->sampler->model->space;
    const struct mechanics mechanics = trial_mechanics(trials);
    struct trajectory *trajectory = &trials->sampler->trajectory;
    struct random random = trials->random;
    vector_clear(space->size, trials->jumps);
    for (size_t probe = 0; probe < trials->probes; probe++) {
        const struct state *start = start_of(trials, probe);
        const size_t steps = chain_steps(trials->sampler, trials->chain, random_uniform(&random));
        double energy;
        enum outcome outcome = trajectory_begin(trajectory, &mechanics, start, &random, &energy);
        for (size_t t = 0; t < steps && outcome == OUTCOME_OK; t++)
            outcome = trajectory_step(trajectory, probe % 2 ? 1 : -1);
        const double acceptance = outcome == OUTCOME_OK ? acceptance_here(trajectory, energy) : 0;
        for (size_t i = 0; i < space->size && acceptance > 0; i++)
            trials->jumps[i] += acceptance * pow(trajectory->point.q[i] - start->values[i], 2);
    }

    double score = 0;
    for (size_t b = 0; b < space->count; b++) {
        const struct block *block = &space->blocks[b];
        /* A constant coordinate moves by round-off, which must not count. */
        const double least = pow(1e-6 * mechanics.step_size * mechanics.scales[b], 2);
        for (size_t i = 0; i < block->manifold.size; i++)
            score += log(least + trials->jumps[block->offset + i]) / (double)block->manifold.size;
    }
    return score / (double)space->count;
}

/* The paper's random search over L. */
static enum status choose_candidate(struct trials *trials, struct error *error)
{
    struct chain *chain = trials->chain;
    double best = -INFINITY, chosen = 0;
    for (size_t candidate = 0; candidate < trials->sampler->settings->candidates; candidate++) {
        chain->tuning->candidate = (double)candidate;
        TRY(chain_make_field(trials->sampler, chain, error));
        TRY(chain_align_field(trials->sampler, chain, error));
        const double score = score_jumps(trials);
        if (score > best) {
            best = score;
            chosen = (double)candidate;
        }
    }
    chain->tuning->candidate = chosen;
    return chain_make_field(trials->sampler, chain, error);
}

/* The strongest field that does no harm; for a lone chain, that does some good. */
static enum status choose_angle(struct trials *trials, struct error *error)
{
    struct tuning *tuning = trials->chain->tuning;
    const double margin = trials->chain->is_tempered ? -TOLERATED_LOSS : WANTED_GAIN;
    double best = -INFINITY, chosen = TRIALS_LEAST_ANGLE;
    for (int doublings = 0; doublings <= ANGLE_DOUBLINGS; doublings++) {
        tuning->angle = ldexp(TRIALS_LEAST_ANGLE, doublings);
        TRY(chain_align_field(trials->sampler, trials->chain, error));
        const double score = score_jumps(trials);
        if (score < best - TOLERATED_LOSS)
            break;
        if (score >= best + margin) {
            chosen = tuning->angle;
            best = fmax(best, score);
        }
    }
    tuning->angle = chosen;
    return STATUS_OK;
}

/* A probe costs three to ten transitions. Where those are dear, a rougher choice is the cheaper. */
static size_t count_probes(const struct space *space, size_t scans)
{
    const bool is_large = space->size > LARGE_STATE;
    const size_t probes = scans / SCANS_PER_PROBE / (is_large ? 2 : 1);
    const size_t most = is_large ? TRUSTED_PROBES : MOST_PROBES;
    return probes < LEAST_PROBES ? LEAST_PROBES : probes > most ? most : probes;
}

enum status trials_run(struct sampler *sampler, struct chain *chain, struct random random,
                       size_t scans, bool chooses_field, struct error *error)
{
    const struct sampler_settings *settings = sampler->settings;
    const struct space *space = &sampler->model->space;
    const bool chooses_candidate = chooses_field && settings->candidates > 1;
    const bool chooses_angle = chooses_field && isnan(settings->strength);
    if (settings->steps && !chooses_candidate && !chooses_angle)
        return STATUS_OK;

    const size_t probes = count_probes(space, scans);
    struct trials trials = {
        .sampler = sampler,
        .chain = chain,
        .probes = probes,
        .random = random,
        .starts = doubles_allocate(probes * state_length(sampler->model)),
        .jumps = doubles_allocate(LONGEST_PROBE + 1 + space->size),
    };
    enum status status = trials.starts && trials.jumps ? STATUS_OK : OUT_OF_MEMORY(error);
    if (status == STATUS_OK)
        status = watch_create(&trials.watch, sampler->model, error);
    if (status == STATUS_OK) {
        choose_starts(&trials);
        if (!settings->steps)
            choose_length(&trials);
    }
    if (status == STATUS_OK && chooses_candidate)
        status = choose_candidate(&trials, error);
    if (status == STATUS_OK && chooses_angle)
        status = choose_angle(&trials, error);
    free(trials.starts);
    free(trials.jumps);
    watch_free(&trials.watch);
    return status;
}
