#include "base/memory.h"
#include "base/vector.h"
#include "support/models.h"
#include "support/support.h"
#include "tempering/ensemble.h"
#include "tempering/rungs.h"

#include <math.h>

enum {
    RUNGS = 4,
    BATCHES = 40,
    SIZE = MANY_DIMENSIONS,
};

struct trial {
    struct model model;
    struct ensemble_settings settings;
    struct text notes;
};

static enum status create(struct model *model, struct config *config, struct error *error)
{
    (void)config;
    return space_add(&model->space, "x", manifold_euclidean(SIZE), error);
}

static void destroy(struct model *model)
{
    (void)model;
}

static double log_prior(const struct model *model, const double *q, double *gradient)
{
    (void)q;
    if (gradient)
        vector_clear(model->space.size, gradient);
    return 0;
}

static double log_likelihood(const struct model *model, const double *q)
{
    return -vector_dot(model->space.size, q, q) / 2;
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    for (size_t i = 0; i < model->space.size; i++)
        gradient[i] = -q[i];
}

/* A standard normal likelihood under a flat prior. */
static const struct model_type normal = {.name = "normal",
                                         .create = create,
                                         .destroy = destroy,
                                         .log_prior = log_prior,
                                         .log_likelihood = log_likelihood,
                                         .likelihood_gradient = likelihood_gradient};

static enum status open_trial(struct trial *trial, const char *yaml)
{
    *trial = (struct trial){0};
    ASSERT_OK(model_from(&trial->model, &normal, ""));
    struct config *config;
    ASSERT_OK(config_parse(&config, yaml, "test.yaml", TESTS_DIR, &test_error));
    const enum status status = ensemble_settings_read(&trial->settings, config, &trial->model, 1,
                                                      &trial->notes, &test_error);
    config_free(config);
    return status;
}

static void close_trial(struct trial *trial)
{
    ensemble_settings_free(&trial->settings);
    text_free(&trial->notes);
    model_free(&trial->model);
}

/* Follows the swaps that a scan reports, and checks that they explain where the replicas are. */
static size_t follow_swaps(const struct ensemble *ensemble, size_t *replicas, double *expected)
{
    const size_t parity = (ensemble_scans(ensemble) - 1) % 2;
    size_t swaps = 0;
    for (size_t rung = 0; rung < RUNGS; rung++) {
        const struct scan_record record = ensemble_record(ensemble, rung);
        const bool is_paired = rung % 2 == parity && rung + 1 < RUNGS;
        *expected += is_paired ? record.swap_probability : 0;
        if (is_paired && record.swapped) {
            const size_t colder = replicas[rung];
            replicas[rung] = replicas[rung + 1];
            replicas[rung + 1] = colder;
            swaps++;
        }
        if (record.replica != replicas[rung] || is_paired == (bool)isnan(record.swap_probability))
            ck_abort_msg("rung %zu after scan %zu", rung, ensemble_scans(ensemble));
    }
    return swaps;
}

static void assert_mean(const double *batches, double expected)
{
    double mean = 0, square = 0;
    for (size_t i = 0; i < BATCHES; i++) {
        mean += batches[i] / BATCHES;
        square += batches[i] * batches[i] / BATCHES;
    }
    const double error = sqrt((square - mean * mean) / (BATCHES - 1));
    ck_assert_double_lt(error, 0.05);
    ck_assert_double_eq_tol(mean, expected, 4.5 * error);
}

#define LADDER "tempering: {path: power, betas: [1, 0.7, 0.45, 0.3]}\nrun: {warmup: 300}\n"

/* Without a number of steps, they are paired and the kinetic energy is reflected. */
static const char *const samplers[] = {LADDER, LADDER "sampler: {steps: 3}",
                                       LADDER "sampler: {magnetic: {langevin_step: true}}"};

/* A batch must outlast an excursion into the tail, which is slow where the energy is not reflected.
 */
static const size_t batch_lengths[] = {250, 1500, 250};

