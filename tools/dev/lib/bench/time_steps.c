/* Times the integrator, for tools/dev/bench, and prints seconds as JSON.
 *
 *     time_steps                          the yardstick, at its best
 *     time_steps --beside                 its mean, timed now and then until standard input ends
 *     time_steps CONFIG [KEY=VALUE]...    medians of a step, of its parts and of the yardstick
 *     time_steps --compare CONFIG...      a step of the first, and the others' ratios to it
 *     time_steps --threads N CONFIG [KEY=VALUE]...    the speed of N threads over 1, by wall time
 *     time_steps --error CONFIG [KEY=VALUE]...        of an eigenmodel's potential, relative
 *
 * Trajectories leave from run.init. The tuning must be given: sampler.step_size, sampler.steps,
 * sampler.magnetic.strength, and sampler.metric as a list. A frame that metric auto would give
 * scales by rows gets them here too. The measurements take turns, so that a busy machine slows them
 * alike. */
#include "yardstick.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/threads.h"
#include "models/eigenmodel/instance.h"
#include "models/eigenmodel/kernels/plain.h"
#include "models/registry.h"
#include "sampler/chain.h"
#include "sampler/row_scales.h"
#include "sampler/settings.h"
#include "sampler/start.h"
#include "sampler/trajectory.h"
#include "sampler/transition.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 51,
    /* Long rounds stop sooner: after this many, once they have taken this much CPU time. */
    LEAST_ROUNDS = 7,
    ENOUGH_SECONDS = 3,
    /* A round's steps are about this many, divided by the length of a state. */
    ROUND_WORK = 60000,
    MOST_COMPARED = 8,
    RETUNINGS = 8,
    PAUSE_MILLISECONDS = 100,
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
    struct row_scales *rows;
    const double *row_scales;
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

static struct mechanics mechanics_of(const struct bench *self)
{
    const struct space *space = &self->model.space;
    return (struct mechanics){.target = {.model = &self->model, .beta = 1},
                              .field = &self->field,
                              .scales = self->settings.scales.values,
                              .row_scales = self->row_scales,
                              .step_size = self->settings.step_size,
                              .pairs_steps = space->size - space->constraints >= MANY_DIMENSIONS};
}

static void move_and_retune(struct bench *self, struct random *random)
{
    const struct mechanics mechanics = mechanics_of(self);
    const struct transition move =
        transition_fixed(&self->trajectory, &mechanics, 2, random, self->state);
    self->settings.step_size *= exp(move.acceptance - HMC_ACCEPTANCE);
}

static void learn_rows(struct bench *self, const struct block *frame, struct random *random)
{
    const struct phase_point *point = &self->trajectory.point;
    while (!self->row_scales) {
        move_and_retune(self, random);
        row_scales_observe(self->rows, frame, point->q, point->force);
        row_scales_update(self->rows, frame, 0);
        self->row_scales = row_scales_in_use(self->rows, frame);
    }
    for (int k = 0; k < RETUNINGS; k++)
        move_and_retune(self, random);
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
    const struct block *frame =
        row_scales_block(&(struct sampler_settings){.metric = METRIC_AUTO}, &self->model.space);
    TRY(trajectory_create(&self->trajectory, &self->model, frame,
                          self->settings.structure == FIELD_DENSE, error));
    self->rows = memory_allocate(row_scales_length(frame), sizeof(double));
    if (!self->rows)
        return OUT_OF_MEMORY(error);
    if (frame)
        learn_rows(self, frame, &random);
    return STATUS_OK;
}

static void release(struct bench *self)
{
    trajectory_free(&self->trajectory);
    free(self->rows);
    free(self->state);
    field_free(&self->field);
    start_free(&self->start);
    sampler_settings_free(&self->settings);
    model_free(&self->model);
    config_free(self->config);
}

/* Seconds for each step of `count` trajectories, run end to end until a step fails. Each takes one
 * accurate potential. */
