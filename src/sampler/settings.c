#include "sampler/settings.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_STEPS = 1000000,
    MAX_CANDIDATES = 1000,
    /* Up to this dimension a dense L costs little more than a paired one. */
    AUTO_DENSE_SIZE = 32,
    /* With its sums, a dense metric of this size takes 80 MB a rung on every MPI rank. */
    DENSE_METRIC_LIMIT = 2000,
};

/* L + L^T may be this share of L's largest entry: a matrix saved with rounded digits is skew. */
#define SKEW_TOLERANCE 1e-9

static const char *const automatic[] = {"auto", NULL};

static enum status read_step_size(struct sampler_settings *settings, struct config *config,
                                  struct error *error)
{
    const char *key = "sampler.step_size";
    if (config_word(config, key, automatic) == 0)
        return STATUS_OK;
    TRY(config_real(config, key, &settings->step_size, error));
    return settings->step_size != 0 ? STATUS_OK : BAD_KEY(config, key, error, "must not be 0");
}

static enum status read_steps(struct sampler_settings *settings, struct config *config,
                              struct error *error)
{
    static const char *const words[] = {"auto", "nuts", NULL};
    const char *key = "sampler.steps";
    const int word = config_word(config, key, words);
    settings->is_nuts = word == 1;
    if (word < 0)
        TRY(config_count(config, key, 1, MAX_STEPS, &settings->steps, error));
    if (settings->method != METHOD_LANGEVIN && settings->method != METHOD_METROPOLIS)
        return STATUS_OK;
    if (settings->is_nuts || settings->steps > 1)
        return BAD_KEY(config, key, error,
                       "the methods langevin and metropolis take one step; leave this key out, "
                       "or choose the method canonical or magnetic");
    settings->steps = 1;
    return STATUS_OK;
}

static enum status require_room_for_dense(struct config *config, const char *key,
                                          const struct space *space, struct error *error)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->is_flat && b->manifold.size > DENSE_METRIC_LIMIT)
            return BAD_KEY(config, key, error,
                           "a dense metric is limited to blocks of %d coordinates, and '%s' has "
                           "%zu; use 'diagonal' or 'auto'",
                           DENSE_METRIC_LIMIT, b->name, b->manifold.size);
    return STATUS_OK;
}

static enum status read_metric(struct sampler_settings *settings, struct config *config,
                               const struct space *space, struct error *error)
{
    static const char *const words[] = {"auto", "diagonal", "dense", "identity", NULL};
    static const enum metric metrics[] = {METRIC_AUTO, METRIC_DIAGONAL, METRIC_DENSE, METRIC_FIXED};
    const char *key = "sampler.metric";
    const size_t blocks = space->count;
    const int word = config_word(config, key, words);
    settings->metric = word < 0 ? METRIC_FIXED : metrics[word];
    if (settings->metric == METRIC_DENSE)
        return require_room_for_dense(config, key, space, error);
    if (word >= 0)
        return STATUS_OK;
    struct matrix *scales = &settings->scales;
    TRY(config_vector(config, key, scales, error));
    if (scales->rows * scales->columns != blocks)
        return BAD_KEY(config, key, error, "has %zu scales, but this model has %zu block%s",
                       scales->rows * scales->columns, blocks, blocks == 1 ? "" : "s");
    for (size_t b = 0; b < blocks; b++)
        if (scales->values[b] <= 0)
            return BAD_KEY(config, key, error, "a scale must be positive, not %g",
                           scales->values[b]);
    return STATUS_OK;
}

static enum status make_skew(struct matrix *matrix, struct config *config, const char *key,
                             struct error *error)
{
    const size_t size = matrix->rows;
    double largest = 0, *l = matrix->values;
    for (size_t i = 0; i < size * size; i++)
        largest = fmax(largest, fabs(l[i]));
    for (size_t i = 0; i < size; i++)
        for (size_t j = i; j < size; j++) {
            const double upper = l[i * size + j], lower = l[j * size + i];
            if (fabs(upper + lower) > SKEW_TOLERANCE * largest)
                return BAD_KEY(config, key, error,
                               "L is not skew-symmetric: row %zu, column %zu is %.10g, but row "
                               "%zu, column %zu is %.10g",
                               i + 1, j + 1, upper, j + 1, i + 1, lower);
            l[j * size + i] = (lower - upper) / 2;
            l[i * size + j] = (upper - lower) / 2;
        }
    return STATUS_OK;
}

