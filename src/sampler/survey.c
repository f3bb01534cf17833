#include "sampler/survey.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_PROBES = 4,
    TRUSTED_PROBES = 16,
    MOST_PROBES = 64,
    LONGEST_PROBE = 1536,
    ANGLE_DOUBLINGS = 3,
};

/* What a transition costs beyond its steps, in steps: the momentum and the accurate potential. */
#define OVERHEAD 2
/* A block's squared jump is mostly that of its quick directions. Those set the pace of swaps, but a
 * lone chain is limited by the slow ones, which gain from longer trajectories. So it pays less. */
#define LONE_WORK_POWER 0.5
/* As shares of the squared jumps: what a stronger field may cost a rung, which it makes unlike its
 * neighbours, and what it must gain for a lone chain. */
#define TOLERATED_LOSS 0.01
#define WANTED_GAIN 0.03

struct survey {
    struct sampler *sampler;
    struct chain *chain;
    size_t probes;
    struct random random; /* as every trial finds it */
    double *starts;       /* a state for each probe */
    double *jumps;
};

static struct state *start_of(const struct survey *survey, size_t probe)
{
    return (struct state *)(survey->starts + probe * state_length(survey->sampler->model));
}

static void choose_starts(struct survey *survey)
{
    const struct mechanics mechanics = chain_mechanics(survey->sampler, survey->chain);
    const size_t steps = chain_steps(survey->sampler, survey->chain, 0.25);
    const struct state *last = survey->chain->state;
    for (size_t probe = 0; probe < survey->probes; probe++) {
        struct state *start = start_of(survey, probe);
        vector_copy(state_length(survey->sampler->model), (const double *)last, (double *)start);
        transition_fixed(&survey->sampler->walker, &mechanics, steps, &survey->random, start);
        last = start;
    }
}

static double acceptance_here(struct walker *walker, double start_energy)
{
    double energy;
    return walker_energy(walker, &energy) == OUTCOME_OK ? fmin(1, exp(start_energy - energy)) : 0;
}

/* jumps[t * blocks + b] sums block b's squared distance after t steps, weighed by acceptance. That
 * needs the costly potential, and changes slowly, so it is renewed only at powers of two. */
static void measure_distances(struct survey *survey, size_t horizon)
{
    const struct space *space = &survey->sampler->model->space;
    const struct mechanics mechanics = chain_mechanics(survey->sampler, survey->chain);
    struct walker *walker = &survey->sampler->walker;
    struct random random = survey->random;
    vector_clear((horizon + 1) * space->count, survey->jumps);
    for (size_t probe = 0; probe < survey->probes; probe++) {
        const struct state *start = start_of(survey, probe);
        double energy, acceptance = 0;
        if (walker_begin(walker, &mechanics, start, &random, &energy) != OUTCOME_OK)
            continue;
        for (size_t t = 1; t <= horizon && walker_step(walker, 1) == OUTCOME_OK; t++) {
            if ((t & (t - 1)) == 0)
                acceptance = acceptance_here(walker, energy);
            for (size_t b = 0; b < space->count; b++) {
                const size_t at = space->blocks[b].offset, size = space->blocks[b].manifold.size;
                survey->jumps[t * space->count + b] +=
                    acceptance *
                    vector_squared_distance(size, walker->point.q + at, start->values + at);
            }
        }
    }
}

/* The log of the squared jump, with the jitter and averaged over blocks, less a charge for work. */
static double score_length(const struct survey *survey, double steps)
{
    const struct space *space = &survey->sampler->model->space;
    double score = 0, blocks = 0;
    for (size_t b = 0; b < space->count; b++) {
        if (block_dimension(&space->blocks[b]) == 0)
            continue;
        double sum = 0;
        for (size_t t = (size_t)(steps / 2 + 0.5); (double)t - 0.5 < 1.5 * steps; t++)
            sum += (fmin((double)t + 0.5, 1.5 * steps) - fmax((double)t - 0.5, steps / 2)) *
                   survey->jumps[t * space->count + b];
        score += log(sum / steps);
        blocks++;
    }
    const double power = survey->chain->is_tempered ? 1 : LONE_WORK_POWER;
    return score / blocks - power * log(steps + OVERHEAD);
}

/* If the best length is the longest in sight, looks twice as far, but only once and only with
 * enough probes: a chain that is still falling towards its mode always jumps further with more. */