static double time_trajectories(struct bench *self, size_t round, size_t count,
                                double (*clock)(void))
{
    const struct mechanics mechanics = mechanics_of(self);
    struct random random = random_stream(1, RANDOM_TRANSITION, 0, 0, round);
    double energy;
    enum outcome outcome =
        trajectory_begin(&self->trajectory, &mechanics, self->state, &random, &energy);

    const double start = clock();
    size_t steps = 0;
    for (; count > 0 && outcome == OUTCOME_OK; count--) {
        for (size_t k = 0; k < self->settings.steps && outcome == OUTCOME_OK; k++, steps++)
            outcome = trajectory_step(&self->trajectory, round % 2 ? 1 : -1);
        trajectory_energy(&self->trajectory, &energy);
    }
    return (clock() - start) / steps;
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

static double median(size_t count, double *values)
{
    qsort(values, count, sizeof *values, rising);
    return values[count / 2];
}

static bool goes_on(size_t rounds, double began)
{
    return rounds < LEAST_ROUNDS || (rounds < ROUNDS && clock_cpu() - began < ENOUGH_SECONDS);
}

static size_t round_trajectories(const struct bench *self)
{
    return 1 + ROUND_WORK / (self->model.space.size * self->settings.steps);
}

static enum status measure(struct bench *self, struct error *error)
{
    (void)error;
    static const char *const names[MEASURES] = {"yardstick", "step", "force", "potential"};
    const size_t count = round_trajectories(self);
    double seconds[MEASURES][ROUNDS];
    size_t round = 0;
    for (const double began = clock_cpu(); goes_on(round, began); round++) {
        seconds[YARDSTICK][round] = yardstick_seconds();
        seconds[STEP][round] = time_trajectories(self, round, count, clock_cpu);
        seconds[FORCE][round] = time_part(self, FORCE, count);
        seconds[POTENTIAL][round] = time_part(self, POTENTIAL, count);
    }
    for (int m = 0; m < MEASURES; m++)
        printf("%s\"%s\": %.4g", m ? ", " : "{", names[m], median(round, seconds[m]));
    puts("}");
    return STATUS_OK;
}

/* The model was created for the greater number. */
static enum status measure_threads(struct bench *self, struct error *error)
{
    const size_t threads = threads_count(), count = round_trajectories(self);
    double gains[ROUNDS];
    size_t round = 0;
    for (const double began = clock_cpu(); goes_on(round, began); round++) {
        TRY(threads_set_count(1, error));
        const double alone = time_trajectories(self, round, count, clock_wall);
        TRY(threads_set_count(threads, error));
        gains[round] = alone / time_trajectories(self, round, count, clock_wall);
    }
    printf("{\"gain\": %.4g}\n", median(round, gains));
    return STATUS_OK;
}

static enum status measure_error(struct bench *self, struct error *error)
{
    if (self->model.type != &eigenmodel_type)
        return BAD_INPUT(error, "--error needs an eigenmodel");
    const struct eigenmodel *model = self->model.data;
    const double plain = plain_log_likelihood(
        &model->design, coordinates_map(&model->coordinates, self->state->values));
    printf("{\"error\": %.4g}\n", fabs(self->state->log_likelihood / plain - 1));
    return STATUS_OK;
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
                time_trajectories(&benches[b], round, 8, clock_cpu) / (b ? figures[0][round] : 1);
    for (int b = 0; status == STATUS_OK && b < count; b++)
        printf("%s%.4g%s", b ? ", " : "[", median(ROUNDS, figures[b]), b + 1 < count ? "" : "]\n");
    for (int b = 0; b < MOST_COMPARED; b++)
        release(&benches[b]);
    return status;
}

static enum status time_one(enum status (*action)(struct bench *, struct error *), int argc,
                            char **argv, struct error *error)
{
    struct bench bench = {0};
    enum status status = read_bench(&bench, argc, argv, error);
    if (status == STATUS_OK)
        status = prepare(&bench, error);
    if (status == STATUS_OK)
        status = action(&bench, error);
    release(&bench);
    return status;
}

/* On the core of another program, this takes turns with it. */
static enum status time_beside(void)
{
    double sum = 0, count = 0;
    do {
        sum += yardstick_seconds();
        count++;
    } while (poll(&(struct pollfd){.fd = 0, .events = POLLIN}, 1, PAUSE_MILLISECONDS) == 0);
    printf("{\"yardstick\": %.4g}\n", sum / count);
    return STATUS_OK;
}

static enum status dispatch(int argc, char **argv, struct error *error)
{
    if (strcmp(argv[1], "--beside") == 0)
        return time_beside();
    if (strcmp(argv[1], "--compare") == 0)
        return compare(argc - 2, argv + 2, error);
    if (argc > 2 && strcmp(argv[1], "--error") == 0)
        return time_one(measure_error, argc - 1, argv + 1, error);
    if (argc > 3 && strcmp(argv[1], "--threads") == 0) {
        TRY(threads_set_count(strtoul(argv[2], NULL, 10), error));
        return time_one(measure_threads, argc - 2, argv + 2, error);
    }
    return time_one(measure, argc, argv, error);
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
    const enum status status = dispatch(argc, argv, &error);
    if (status != STATUS_OK)
        fprintf(stderr, "time_steps: %s\n", error.message);
    return (int)status;
}
