#include "models/eigenmodel/outputs/fit.h"

#include "base/memory.h"
#include "models/eigenmodel/outputs/replicates.h"

#include <stdio.h>
#include <stdlib.h>

#define SIMULATED_PAIRS 1e7
enum {
    MOST_QUICK_NODES = 5000
};

/* The last count the edges whose ends share 0, 1, 2, 3-4, 5-8 ... partners. */
enum network_statistic {
    EDGES,
    DEGREE_SD,
    TRANSITIVITY,
    MEAN_SHARED,
    SHARED,
    STATISTICS = SHARED + 16,
};

struct measurements {
    size_t networks; /* the observed one, and then the replicates */
    double *values;  /* a row of those for each statistic */
};

static size_t bin_of(size_t shared)
{
    size_t bin = shared > 0;
    for (size_t top = 1; top < shared && SHARED + bin + 1 < STATISTICS; top *= 2)
        bin++;
    return bin;
}

static void add_edge(void *context, size_t shared)
{
    double *values = context;
    values[EDGES]++;
    values[MEAN_SHARED] += (double)shared;
    values[SHARED + bin_of(shared)]++;
}

static void measure(void *context, size_t number, const struct graph *graph)
{
    const struct measurements *self = context;
    double values[STATISTICS] = {0}, squares = 0;
    graph_count_shared(graph, add_edge, values);
    for (size_t i = 0; i < graph->nodes; i++)
        squares += (double)graph->rows[i].degree * graph->rows[i].degree;
    const double n = (double)graph->nodes, mean = 2 * values[EDGES] / n;
    const double paths = squares / 2 - values[EDGES];
    values[DEGREE_SD] = sqrt(fmax(squares / n - mean * mean, 0));
    values[TRANSITIVITY] = values[MEAN_SHARED] / fmax(paths, 1);
    values[MEAN_SHARED] /= fmax(values[EDGES], 1);
    for (size_t s = 0; s < STATISTICS; s++)
        self->values[s * self->networks + number] = values[s];
}

static struct fit_check compare(size_t statistic, double observed, double *values, size_t count)
{
    static const char *const names[] = {"edges", "degree_sd", "transitivity",
                                        "mean_shared_partners"};
    const struct quantiles of = replicates_quantiles(values, count);
    struct fit_check check = {
        .observed = observed, .q5 = of.q5, .median = of.median, .q95 = of.q95};
    for (size_t k = 0; k < count; k++)
        check.above += ((values[k] > observed) + (values[k] >= observed)) / (2 * (double)count);
    if (statistic < SHARED)
        snprintf(check.name, sizeof check.name, "%s", names[statistic]);
    else if (statistic <= SHARED + 2)
        snprintf(check.name, sizeof check.name, "shared_partners[%zu]", statistic - SHARED);
    else
        snprintf(check.name, sizeof check.name, "shared_partners[%d-%d]",
                 (1 << (statistic - SHARED - 2)) + 1, 1 << (statistic - SHARED - 1));
    return check;
}

static enum status check(struct fit *fit, struct latent_model *model, struct error *error)
{
    TRY(latent_model_read_ties(model, error));
    fit->replicates = replicates_afford(model, SIMULATED_PAIRS);
    const size_t networks = fit->replicates + 1;
    struct measurements all = {networks, doubles_allocate(STATISTICS * networks)};
    const enum status status =
        all.values ? replicates_visit(model, measure, &all, error) : OUT_OF_MEMORY(error);
    for (size_t s = 0; status == STATUS_OK && s < STATISTICS; s++) {
        double *row = all.values + s * networks;
        const struct fit_check one = compare(s, row[0], row + 1, fit->replicates);
        if (s < SHARED || one.observed > 0 || one.q95 > 0)
            fit->items[fit->count++] = one;
    }
    free(all.values);
    return status;
}

static enum status check_up_to(size_t most_nodes, struct fit *fit, const struct pool *pool,
                               size_t thin, struct error *error)
{
    *fit = (struct fit){0};
    struct latent_model model;
    enum status status = latent_model_create(&model, pool, thin, "the fit", error);
    if (status == STATUS_OK && model.design.at.nodes <= most_nodes)
        status = check(fit, &model, error);
    latent_model_free(&model);
    return status;
}

enum status fit_of_network(struct fit *fit, const struct pool *pool, size_t thin,
                           struct error *error)
{
    return check_up_to(SIZE_MAX, fit, pool, thin, error);
}

enum status fit_if_quick(struct fit *fit, const struct pool *pool, struct error *error)
{
    *fit = (struct fit){0};
    return trace_file_has(pool->first, ".", "observed_data")
               ? check_up_to(MOST_QUICK_NODES, fit, pool, 1, error)
               : STATUS_OK;
}
