/* Times the integrator, for tools/dev/bench, and prints seconds as JSON.
 *
 *     time_steps                          the yardstick, at its best
 *     time_steps CONFIG [KEY=VALUE]...    medians of a step, of its parts and of the yardstick
 *     time_steps --compare CONFIG...      a step of the first, and the others' ratios to it
 *
 * Trajectories leave from run.init. The tuning must be given: sampler.step_size, sampler.steps,
 * sampler.magnetic.strength, and sampler.metric as a list. The measurements take turns, so that
 * a busy machine slows them alike. */
#include "yardstick.h"

#include "base/clock.h"
#include "models/registry.h"
#include "sampler/chain.h"
#include "sampler/settings.h"
#include "sampler/start.h"
#include "sampler/trajectory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 51,
    /* A round's steps are about this many, divided by the length of a state. */
    ROUND_WORK = 60000,
    MOST_COMPARED = 8,
};

enum measure {
    YARDSTICK,
    STEP,
    FORCE,
    POTENTIAL,
    MEASURES,
};

struct bench {
    struct config *config;
    struct model model;
    struct sampler_settings settings;
    struct start start;
    struct field field;
    struct trajectory trajectory;
    struct state *state;
};

static enum status read_bench(struct bench *self, int argc, char **argv, struct error *error)
{
    TRY(config_load(&self->config, argv[1], error));
    for (int a = 2; a < argc; a++)
        TRY(config_set(self->config, argv[a], error));
    TRY(model_create(&self->model, self->config, error));
    TRY(sampler_settings_read(&self->settings, self->config, &self->model.space, error));
    TRY(start_read(&self->start, self->config, &self->model, &self->model.description, error));
    if (!self->settings.steps || !self->settings.step_size || isnan(self->settings.strength) ||
        !self->settings.scales.values)
        return BAD_INPUT(error, "a part of the tuning is missing");
    return STATUS_OK;
}

static enum status prepare(struct bench *self, struct error *error)
{
    const size_t size = self->model.space.size;
    TRY(sampler_settings_field(&self->settings, size, 1, 0, 0, 0, &self->field, error));
    TRY(field_set_turn(&self->field, self->settings.strength * self->settings.step_size, error));
    self->state = state_allocate(&self->model);
    if (!self->state)
        return OUT_OF_MEMORY(error);
    struct random random = random_stream(1, RANDOM_START, 0, 0, 0);
    TRY(start_draw(&self->start, &self->model, &random, self->state->values, error));
    state_evaluate(self->state, &self->model);
    return trajectory_create(&self->trajectory, &self->model,
                             self->settings.structure == FIELD_DENSE, error);
}

static void release(struct bench *self)
{
    trajectory_free(&self->trajectory);
    free(self->state);
    field_free(&self->field);
    start_free(&self->start);
    sampler_settings_free(&self->settings);
    model_free(&self->model);
    config_free(self->config);
}

/* Seconds for each step of `count` trajectories, run end to end until a step fails. Each takes one
 * accurate potential. */
static double time_trajectories(struct bench *self, size_t round, size_t count)
{
    const struct space *space = &self->model.space;
    const struct mechanics mechanics = {.target = {.model = &self->model, .beta = 1},
                                        .field = &self->field,
                                        .scales = self->settings.scales.values,
                                        .step_size = self->settings.step_size,
                                        .pairs_steps =
                                            space->size - space->constraints >= MANY_DIMENSIONS};
    struct random random = random_stream(1, RANDOM_TRANSITION, 0, 0, round);
    double energy;
    enum outcome outcome =
        trajectory_begin(&self->trajectory, &mechanics, self->state, &random, &energy);

    const double start = clock_cpu();
    size_t steps = 0;
    for (; count > 0 && outcome == OUTCOME_OK; count--) {
        for (size_t k = 0; k < self->settings.steps && outcome == OUTCOME_OK; k++, steps++)
            outcome = trajectory_step(&self->trajectory, round % 2 ? 1 : -1);
        trajectory_energy(&self->trajectory, &energy);
    }
    return (clock_cpu() - start) / steps;
}

static double time_part(struct bench *self, enum measure part, size_t count)
{
    const struct model *model = &self->model;
    const double start = clock_cpu();
    for (size_t k = 0; k < count; k++) {
        if (part == FORCE)
            model->type->likelihood_gradient(model, self->state->values, self->trajectory.gradient);
        else
            model->type->log_likelihood(model, self->state->values);
    }
    return (clock_cpu() - start) / count;
}

static int rising(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static void measure(struct bench *self)
{
    static const char *const names[MEASURES] = {"yardstick", "step", "force", "potential"};
    const size_t count = 1 + ROUND_WORK / (self->model.space.size * self->settings.steps);
    double seconds[MEASURES][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        seconds[YARDSTICK][round] = yardstick_seconds();
        seconds[STEP][round] = time_trajectories(self, round, count);
        seconds[FORCE][round] = time_part(self, FORCE, count);
        seconds[POTENTIAL][round] = time_part(self, POTENTIAL, count);
    }
    for (int m = 0; m < MEASURES; m++) {
        qsort(seconds[m], ROUNDS, sizeof(double), rising);
        printf("%s\"%s\": %.4g", m ? ", " : "{", names[m], seconds[m][ROUNDS / 2]);
    }
    puts("}");
}

static enum status compare(int count, char **paths, struct error *error)
{
    struct bench benches[MOST_COMPARED] = {0};
    double figures[MOST_COMPARED][ROUNDS];
    enum status status = count <= MOST_COMPARED ? STATUS_OK : BAD_INPUT(error, "too many configs");
    for (int b = 0; status == STATUS_OK && b < count; b++) {
        status = read_bench(&benches[b], 2, paths + b - 1, error);
        if (status == STATUS_OK)
            status = prepare(&benches[b], error);
    }
    for (size_t round = 0; status == STATUS_OK && round < ROUNDS; round++)
        for (int b = 0; b < count; b++)
            figures[b][round] =
                time_trajectories(&benches[b], round, 8) / (b ? figures[0][round] : 1);
    for (int b = 0; status == STATUS_OK && b < count; b++) {
        qsort(figures[b], ROUNDS, sizeof(double), rising);
        printf("%s%.4g%s", b ? ", " : "[", figures[b][ROUNDS / 2], b + 1 < count ? "" : "]\n");
    }
    for (int b = 0; b < MOST_COMPARED; b++)
        release(&benches[b]);
    return status;
}

static enum status time_one(int argc, char **argv, struct error *error)
{
    struct bench bench = {0};
    enum status status = read_bench(&bench, argc, argv, error);
    if (status == STATUS_OK)
        status = prepare(&bench, error);
    if (status == STATUS_OK)
        measure(&bench);
    release(&bench);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        double best = INFINITY;
        for (int round = 0; round < 6 * ROUNDS; round++)
            best = fmin(best, yardstick_seconds());
        printf("{\"yardstick\": %.4g}\n", best);
        return 0;
    }
    struct error error;
    const enum status status = strcmp(argv[1], "--compare") == 0
                                   ? compare(argc - 2, argv + 2, &error)
                                   : time_one(argc, argv, &error);
    if (status != STATUS_OK)
        fprintf(stderr, "time_steps: %s\n", error.message);
    return (int)status;
}
