#include "models/eigenmodel/outputs/latent.h"

#include "base/memory.h"
#include "base/vector.h"
#include "input/bounds.h"
#include "models/eigenmodel/stored_ties.h"
#include "models/eigenmodel/variables.h"
#include "trace/record_layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A term's name begins with its kind. False if the array fits no kind. */
static bool find_kind(const struct trace_array *array, const char *name, enum covariate_kind *kind)
{
    *kind = COVARIATE_OF_PAIRS;
    for (size_t k = 0; array->axis_count == 1 && term_names[k]; k++)
        if (strncmp(name, term_names[k], strlen(term_names[k])) == 0)
            *kind = (enum covariate_kind)k;
    return *kind != COVARIATE_OF_PAIRS ||
           (array->axis_count == 2 && array->shape[0] == array->shape[1]);
}

static enum status read_covariate(struct stored_covariates *self, size_t p,
                                  const struct trace_array *array, struct error *error)
{
    struct covariate *covariate = &self->items[p];
    if (array->shape[0] > MAX_NODES || !find_kind(array, self->names.items[p], &covariate->kind))
        return TRACE_DAMAGED(array, error);
    self->sizes[p] = covariate_size(covariate, array->shape[0]);
    covariate->values = doubles_allocate(self->sizes[p]);
    return covariate->values ? trace_array_reals(array, covariate->values, error)
                             : OUT_OF_MEMORY(error);
}

enum status stored_covariates_read(struct stored_covariates *covariates,
                                   const struct trace_file *file, struct error *error)
{
    *covariates = (struct stored_covariates){0};
    if (!trace_file_has(file, "posterior", "coefficients"))
        return STATUS_OK;
    struct trace_array array;
    enum status status = trace_array_open(&array, file, "posterior", "coefficients", error);
    if (status == STATUS_OK && (array.axis_count != 3 || array.width > MOST_COVARIATES))
        status = TRACE_DAMAGED(&array, error);
    if (status == STATUS_OK)
        status = trace_labels_read(&covariates->names, &array, 2, error);
    trace_array_close(&array);
    for (size_t p = 0; status == STATUS_OK && p < covariates->names.count; p++) {
        char name[32];
        snprintf(name, sizeof name, COVARIATE_DATASET, p);
        status = trace_array_open(&array, file, "observed_data", name, error);
        if (status == STATUS_OK)
            status = read_covariate(covariates, p, &array, error);
        trace_array_close(&array);
    }
    return status;
}

void stored_covariates_free(struct stored_covariates *covariates)
{
    for (size_t p = 0; p < MOST_COVARIATES; p++)
        free(covariates->items[p].values);
    trace_labels_free(&covariates->names);
    *covariates = (struct stored_covariates){0};
}

static enum status read_nodes(struct latent_model *model, size_t *factors, struct error *error)
{
    const struct trace_file *file = model->pool->first;
    *factors = 0;
    if (!trace_file_has(file, "posterior", "eigenvalues"))
        return stored_ties_read_names(&model->names, file, error);
    struct trace_array array;
    enum status status = trace_array_open(&array, file, trace_file_group_of(file, "U"), "U", error);
    if (status == STATUS_OK && array.axis_count != 4)
        status = TRACE_DAMAGED(&array, error);
    if (status == STATUS_OK)
        status = trace_labels_read(&model->names, &array, 2, error);
    *factors = array.shape[3];
    trace_array_close(&array);
    return status;
}

static enum status count_gaps(const struct trace_file *file, size_t *gaps, struct error *error)
{
    if (!trace_file_has(file, "posterior", "thresholds"))
        return STATUS_OK;
    struct trace_array array;
    enum status status = trace_array_open(&array, file, "posterior", "thresholds", error);
    *gaps = array.width;
    if (status == STATUS_OK && *gaps > MAX_LEVELS - 2)
        status = TRACE_DAMAGED(&array, error);
    trace_array_close(&array);
    return status;
}

enum status latent_model_create(struct latent_model *model, const struct pool *pool, size_t thin,
                                const char *task, struct error *error)
{
    *model = (struct latent_model){.pool = pool, .thin = thin, .task = task};
    bar_open(&model->bar);
    enum simd_path path;
    TRY(simd_choose(&path, error));
    model->kernel = pair_kernel_for(path);
    model->cdf = cdf_polynomials_fit();
    const struct trace_file *file = pool->first;
    struct stored_covariates *covariates = &model->covariates;
    struct extensions extensions = {.has_node_effects =
                                        trace_file_has(file, "posterior", "node_effects")};
    size_t factors;
    TRY(read_nodes(model, &factors, error));
    TRY(count_gaps(file, &extensions.gaps, error));
    TRY(stored_covariates_read(covariates, file, error));
    extensions.coefficients = covariates->names.count;
    for (size_t p = 0; p < extensions.coefficients; p++)
        if (covariates->sizes[p] != covariate_size(&covariates->items[p], model->names.count))
            return BAD_INPUT(error, "%s: /observed_data/" COVARIATE_DATASET " is damaged",
                             file->name, p);
    model->design =
        (struct design){.at = state_layout_with(model->names.count, factors, extensions),
                        .covariates = covariates->items};
    return STATUS_OK;
}

