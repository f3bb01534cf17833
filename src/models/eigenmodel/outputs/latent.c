#include "models/eigenmodel/outputs/latent.h"

#include "base/memory.h"

enum status latent_model_create(struct latent_model *model, const struct pool *pool, size_t thin,
                                struct error *error)
{
    *model = (struct latent_model){.pool = pool, .thin = thin};
    struct trace_array u;
    enum status status = trace_array_open(&u, pool->first, "posterior", "U", error);
    if (status == STATUS_OK && u.axis_count != 4)
        status = TRACE_DAMAGED(&u, error);
    if (status == STATUS_OK)
        status = trace_labels_read(&model->names, &u, 2, error);
    model->nodes = u.shape[2];
    model->factors = u.shape[3];
    trace_array_close(&u);
    return status;
}

void latent_model_free(struct latent_model *model)
{
    trace_labels_free(&model->names);
}

static enum status visit_chain(const struct latent_model *model, struct pooled_chain chain,
                               struct trace_array *arrays,
                               void (*visit)(void *, const struct latent_draw *), void *context,
                               struct error *error)
{
    const struct trace_file *file = chain.file;
    TRY(trace_array_open_draws(&arrays[0], file, "posterior", "U", model->nodes * model->factors,
                               error));
    TRY(trace_array_open_draws(&arrays[1], file, "posterior", "eigenvalues", model->factors,
                               error));
    TRY(trace_array_open_draws(&arrays[2], file, "posterior", "intercept", 1, error));
    for (size_t draw = 0; draw < file->draws; draw += model->thin) {
        const double *rows[3];
        for (size_t i = 0; i < COUNT_OF(rows); i++)
            TRY(trace_array_row(&arrays[i], chain.index, draw, &rows[i], error));
        visit(context, &(struct latent_draw){rows[0], rows[1], *rows[2]});
    }
    return STATUS_OK;
}

enum status latent_model_visit(const struct latent_model *model,
                               void (*visit)(void *context, const struct latent_draw *draw),
                               void *context, struct error *error)
{
    enum status status = STATUS_OK;
    for (size_t chain = 0; status == STATUS_OK && chain < model->pool->chain_count; chain++) {
        struct trace_array arrays[3] = {0};
        status = visit_chain(model, model->pool->chains[chain], arrays, visit, context, error);
        for (size_t i = 0; i < COUNT_OF(arrays); i++)
            trace_array_close(&arrays[i]);
    }
    return status;
}

enum status latent_model_network(const struct latent_model *model, int8_t *codes,
                                 struct error *error)
{
    struct trace_array array;
    enum status status =
        trace_array_open(&array, model->pool->first, "observed_data", "network", error);
    if (status == STATUS_OK &&
        (array.axis_count != 2 || array.shape[0] != model->nodes || array.shape[1] != model->nodes))
        status = TRACE_DAMAGED(&array, error);
    if (status == STATUS_OK)
        status = trace_array_codes(&array, codes, error);
    trace_array_close(&array);
    return status;
}

size_t latent_signature(const double *eigenvalues, size_t factors)
{
    size_t positives = 0;
    for (size_t k = 0; k < factors; k++)
        positives += eigenvalues[k] > 0;
    return positives;
}
