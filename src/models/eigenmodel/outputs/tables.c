#include "models/eigenmodel/outputs/tables.h"

#include "console/csv.h"
#include "models/eigenmodel/outputs/fit.h"
#include "models/eigenmodel/outputs/links.h"
#include "models/eigenmodel/outputs/positions.h"

#include <math.h>
#include <stdio.h>

static void print_number(double value)
{
    printf(isnan(value) ? ",NA" : ",%.6g", value);
}

static void print_links(const struct links *links, const struct latent_model *model)
{
    const bool has_levels = model->design.at.gap_count > 0;
    printf("node,other_node,observed,probability%s\n", has_levels ? ",mean_level" : "");
    for (const struct link *link = links->items; link < links->items + links->count; link++) {
        csv_print_text(model->names.items[link->node]);
        putchar(',');
        csv_print_text(model->names.items[link->other_node]);
        printf(link->observed < 0 ? ",NA" : ",%d", link->observed);
        print_number(link->probability);
        if (has_levels)
            print_number(link->mean_level);
        putchar('\n');
    }
}

static enum status export_links(const struct pool *pool, const struct export_options *options,
                                bool are_predictions, struct error *error)
{
    struct latent_model model;
    struct links links = {0};
    enum status status = latent_model_create(&model, pool, options->thin, error);
    if (status == STATUS_OK)
        status = latent_model_read_ties(&model, error);
    if (status == STATUS_OK)
        status = links_create(&links, &model, error);
    if (status == STATUS_OK && are_predictions)
        links_keep_predictions(&links, options->top);
    if (status == STATUS_OK)
        print_links(&links, &model);
    links_free(&links);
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
    enum status status = latent_model_create(&model, pool, options->thin, error);
    if (status == STATUS_OK)
        status = positions_create(&positions, &model, error);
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
