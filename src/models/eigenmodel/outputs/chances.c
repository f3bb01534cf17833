#include "models/eigenmodel/outputs/chances.h"

#include "base/vector.h"

#include <stdalign.h>

/* Pairs at a time, which stay in the first cache. */
enum {
    STRIP = 512
};

static void add_covariates(const struct design *design, const double *parameters,
                           struct pair_row row, double *eta)
{
    const struct state_layout *at = &design->at;
    for (size_t p = 0; p < at->coefficient_count; p++) {
        const struct covariate covariate = design->covariates[p];
        const double coefficient = parameters[at->coefficients + p];
        for (size_t k = 0; k < row.count; k++)
            eta[k] += coefficient *
                      covariate_at(&covariate, at->nodes, row.node, pair_row_other(&row, k));
    }
}

void chances_add(const struct latent_model *model, const double *parameters, struct pair_row row,
                 double *edges, double *higher)
{
    const struct state_layout *at = &model->design.at;
    alignas(64) double eta[STRIP];
    for (size_t done = 0; done < row.count; done += STRIP) {
        const size_t count = row.count - done < STRIP ? row.count - done : STRIP;
        const struct pair_row strip = {row.node, row.others, row.first + done, count};
        model->kernel->predict(at, parameters, strip, eta);
        add_covariates(&model->design, parameters, strip, eta);
        model->kernel->add_cdfs(&model->cdf, count, eta, 0, edges + done);
        double threshold = 0;
        for (size_t gap = 0; higher && gap < at->gap_count; gap++) {
            threshold += parameters[at->gaps + gap];
            model->kernel->add_cdfs(&model->cdf, count, eta, threshold, higher + done);
        }
    }
}

struct averaging {
    const struct latent_model *model;
    const struct band *band;
};

static void add_draw(void *context, const struct latent_draw *draw)
{
    const struct averaging *self = context;
    const struct band *band = self->band;
    for (size_t r = 0, done = 0; r < band->row_count; done += band->rows[r++].count)
        chances_add(self->model, draw->parameters, band->rows[r], band->edges + done,
                    band->higher ? band->higher + done : NULL);
}

enum status band_average(struct band *band, struct latent_model *model, double share,
                         struct error *error)
{
    vector_clear(band->pairs, band->edges);
    if (band->higher)
        vector_clear(band->pairs, band->higher);
    TRY(latent_model_visit(model, share, add_draw, &(struct averaging){model, band}, error));
    const double weight = 1 / (double)latent_model_draws(model);
    vector_scale(band->pairs, weight, band->edges);
    if (band->higher)
        vector_scale(band->pairs, weight, band->higher);
    return STATUS_OK;
}