static void choose_length(struct survey *survey)
{
    struct tuning *tuning = survey->chain->tuning;
    size_t horizon = (size_t)(2.25 * tuning->steps) + 2;
    for (int looks = survey->probes >= TRUSTED_PROBES ? 2 : 1; looks > 0; looks--, horizon *= 2) {
        horizon = horizon < LONGEST_PROBE ? horizon : LONGEST_PROBE;
        measure_distances(survey, horizon);
        const double longest = (double)horizon / 1.5;
        double best = -INFINITY;
        for (double steps = 1; steps <= longest; steps *= 1.05) {
            const double score = score_length(survey, steps);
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
static double score_jumps(struct survey *survey)
{
    const struct space *space = &survey->sampler->model->space;
    const struct mechanics mechanics = chain_mechanics(survey->sampler, survey->chain);
    struct walker *walker = &survey->sampler->walker;
    struct random random = survey->random;
    vector_clear(space->size, survey->jumps);
    for (size_t probe = 0; probe < survey->probes; probe++) {
        const struct state *start = start_of(survey, probe);
        const size_t steps = chain_steps(survey->sampler, survey->chain, random_uniform(&random));
        double energy;
        enum outcome outcome = walker_begin(walker, &mechanics, start, &random, &energy);
        for (size_t t = 0; t < steps && outcome == OUTCOME_OK; t++)
            outcome = walker_step(walker, probe % 2 ? 1 : -1);
        const double acceptance = outcome == OUTCOME_OK ? acceptance_here(walker, energy) : 0;
        for (size_t i = 0; i < space->size && acceptance > 0; i++)
            survey->jumps[i] += acceptance * pow(walker->point.q[i] - start->values[i], 2);
    }

    double score = 0;
    for (size_t b = 0; b < space->count; b++) {
        const struct block *block = &space->blocks[b];
        /* A constant coordinate moves by round-off, which must not count. */
        const double least = pow(1e-6 * mechanics.step_size * mechanics.scales[b], 2);
        for (size_t i = 0; i < block->manifold.size; i++)
            score += log(least + survey->jumps[block->offset + i]) / (double)block->manifold.size;
    }
    return score / (double)space->count;
}

/* The paper's random search over L. */
static enum status choose_candidate(struct survey *survey, struct error *error)
{
    struct chain *chain = survey->chain;
    double best = -INFINITY, chosen = 0;
    for (size_t candidate = 0; candidate < survey->sampler->settings->candidates; candidate++) {
        chain->tuning->candidate = (double)candidate;
        TRY(chain_make_field(survey->sampler, chain, error));
        TRY(chain_align_field(survey->sampler, chain, error));
        const double score = score_jumps(survey);
        if (score > best) {
            best = score;
            chosen = (double)candidate;
        }
    }
    chain->tuning->candidate = chosen;
    return chain_make_field(survey->sampler, chain, error);
}

/* The strongest field that does no harm; for a lone chain, that does some good. */
static enum status choose_angle(struct survey *survey, struct error *error)
{
    struct tuning *tuning = survey->chain->tuning;
    const double margin = survey->chain->is_tempered ? -TOLERATED_LOSS : WANTED_GAIN;
    double best = -INFINITY, chosen = SURVEY_LEAST_ANGLE;
    for (int doublings = 0; doublings <= ANGLE_DOUBLINGS; doublings++) {
        tuning->angle = ldexp(SURVEY_LEAST_ANGLE, doublings);
        TRY(chain_align_field(survey->sampler, survey->chain, error));
        const double score = score_jumps(survey);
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

enum status survey_run(struct sampler *sampler, struct chain *chain, struct random random,
                       size_t probes, bool chooses_field, struct error *error)
{
    const struct sampler_settings *settings = sampler->settings;
    const struct space *space = &sampler->model->space;
    const bool chooses_candidate = chooses_field && settings->candidates > 1;
    const bool chooses_angle = chooses_field && isnan(settings->strength);
    if (settings->steps && !chooses_candidate && !chooses_angle)
        return STATUS_OK;

    probes = probes < LEAST_PROBES ? LEAST_PROBES : probes;
    probes = probes > MOST_PROBES ? MOST_PROBES : probes;
    struct survey survey = {
        .sampler = sampler,
        .chain = chain,
        .probes = probes,
        .random = random,
        .starts = doubles_allocate(probes * state_length(sampler->model)),
        .jumps = doubles_allocate((LONGEST_PROBE + 1) * space->count + space->size),
    };
    enum status status = survey.starts && survey.jumps ? STATUS_OK : OUT_OF_MEMORY(error);
    if (status == STATUS_OK) {
        choose_starts(&survey);
        if (!settings->steps)
            choose_length(&survey);
    }
    if (status == STATUS_OK && chooses_candidate)
        status = choose_candidate(&survey, error);
    if (status == STATUS_OK && chooses_angle)
        status = choose_angle(&survey, error);
    free(survey.starts);
    free(survey.jumps);
    return status;
}
