/* Runs a user's model: its life cycle, and the calls that the sampler makes. */
#include "models/plugin/host.h"

#include "manifold/implicit.h"
#include "model/equations.h"
#include "models/builtin.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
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

static bool is_conditioned(const struct host_block *block)
{
    return block->declared.manifold == MMHMC_IMPLICIT && block->declared.density == MMHMC_AMBIENT;
}

/* The co-area factor belongs to the prior, so that every rung has all of it. */
static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct host *host = model->data;
    double value = evaluate(model, host->descriptor->log_prior, q, gradient);
    for (const struct host_block *node = host->blocks; node; node = node->next) {
        if (!is_conditioned(node))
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
};

static double draw_uniform(struct mmhmc_random *calls)
{
    return random_uniform(((struct host_random *)calls)->stream);
}

static double draw_normal(struct mmhmc_random *calls)
{
    return random_normal(((struct host_random *)calls)->stream);
}

static void draw_with(const struct model *model,
                      void (*function)(void *data, struct mmhmc_random *random, double *q),
                      struct random *stream, double *q)
{
    const struct host *host = model->data;
    struct host_random random = {{draw_uniform, draw_normal}, stream};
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

static void choose_functions(struct model *model, struct host *host)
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

static void describe(struct model *model, const struct host *host)
{
    static const char *const priors[] = {
        [PRIOR_IMPROPER] = "a prior that is not declared proper",
        [PRIOR_PROPER] = "a proper prior",
        [PRIOR_NORMALISED] = "a normalised prior",
    };
    struct text *text = &model->description;
    text_append_printable(text, host->descriptor->name ? host->descriptor->name : "unnamed");
    text_append(text, ", a user's model with %s\n", priors[model->prior]);
    for (const struct host_array *input = host->inputs; input; input = input->next) {
        const struct variable *data = &input->variable;
        text_append(text, "%s: %zu", data->name, data->axes[0].length);
        if (data->axis_count == 2)
            text_append(text, " x %zu", data->axes[1].length);
        text_append(text, " number%s\n", variable_size(data) == 1 ? "" : "s");
    }
    for (const struct host_block *node = host->blocks; node; node = node->next)
        if (node->declared.manifold == MMHMC_IMPLICIT)
            text_append(text, "the density of %s is %s\n", model->space.blocks[node->index].name,
                        is_conditioned(node) ? "ambient, conditioned on its constraints"
                                             : "by surface area");
}

enum status host_create(struct model *model, struct config *config, struct error *error)
{
    struct host *host = model->data;
    const struct mmhmc_model *descriptor = host->descriptor;
    if (descriptor->version != MMHMC_MODEL_VERSION)
        return BAD_INPUT(error,
                         "the model has interface version %d, but this mmhmc reads version %d: set "
                         ".version = MMHMC_MODEL_VERSION, and rebuild it with this release's "
                         "mmhmc/model.h",
                         descriptor->version, MMHMC_MODEL_VERSION);
    if (!descriptor->create)
        return BAD_INPUT(error, "the model has no create function");
    struct host_setup setup = {.model = model, .config = config, .error = error};
    host_offer_keys(&setup.calls);
    host_offer_declarations(&setup.calls);
    host->was_created = true;
    const int result = descriptor->create(&setup.calls, &host->data);
    TRY(setup.status);
    if (result != 0)
        return FAILED(error, "the model's create returned %d, and gave no reason", result);
    TRY(host_finish_declarations(&setup));
    choose_functions(model, host);
    describe(model, host);
    /* A wrong gradient only slows a chain, but a wrong Jacobian biases it: so no run skips this. */
    return equations_test(model, error);
}

static void free_arrays(struct host_array *array)
{
    while (array) {
        struct host_array *next = array->next;
        free(array->values);
        free(array);
        array = next;
    }
}

void host_destroy(struct model *model)
{
    struct host *host = model->data;
    if (!host)
        return;
    if (host->was_created && host->descriptor->destroy)
        host->descriptor->destroy(host->data);
    while (host->blocks) {
        struct host_block *next = host->blocks->next;
        free(host->blocks);
        host->blocks = next;
    }
    free_arrays(host->outputs);
    free_arrays(host->inputs);
    free(host->variables);
    free(host->observed);
    if (host->library)
        dlclose(host->library);
    free(host);
}