/* At each beta, beta |x|^2 / 2 has the gamma law of half the dimension. */
START_TEST(swaps_are_permutations_and_leave_each_rungs_law_alone)
{
    struct trial trial;
    struct cluster *cluster;
    struct ensemble *ensemble;
    ASSERT_OK(open_trial(&trial, samplers[_i]));
    ASSERT_OK(cluster_open(&cluster, &test_error));
    ASSERT_OK(
        ensemble_create(&ensemble, &trial.model, &trial.settings, cluster, NULL, &test_error));
    while (ensemble_scans(ensemble) < trial.settings.warmup)
        ASSERT_OK(ensemble_scan(ensemble, &test_error));

    const size_t batch = batch_lengths[_i];
    const double shape = SIZE / 2.0;
    double means[RUNGS][BATCHES] = {0}, squares[RUNGS][BATCHES] = {0}, surplus[BATCHES] = {0};
    size_t replicas[RUNGS], swaps = 0;
    for (size_t rung = 0; rung < RUNGS; rung++)
        replicas[rung] = ensemble_record(ensemble, rung).replica;
    for (size_t scan = 0; scan < BATCHES * batch; scan++) {
        ASSERT_OK(ensemble_scan(ensemble, &test_error));
        double expected = 0;
        const size_t made = follow_swaps(ensemble, replicas, &expected);
        surplus[scan / batch] += ((double)made - expected) / (double)batch;
        swaps += made;
        for (size_t rung = 0; rung < RUNGS; rung++) {
            const double term = ensemble_record(ensemble, rung).tempered_term;
            const double z = (trial.settings.betas.values[rung] * term - shape) / sqrt(shape);
            means[rung][scan / batch] += z / (double)batch;
            squares[rung][scan / batch] += z * z / (double)batch;
        }
    }
    ck_assert_uint_gt(swaps, BATCHES * batch / 2);
    assert_mean(surplus, 0);
    for (size_t rung = 0; rung < RUNGS; rung++) {
        assert_mean(means[rung], 0);
        assert_mean(squares[rung], 1);
    }
    ensemble_free(ensemble);
    cluster_close(cluster);
    close_trial(&trial);
}
END_TEST

START_TEST(a_state_of_no_density_stays_at_the_hot_end)
{
    ck_assert_double_eq(swap_ratio(0.1, 5, 0, INFINITY), 0);
    ck_assert_double_eq(swap_ratio(0.1, INFINITY, 0, INFINITY), 0);
    ck_assert_double_gt(swap_ratio(0.1, INFINITY, 0, 5), 1);
    ck_assert_double_eq_tol(swap_ratio(1, 3, 0.5, 5), exp(-1), 1e-15);
}
END_TEST

static const struct {
    const char *yaml, *words;
} refusals[] = {
    {"sampler: {step_size: 0}", "must not be 0"},
    {"sampler: {step_size: -1}", "must be positive"},
    {"sampler: {method: langevin, steps: 5}", "take one step"},
    {"sampler: {metric: [1, 2]}", "has 2 scales, but this model has 1 block"},
    {"sampler: {metric: [-1]}", "must be positive, not -1"},
    {"sampler: {magnetic: {matrix: [[0, 1], [-1, 0]]}}", "wrong size"},
    {"tempering: {betas: [0.9, 0.5]}", "must begin with 1"},
    {"tempering: {betas: [1, 0.5, 0.5]}", "0.5 follows 0.5"},
    {"tempering: {betas: [1, 0.5], temperatures: 3}", "has 2 values"},
    {"tempering: {betas: [1, 0], path: power}", "the prior is improper"},
    {"tempering: {temperatures: 100, ladders: 100}", "limit of 4096 rungs"},
    {"tempering: {temperatures: 4, path: reference}\nrun: {warmup: 0}", "must not be 0"},
    {"run: {init: [1, 2]}", "has 2 numbers"},
};

START_TEST(senseless_settings_are_refused)
{
    struct trial trial;
    ASSERT_REFUSED(open_trial(&trial, refusals[_i].yaml), refusals[_i].words);
    close_trial(&trial);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, swaps_are_permutations_and_leave_each_rungs_law_alone, 0,
                        COUNT_OF(samplers));
    tcase_add_test(tests, a_state_of_no_density_stays_at_the_hot_end);
    tcase_add_loop_test(tests, senseless_settings_are_refused, 0, COUNT_OF(refusals));
}
