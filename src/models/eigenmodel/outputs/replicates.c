#include "models/eigenmodel/outputs/replicates.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/vector.h"
#include "models/eigenmodel/outputs/chances.h"

#include <stdlib.h>

enum {
    FEWEST_REPLICATES = 20,
    MOST_REPLICATES = 400,
    MOST_TOSSED_NODES = 1000, /* up to here each pair gets a random number of its own */
    LEAP = 64,
};

struct replication {
    const struct latent_model *model;
    struct graph graph;
    double *chances; /* of one row, and room for a leap beyond */
    int8_t *levels;
    size_t count;
    void (*visit)(void *context, size_t number, const struct graph *graph);
    void *context;
};

size_t replicates_afford(struct latent_model *model, double pairs)
{
    const size_t thin = model->thin;
    const double n = (double)model->design.at.nodes, affordable = 2 * pairs / (n * n);
    latent_model_thin_to(model, (size_t)fmin(fmax(affordable, FEWEST_REPLICATES), MOST_REPLICATES));
    model->thin = thin > model->thin ? thin : model->thin;
    return latent_model_draws(model);
}

static void toss_for_each(struct replication *self, size_t i, struct random *random)
{
    for (size_t j = 0; j < i; j++)
        if (self->levels[j] >= 0 && random_uniform(random) < self->chances[j])
            graph_join(&self->graph, i, j);
}

static VECTORISED double chance_of_none(const double *chances)
{
    double products[8] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (size_t k = 0; k < LEAP; k += 8)
        for (size_t lane = 0; lane < 8; lane++)
            products[lane] *= 1 - chances[k + lane];
    return ((products[0] * products[4]) * (products[2] * products[6])) *
           ((products[1] * products[5]) * (products[3] * products[7]));
}

/* The next edge is where the chance of none since the last first falls below a uniform number. One
 * on an unobserved pair is dropped. */
static void leap_to_edges(struct replication *self, size_t i, struct random *random)
{
    double none = 1, limit = random_uniform(random);
    for (size_t first = 0; first < i; first += LEAP) {
        const double after = none * chance_of_none(self->chances + first);
        if (after >= limit) {
            none = after;
            continue;
        }
        for (size_t j = first; j < first + LEAP && j < i; j++) {
            none *= isnan(self->chances[j]) ? 1 : 1 - self->chances[j];
            if (none < limit) {
                if (self->levels[j] >= 0)
                    graph_join(&self->graph, i, j);
                none = 1;
                limit = random_uniform(random);
            }
        }
    }
}

static void replicate(void *context, const struct latent_draw *draw)
{
    struct replication *self = context;
    const struct tie_rows *ties = &self->model->rows;
    const size_t n = self->graph.nodes;
    struct random random = random_stream(0, RANDOM_SIMULATE, 2, 0, self->count);
    graph_clear(&self->graph);
    for (size_t i = 1; i < n; i++) {
        vector_clear(i + LEAP, self->chances);
        chances_add(self->model, draw->parameters, (struct pair_row){i, NULL, 0, i}, self->chances,
                    NULL);
        tie_rows_expand(ties, i, 0, i, self->levels);
        (n <= MOST_TOSSED_NODES ? toss_for_each : leap_to_edges)(self, i, &random);
    }
    self->visit(self->context, ++self->count, &self->graph);
}

static void show_observed(struct replication *self)
{
    const struct tie_rows *ties = &self->model->rows;
    for (size_t i = 1; i < ties->nodes; i++)
        for (size_t k = ties->starts[i], end = tie_rows_seek(ties, i, i); k < end; k++)
            if (ties->levels[k] > 0)
                graph_join(&self->graph, i, ties->partners[k]);
    self->visit(self->context, 0, &self->graph);
}

enum status replicates_visit(struct latent_model *model,
                             void (*visit)(void *context, size_t number, const struct graph *graph),
                             void *context, struct error *error)
{
    const size_t n = model->design.at.nodes;
    struct replication self = {.model = model,
                               .chances = doubles_allocate(n + LEAP),
                               .levels = memory_allocate(n, 1),
                               .visit = visit,
                               .context = context};
    enum status status =
        self.chances && self.levels ? graph_create(&self.graph, n, error) : OUT_OF_MEMORY(error);
    if (status == STATUS_OK) {
        show_observed(&self);
        status = latent_model_visit(model, 1, replicate, &self, error);
    }
    if (status == STATUS_OK && self.graph.failed)
        status = OUT_OF_MEMORY(error);
    graph_free(&self.graph);
    free(self.chances);
    free(self.levels);
    return status;
}

static int rising(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

struct quantiles replicates_quantiles(double *values, size_t count)
{
    qsort(values, count, sizeof *values, rising);
    return (struct quantiles){values[count / 20], values[count / 2],
                              values[count - 1 - count / 20]};
}
