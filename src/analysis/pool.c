#include "analysis/pool.h"

#include "analysis/posterior_keys.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    OPENING_DRAWS = 16
};

static enum status read_opening(const struct trace_file *file, const char *statistic, size_t count,
                                double *values, struct error *error)
{
    struct trace_array array;
    enum status status = trace_array_open_draws(&array, file, "sample_stats", statistic, 1, error);
    for (size_t draw = 0; status == STATUS_OK && draw < count; draw++) {
        const double *value;
        status = trace_array_row(&array, 0, draw, &value, error);
        if (status == STATUS_OK)
            values[draw] = *value;
    }
    trace_array_close(&array);
    return status;
}

/* Runs with one seed give the same draws, which would pass for twice the information. */
static enum status refuse_repeat(const struct trace_file *a, const struct trace_file *b,
                                 struct error *error)
{
    static const char *const statistics[] = {"lp", "energy", "acceptance_rate"};
    const size_t count = (size_t)fmin(OPENING_DRAWS, fmin(a->draws, b->draws));
    for (size_t i = 0; i < COUNT_OF(statistics); i++) {
        double x[OPENING_DRAWS], y[OPENING_DRAWS];
        TRY(read_opening(a, statistics[i], count, x, error));
        TRY(read_opening(b, statistics[i], count, y, error));
        for (size_t draw = 0; draw < count; draw++)
            if (islessgreater(x[draw], y[draw]))
                return STATUS_OK;
    }
    return BAD_INPUT(error, "%s and %s hold the same draws; give each run its own run.seed",
                     a->name, b->name);
}

static enum status add_file(struct pool *pool, const struct trace_file *file, struct error *error)
{
    for (size_t i = 0; i < pool->chain_count; i++)
        if (pool->chains[i].index == 0)
            TRY(refuse_repeat(pool->chains[i].file, file, error));
    struct pooled_chain *chains =
        reallocarray(pool->chains, pool->chain_count + file->chains, sizeof *chains);
    if (!chains)
        return OUT_OF_MEMORY(error);
    pool->chains = chains;
    for (size_t index = 0; index < file->chains; index++)
        chains[pool->chain_count++] = (struct pooled_chain){file, index};
    if (file->draws < pool->draws)
        pool->draws = file->draws;
    return STATUS_OK;
}

static enum status place_file(struct pools *pools, const struct trace_file *file,
                              const struct model_analysis *analysis, struct error *error)
{
    struct pool *fresh = &pools->items[pools->count++];
    *fresh = (struct pool){.first = file, .analysis = analysis, .draws = file->draws};
    TRY(posterior_keys_describe(file, analysis, &fresh->settings, error));
    if (analysis->describe_given)
        TRY(analysis->describe_given(file, &fresh->settings, &fresh->given_checksum, error));
    for (struct pool *pool = pools->items; pool < fresh; pool++) {
        if (strcmp(pool->first->model, file->model) != 0)
            continue;
        if (strcmp(pool->first->checksum, file->checksum) != 0)
            return BAD_INPUT(error,
                             "%s and %s were run on different data, so they can be neither pooled "
                             "nor compared",
                             pool->first->name, file->name);
        if (strcmp(text_string(&pool->settings), text_string(&fresh->settings)) == 0) {
            if (pool->given_checksum != fresh->given_checksum)
                return BAD_INPUT(error,
                                 "%s and %s have covariates of one name and different values, so "
                                 "they cannot be pooled; to compare them, give those other names",
                                 pool->first->name, file->name);
            text_free(&fresh->settings);
            pools->count--;
            return add_file(pool, file, error);
        }
    }
    return add_file(fresh, file, error);
}

enum status pools_create(struct pools *pools, const struct trace_file *files, size_t count,
                         model_analysis_finder *find, struct error *error)
{
    *pools = (struct pools){memory_allocate(count, sizeof(struct pool)), 0};
    if (!pools->items)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        TRY(place_file(pools, &files[i], find(files[i].model), error));
    return STATUS_OK;
}

void pools_free(struct pools *pools)
{
    for (size_t i = 0; i < pools->count; i++) {
        free(pools->items[i].chains);
        text_free(&pools->items[i].settings);
    }
    free(pools->items);
    *pools = (struct pools){0};
}