static enum status read_matrix(struct sampler_settings *settings, struct config *config,
                               size_t size, struct error *error)
{
    const char *key = "sampler.magnetic.matrix";
    struct matrix *matrix = &settings->matrix;
    TRY(config_matrix(config, key, matrix, error));
    if (!matrix->values)
        return STATUS_OK;
    if (matrix->rows != size || matrix->columns != size)
        return BAD_KEY(config, key, error,
                       "L has the wrong size: it is %zu x %zu, but a state has %zu coordinates",
                       matrix->rows, matrix->columns, size);
    if (settings->structure == FIELD_PAIRED || settings->candidates > 1)
        return BAD_KEY(config, key, error,
                       "an explicit L is used as it is, so it excludes 'structure: paired' and a "
                       "search over candidates");
    settings->structure = FIELD_DENSE;
    if (isnan(settings->strength))
        settings->strength = 1;
    return make_skew(matrix, config, key, error);
}

static enum status read_magnetic(struct sampler_settings *settings, struct config *config,
                                 size_t size, struct error *error)
{
    /* In the order of enum field_kind. */
    static const char *const structures[] = {"auto", "paired", "dense", NULL};
    const char *key = "sampler.magnetic.structure", *strength = "sampler.magnetic.strength";
    int structure = 0;
    TRY(config_choice(config, key, structures, &structure, error));
    settings->structure = (enum field_kind)structure;
    if (config_word(config, strength, automatic) < 0)
        TRY(config_real(config, strength, &settings->strength, error));
    TRY(config_count(config, "sampler.magnetic.candidates", 1, MAX_CANDIDATES,
                     &settings->candidates, error));
    TRY(config_flag(config, "sampler.magnetic.langevin_step", &settings->adds_langevin_step,
                    error));
    TRY(read_matrix(settings, config, size, error));

    if (settings->structure == FIELD_NONE)
        settings->structure = size <= AUTO_DENSE_SIZE ? FIELD_DENSE : FIELD_PAIRED;
    if (settings->structure == FIELD_DENSE && size > FIELD_DENSE_LIMIT)
        return BAD_KEY(config, key, error,
                       "a dense L is limited to %d dimensions, and this model has %zu; use "
                       "'structure: paired'",
                       FIELD_DENSE_LIMIT, size);
    return STATUS_OK;
}

enum status sampler_settings_read(struct sampler_settings *settings, struct config *config,
                                  const struct space *space, struct error *error)
{
    static const char *const methods[] = {"magnetic", "canonical", "langevin", "metropolis", NULL};
    *settings = (struct sampler_settings){.strength = NAN, .candidates = 1};
    int method = 0;
    TRY(config_choice(config, "sampler.method", methods, &method, error));
    settings->method = (enum method)method;
    TRY(read_step_size(settings, config, error));
    TRY(read_steps(settings, config, error));
    TRY(read_metric(settings, config, space, error));

    /* Read under every method, so that one config serves to compare them. */
    TRY(read_magnetic(settings, config, space->size, error));
    if (settings->method != METHOD_MAGNETIC) {
        free(settings->matrix.values);
        settings->matrix = (struct matrix){0};
        settings->structure = FIELD_NONE;
        settings->strength = 0;
        settings->candidates = 1;
        settings->adds_langevin_step = false;
    }
    return STATUS_OK;
}

void sampler_settings_free(struct sampler_settings *settings)
{
    free(settings->matrix.values);
    free(settings->scales.values);
    settings->matrix = settings->scales = (struct matrix){0};
}

double sampler_settings_scale(const struct sampler_settings *settings, size_t block)
{
    return settings->scales.values ? settings->scales.values[block] : 1;
}

enum status sampler_settings_field(const struct sampler_settings *settings, size_t size,
                                   uint64_t seed, size_t ladder, size_t rung, size_t candidate,
                                   struct field *field, struct error *error)
{
    struct random random = random_stream(seed, RANDOM_FIELD, ladder, rung, candidate);
    if (settings->structure == FIELD_NONE) {
        *field = field_none(size);
        return STATUS_OK;
    }
    if (settings->matrix.values)
        return field_from_matrix(field, size, settings->matrix.values, error);
    if (settings->structure == FIELD_PAIRED)
        return field_paired(field, size, &random, error);
    return field_dense(field, size, &random, error);
}