void latent_model_free(struct latent_model *model)
{
    trace_labels_free(&model->names);
    stored_covariates_free(&model->covariates);
    bar_clear(&model->bar);
    tie_rows_free(&model->rows);
}

enum status latent_model_read_ties(struct latent_model *model, struct error *error)
{
    model->design.rows = &model->rows;
    return stored_ties_read_network(&model->rows, model->pool->first, &model->design.at, error);
}

/* Between the visited draws of a file, each of which must have U. */
static size_t step_in(const struct latent_model *model, const struct trace_file *file)
{
    const size_t thin = model->thin < file->draws ? model->thin : file->draws;
    return kept_count(thin, file->stride) * file->stride;
}

size_t latent_model_draws(const struct latent_model *model)
{
    size_t draws = 0;
    for (size_t chain = 0; chain < model->pool->chain_count; chain++) {
        const struct trace_file *file = model->pool->chains[chain].file;
        draws += kept_count(file->draws, step_in(model, file));
    }
    return draws;
}

void latent_model_thin_to(struct latent_model *model, size_t draws)
{
    double all = 0;
    for (size_t chain = 0; chain < model->pool->chain_count; chain++)
        all += (double)model->pool->chains[chain].file->draws;
    const double stride = (double)model->pool->first->stride;
    model->thin = (size_t)(stride * fmax(1, round(all / stride / (double)draws)));
}

/* A variable of the file, and where it goes among the parameters. */
struct part {
    const char *name;
    size_t offset, size;
    struct trace_array array;
};

static void lay_out(const struct state_layout *at, const double *u, double *parameters)
{
    for (size_t i = 0; i < at->nodes; i++)
        for (size_t r = 0; r < at->factors; r++)
            parameters[state_column(at, r) + i] = u[i * at->factors + r];
    for (size_t k = at->gap_count; k-- > 1;)
        parameters[at->gaps + k] -= parameters[at->gaps + k - 1];
}

/* `values` has room for the parameters, and then for U by rows. */
static enum status visit_chain(struct latent_model *model, struct pooled_chain chain,
                               double share_of_draw, double *values,
                               void (*visit)(void *, const struct latent_draw *), void *context,
                               struct error *error)
{
    const struct state_layout *at = &model->design.at;
    struct part parts[] = {
        {"U", at->size, at->nodes * at->factors, {0}},
        {"eigenvalues", at->eigenvalues, at->factors, {0}},
        {"intercept", at->intercept, 1, {0}},
        {"coefficients", at->coefficients, at->coefficient_count, {0}},
        {"thresholds", at->gaps, at->gap_count, {0}},
        {"node_effects", at->locals, at->local_count, {0}},
    };
    struct part *const end = parts + COUNT_OF(parts);
    enum status status = STATUS_OK;
    for (struct part *part = parts; status == STATUS_OK && part < end; part++)
        if (part->size)
            status = trace_array_open_draws(&part->array, chain.file,
                                            trace_file_group_of(chain.file, part->name), part->name,
                                            part->size, error);
    const size_t step = step_in(model, chain.file);
    for (size_t draw = 0; status == STATUS_OK && draw < chain.file->draws; draw += step) {
        for (struct part *part = parts; status == STATUS_OK && part < end; part++) {
            const double *row;
            if (part->size == 0)
                continue;
            status =
                trace_array_row(&part->array, chain.index, draw / part->array.stride, &row, error);
            if (status == STATUS_OK)
                vector_copy(part->size, row, values + part->offset);
        }
        lay_out(at, values + at->size, values);
        bar_update(&model->bar, fmin(model->progress, 1), model->task);
        model->progress += share_of_draw;
        if (status == STATUS_OK)
            visit(context,
                  &(struct latent_draw){values + at->size, values + at->eigenvalues, values});
    }
    for (struct part *part = parts; part < end; part++)
        trace_array_close(&part->array);
    return status;
}

enum status latent_model_visit(struct latent_model *model, double share,
                               void (*visit)(void *context, const struct latent_draw *draw),
                               void *context, struct error *error)
{
    double *values = doubles_allocate(2 * model->design.at.size);
    const double share_of_draw = share / (double)latent_model_draws(model);
    enum status status = values ? STATUS_OK : OUT_OF_MEMORY(error);
    for (size_t chain = 0; status == STATUS_OK && chain < model->pool->chain_count; chain++)
        status = visit_chain(model, model->pool->chains[chain], share_of_draw, values, visit,
                             context, error);
    free(values);
    return status;
}

size_t latent_signature(const double *eigenvalues, size_t factors)
{
    size_t positives = 0;
    for (size_t k = 0; k < factors; k++)
        positives += eigenvalues[k] > 0;
    return positives;
}
