#include "models/builtin.h"

#include <string.h>

enum status builtin_read_vector(struct config *config, const char *key, struct matrix *vector,
                                struct error *error)
{
    TRY(config_require(config, key, error));
    return config_vector(config, key, vector, error);
}

enum status builtin_read_square(struct config *config, const char *key, size_t order,
                                const char *reason, struct matrix *matrix, struct error *error)
{
    TRY(config_require(config, key, error));
    TRY(config_matrix(config, key, matrix, error));
    if (matrix->rows != order || matrix->columns != order)
        return BAD_KEY(config, key, error, "is %zu x %zu, but must be %zu x %zu to match %s",
                       matrix->rows, matrix->columns, order, order, reason);
    return STATUS_OK;
}

struct variable builtin_vector(const char *name, struct axis axis)
{
    return (struct variable){.name = name, .axis_count = 1, .axes = {axis}};
}

struct variable builtin_matrix(const char *name, struct axis rows, struct axis columns)
{
    return (struct variable){.name = name, .axis_count = 2, .axes = {rows, columns}};
}

double builtin_uniform_log_prior(const struct model *model, const double *q, double *gradient)
{
    if (gradient)
        builtin_no_gradient(model, q, gradient);
    return 0;
}

void builtin_uniform_draw(const struct model *model, struct random *random, double *q)
{
    (void)space_draw(&model->space, random, q); /* only a projection can fail */
}

double builtin_no_likelihood(const struct model *model, const double *q)
{
    (void)model;
    (void)q;
    return 0;
}

void builtin_no_gradient(const struct model *model, const double *q, double *gradient)
{
    (void)q;
    memset(gradient, 0, model->space.size * sizeof *gradient);
}
