#include "models/plugin/callbacks.h"

#include "manifold/implicit.h"
#include "models/builtin.h"

#include <math.h>
#include <string.h>

static double evaluate(const struct model *model,
                       double (*function)(void *data, const double *q, double *gradient),
                       const double *q, double *gradient)
{
    const struct host *host = model->data;
    if (gradient)
        memset(gradient, 0, model->space.size * sizeof *gradient);
    return function ? function(host->data, q, gradient) : 0;
}

/* The co-area factor belongs to the prior, so that every rung has all of it. */
static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct host *host = model->data;
    double value = evaluate(model, host->descriptor->log_prior, q, gradient);
    for (const struct host_block *node = host->blocks; node; node = node->next) {
        if (!host_is_conditioned(node))
            continue;
        const struct block *block = &model->space.blocks[node->index];
        value -= implicit_log_stretch(&block->manifold, q + block->offset);
        if (gradient)
            implicit_subtract_stretch_gradient(&block->manifold, q + block->offset,
                                               gradient + block->offset);
    }
    return value;
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct host *host = model->data;
    return evaluate(model, host->descriptor->log_likelihood, q, NULL);
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct host *host = model->data;
    evaluate(model, host->descriptor->log_likelihood, q, gradient);
}

static void write_blocks(const struct model *model, const double *q, double *values)
{
    for (size_t b = 0; b < model->space.count; b++) {
        const struct block *block = &model->space.blocks[b];
        const size_t rows = block->manifold.rows, columns = block->manifold.size / rows;
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++)
                values[block->offset + i * columns + j] = q[block->offset + j * rows + i];
    }
}

/* An output that the model forgets is NaN, and not a number left from another draw. */
static void write_outputs(const struct model *model, const double *q, double *values)
{
    const struct host *host = model->data;
    for (size_t i = model_value_count(model); i > 0; i--)
        values[i - 1] = NAN;
    host->descriptor->write_outputs(host->data, q, values);
}

struct host_random {
    struct mmhmc_random calls;
    struct random *stream;
    const struct space *space;
};

static double draw_uniform(struct mmhmc_random *calls)
{
    return random_uniform(((struct host_random *)calls)->stream);
}

static double draw_normal(struct mmhmc_random *calls)
{
    return random_normal(((struct host_random *)calls)->stream);
}

static double draw_gamma(struct mmhmc_random *calls, double shape)
{
    const bool is_valid = shape > 0 && isfinite(shape);
    return is_valid ? random_gamma(((struct host_random *)calls)->stream, shape) : NAN;
}

static void draw_uniform_blocks(struct mmhmc_random *calls, double *q)
{
    const struct host_random *random = (struct host_random *)calls;
    const struct space *space = random->space;
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->draw_uniform)
            b->manifold.type->draw_uniform(&b->manifold, random->stream, q + b->offset);
}

static void draw_with(const struct model *model,
                      void (*function)(void *data, struct mmhmc_random *random, double *q),
                      struct random *stream, double *q)
{
    const struct host *host = model->data;
    struct host_random random = {
        {draw_uniform, draw_normal, draw_gamma, draw_uniform_blocks}, stream, &model->space};
    memset(q, 0, model->space.size * sizeof *q);
    function(host->data, &random.calls, q);
}

static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct host *host = model->data;
    draw_with(model, host->descriptor->draw_prior, random, q);
}

static enum status start(const struct model *model, struct random *random, double *q,
                         struct error *error)
{
    (void)error;
    const struct host *host = model->data;
    draw_with(model, host->descriptor->start, random, q);
    return STATUS_OK;
}

void host_choose_functions(struct model *model, struct host *host)
{
    const struct mmhmc_model *descriptor = host->descriptor;
    host->type = (struct model_type){
        .name = model->type->name,
        .destroy = host_destroy,
        .log_prior = log_prior,
        .log_likelihood = log_likelihood,
        .likelihood_gradient = likelihood_gradient,
        .write_variables = host->saves_blocks ? write_blocks : write_outputs,
        .draw_prior = descriptor->draw_prior ? draw_prior : NULL,
        .start = descriptor->start ? start : NULL,
    };
    bool is_uniform = !descriptor->log_prior;
    for (size_t b = 0; b < model->space.count; b++)
        is_uniform = is_uniform && model->space.blocks[b].manifold.type->draw_uniform;
    if (is_uniform)
        host->type.draw_prior = builtin_uniform_draw;
    model->type = &host->type;
}
