#include "models/eigenmodel/outputs/fit.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/vector.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/outputs/latent.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIMULATED_PAIRS 1e7
enum {
    FEWEST_REPLICATES = 20,
    MOST_REPLICATES = 400,
    MOST_QUICK_NODES = 3000,
    /* Phi is bounded from a table of this many steps below zero, which spares most pairs an erfc.
     */
    BOUNDS = 48,
    BOUNDS_IN_A_UNIT = 8,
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

struct replication {
    const struct design *design;
    size_t words;   /* in a row of the graph */
    uint64_t *bits; /* the graph */
    double *eta;
    double bounds[BOUNDS];
    size_t count, capacity;
    double *values; /* a row of `capacity` for each statistic */
};

static void join(struct replication *self, size_t i, size_t j)
{
    self->bits[i * self->words + j / 64] |= UINT64_C(1) << j % 64;
    self->bits[j * self->words + i / 64] |= UINT64_C(1) << i % 64;
}

static VECTORISED size_t count_shared(const struct replication *self, size_t i, size_t j)
{
    size_t count = 0;
    for (size_t w = 0; w < self->words; w++)
        count += (size_t)__builtin_popcountll(self->bits[i * self->words + w] &
                                              self->bits[j * self->words + w]);
    return count;
}

static size_t bin_of(size_t shared)
{
    size_t bin = shared > 0;
    for (size_t top = 1; top < shared && SHARED + bin + 1 < STATISTICS; top *= 2)
        bin++;
    return bin;
}

/* Leaves the graph empty. */
static void measure(struct replication *self, double values[STATISTICS])
{
    const size_t n = self->design->at.nodes;
    double shared = 0, squares = 0;
    vector_clear(STATISTICS, values);
    for (size_t i = 0; i < n; i++) {
        const double degree = (double)count_shared(self, i, i);
        squares += degree * degree;
        for (size_t w = 0; w <= i / 64; w++) {
            for (uint64_t rest = self->bits[i * self->words + w]; rest; rest &= rest - 1) {
                const size_t j = 64 * w + (size_t)__builtin_ctzll(rest);
                if (j > i)
                    break;
                const size_t count = count_shared(self, i, j);
                values[EDGES]++;
                values[SHARED + bin_of(count)]++;
                shared += (double)count;
            }
        }
    }
    const double mean = 2 * values[EDGES] / (double)n, paths = squares / 2 - values[EDGES];
    values[DEGREE_SD] = sqrt(fmax(squares / (double)n - mean * mean, 0));
    values[TRANSITIVITY] = shared / fmax(paths, 1);
    values[MEAN_SHARED] = shared / fmax(values[EDGES], 1);
    memset(self->bits, 0, n * self->words * sizeof *self->bits);
}

static bool draw_edge(const struct replication *self, double eta, struct random *random)
{
    const double chance = random_uniform(random), steps = -eta * BOUNDS_IN_A_UNIT;
    if (steps > 0 && chance > self->bounds[steps < BOUNDS ? (size_t)steps : BOUNDS - 1])
        return false;
    return chance < probit_cdf(eta);
}

static void replicate(void *context, const struct latent_draw *draw)
{
    struct replication *self = context;
    const size_t n = self->design->at.nodes;
    struct random random = random_stream(0, RANDOM_SIMULATE, 2, 0, self->count);
    for (size_t i = 1; i < n; i++) {
        predict_row(self->design, draw->parameters, i, 0, i, self->eta);
        for (size_t j = 0; j < i; j++)
            if (self->design->ties[i * n + j] >= 0 && draw_edge(self, self->eta[j], &random))
                join(self, i, j);
    }
    double values[STATISTICS];
    measure(self, values);
    for (size_t s = 0; s < STATISTICS; s++)
        self->values[s * self->capacity + self->count] = values[s];
    self->count++;
}

static int rising(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static struct fit_check compare(size_t statistic, double observed, double *values, size_t count)
{
    static const char *const names[] = {"edges", "degree_sd", "transitivity",
                                        "mean_shared_partners"};
    qsort(values, count, sizeof *values, rising);
    struct fit_check check = {.observed = observed,
                              .q5 = values[count / 20],
                              .median = values[count / 2],
                              .q95 = values[count - 1 - count / 20]};
    for (size_t k = 0; k < count; k++)
        check.above += (1 + rising(&values[k], &observed)) / (2 * (double)count);
    if (statistic < SHARED)
        snprintf(check.name, sizeof check.name, "%s", names[statistic]);
    else if (statistic <= SHARED + 2)
        snprintf(check.name, sizeof check.name, "shared_partners[%zu]", statistic - SHARED);
    else
        snprintf(check.name, sizeof check.name, "shared_partners[%d-%d]",
                 (1 << (statistic - SHARED - 2)) + 1, 1 << (statistic - SHARED - 1));
    return check;
}

static enum status check(struct fit *fit, struct replication *self,
                         const struct latent_model *model, struct error *error)
{
    const size_t n = model->design.at.nodes;
    for (size_t k = 0; k < BOUNDS; k++)
        self->bounds[k] = probit_cdf(-(double)k / BOUNDS_IN_A_UNIT);
    for (size_t i = 1; i < n; i++)
        for (size_t j = 0; j < i; j++)
            if (model->ties[i * n + j] > 0)
                join(self, i, j);
    double observed[STATISTICS];
    measure(self, observed);
    TRY(latent_model_visit(model, replicate, self, error));
    fit->replicates = self->count;
    for (size_t s = 0; s < STATISTICS && self->count > 0; s++) {
        const struct fit_check one =
            compare(s, observed[s], self->values + s * self->capacity, self->count);
        if (s < SHARED || one.observed > 0 || one.q95 > 0)
            fit->items[fit->count++] = one;
    }
    return STATUS_OK;
}

enum status fit_of_network(struct fit *fit, const struct pool *pool, size_t thin,
                           struct error *error)
{
    *fit = (struct fit){0};
    struct latent_model model;
    struct replication self = {.design = &model.design};
    enum status status = latent_model_create(&model, pool, thin, error);
    if (status == STATUS_OK)
        status = latent_model_read_ties(&model, error);
    if (status == STATUS_OK) {
        const size_t n = model.design.at.nodes;
        const double affordable = 2 * SIMULATED_PAIRS / (double)(n * n);
        latent_model_thin_to(&model,
                             (size_t)fmin(fmax(affordable, FEWEST_REPLICATES), MOST_REPLICATES));
        model.thin = thin > model.thin ? thin : model.thin;
        self.words = (n + 63) / 64;
        self.capacity = latent_model_draws(&model);
        self.bits = memory_allocate(n * self.words, sizeof *self.bits);
        self.eta = doubles_allocate(n);
        self.values = doubles_allocate(STATISTICS * self.capacity);
        status = self.bits && self.eta && self.values ? check(fit, &self, &model, error)
                                                      : OUT_OF_MEMORY(error);
    }
    free(self.bits);
    free(self.eta);
    free(self.values);
    latent_model_free(&model);
    return status;
}

enum status fit_if_quick(struct fit *fit, const struct pool *pool, struct error *error)
{
    *fit = (struct fit){0};
    if (!trace_file_has(pool->first, "observed_data", "network"))
        return STATUS_OK;
    struct trace_array array;
    const enum status status =
        trace_array_open(&array, pool->first, "observed_data", "network", error);
    const size_t nodes = array.shape[0];
    trace_array_close(&array);
    TRY(status);
    return nodes <= MOST_QUICK_NODES ? fit_of_network(fit, pool, 1, error) : STATUS_OK;
}
