#include "models/eigenmodel/outputs/tables.h"

#include "console/csv.h"
#include "models/eigenmodel/outputs/degrees.h"
#include "models/eigenmodel/outputs/fit.h"
#include "models/eigenmodel/outputs/links.h"
#include "models/eigenmodel/outputs/positions.h"

#include <math.h>
#include <stdio.h>

static void print_number(double value)
{
    printf(isnan(value) ? ",NA" : ",%.6g", value);
}

static bool print_link(const struct latent_model *model, const struct link *link)
{
    csv_print_text(model->names.items[link->node]);
    putchar(',');
    csv_print_text(model->names.items[link->other_node]);
    printf(link->observed < 0 ? ",NA" : ",%d", link->observed);
    print_number(link->probability);
    if (model->design.at.gap_count)
        print_number(link->mean_level);
    putchar('\n');
    return !ferror(stdout);
}

static enum status print_links(struct latent_model *model, const struct export_options *options,
                               bool are_predictions, struct error *error)
{
    TRY(latent_model_read_ties(model, error));
    printf("node,other_node,observed,probability%s\n",
           model->design.at.gap_count ? ",mean_level" : "");
    return are_predictions ? links_list_likeliest(model, options->top, print_link, error)
                           : links_list_all(model, print_link, error);
}

static enum status export_links(const struct pool *pool, const struct export_options *options,
                                bool are_predictions, struct error *error)
{
    struct latent_model model;
    enum status status = latent_model_create(&model, pool, options->thin,
                                             are_predictions ? "predictions" : "pairs", error);
    if (status == STATUS_OK)
        status = print_links(&model, options, are_predictions, error);
    latent_model_free(&model);
    return status;
}

enum status export_pairs(const struct pool *pool, const struct export_options *options,
                         struct error *error)
{
    return export_links(pool, options, false, error);
}

enum status export_predictions(const struct pool *pool, const struct export_options *options,
                               struct error *error)
{
    return export_links(pool, options, true, error);
}

static void print_edges(const struct latent_model *model)
{
    const struct tie_rows *ties = &model->rows;
    puts("node,other_node,observed");
    for (size_t i = 0; i < ties->nodes; i++)
        for (size_t k = tie_rows_seek(ties, i, i); k < ties->starts[i + 1]; k++)
            if (ties->levels[k] > 0) {
                csv_print_text(model->names.items[i]);
                putchar(',');
                csv_print_text(model->names.items[ties->partners[k]]);
                printf(",%d\n", ties->levels[k]);
            }
}

enum status export_edges(const struct pool *pool, const struct export_options *options,
                         struct error *error)
{
    struct latent_model model;
    enum status status = latent_model_create(&model, pool, options->thin, "edges", error);
    if (status == STATUS_OK)
        status = latent_model_read_ties(&model, error);
    if (status == STATUS_OK)
        print_edges(&model);
    latent_model_free(&model);
    return status;
}

static void print_degrees(const struct degrees *degrees, const struct latent_model *model)
{
    puts("node,observed,q5,median,q95,ranked_q5,ranked_median,ranked_q95,networks");
    for (size_t place = 0; place < model->design.at.nodes; place++) {
        const struct degree_check *of = &degrees->items[place];
        csv_print_text(model->names.items[of->node]);
        printf(",%zu,%.0f,%.0f,%.0f,%.0f,%.0f,%.0f,%zu\n", of->observed, of->own.q5, of->own.median,
               of->own.q95, of->ranked.q5, of->ranked.median, of->ranked.q95, degrees->replicates);
    }
}

enum status export_degrees(const struct pool *pool, const struct export_options *options,
                           struct error *error)
{
    struct latent_model model;
    struct degrees degrees = {0};
    enum status status = latent_model_create(&model, pool, options->thin, "degrees", error);
    if (status == STATUS_OK)
        status = latent_model_read_ties(&model, error);
    if (status == STATUS_OK)
        status = degrees_create(&degrees, &model, error);
    bar_clear(&model.bar);
    if (status == STATUS_OK)
        print_degrees(&degrees, &model);
    degrees_free(&degrees);
    latent_model_free(&model);
    return status;
}

static void print_positions(const struct positions *positions, const struct latent_model *model)
{
    if (positions->draws < positions->draws_seen)
        fprintf(stderr,
                "note: the positions are from the %zu of %zu draws with the commonest number of "
                "positive eigenvalues, %zu\n",
                positions->draws, positions->draws_seen, positions->positives);
    puts("node,factor,sign,mean,sd");
    for (size_t node = 0, i = 0; node < model->design.at.nodes; node++)
        for (size_t factor = 0; factor < model->design.at.factors; factor++, i++) {
            csv_print_text(model->names.items[node]);
            printf(",%zu,%d,%.6g,", factor, factor < positions->positives ? 1 : -1,
                   positions->mean[i]);
            printf(isnan(positions->sd[i]) ? "NA\n" : "%.6g\n", positions->sd[i]);
        }
}

enum status export_positions(const struct pool *pool, const struct export_options *options,
                             struct error *error)
{
    struct latent_model model;
    struct positions positions = {0};
    enum status status = latent_model_create(&model, pool, options->thin, "positions", error);
    if (status == STATUS_OK)
        status = positions_create(&positions, &model, error);
    bar_clear(&model.bar);
    if (status == STATUS_OK)
        print_positions(&positions, &model);
    positions_free(&positions);
    latent_model_free(&model);
    return status;
}

enum status export_fit(const struct pool *pool, const struct export_options *options,
                       struct error *error)
{
    struct fit fit;
    TRY(fit_of_network(&fit, pool, options->thin, error));
    puts("statistic,observed,q5,median,q95,above");
    for (const struct fit_check *check = fit.items; check < fit.items + fit.count; check++)
        printf("%s,%.6g,%.6g,%.6g,%.6g,%.6g\n", check->name, check->observed, check->q5,
               check->median, check->q95, check->above);
    return STATUS_OK;
}
