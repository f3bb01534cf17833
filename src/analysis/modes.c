#include "analysis/modes.h"

#include "analysis/ladder/replica_paths.h"
#include "analysis/ladder/scans.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A replica's mode, and the rung whose transition gave it that. */
struct marking {
    size_t label, origin;
    bool has_origin;
};

/* The state of the walk through one ladder. */
struct census {
    struct modes *modes;
    size_t width, rungs, first_place;
    struct trace_array cold,
        tempered; /* the labels' variable; the second is closed if it is thinned */
    struct replica_paths paths;
    struct marking *markings; /* for each replica */
    size_t *counted;          /* for each replica and mode, the last arrival that was a visit */
    struct batches *presence; /* for each mode, at rung 0 */
};

static void add_rungs(struct census *census, size_t draw, const double *values)
{
    for (size_t rung = 0; rung < census->rungs; rung++) {
        const size_t label =
            census->modes->labels->classify(values + rung * census->width, census->width);
        const size_t replica = census->paths.replica_at[rung];
        struct marking *marking = &census->markings[replica];
        const size_t mover = census->paths.of_replica[replica].previous_rung;
        if (draw == 0 || label != marking->label || mover + 1 == census->rungs)
            *marking = (struct marking){label, mover, draw > 0};
        census->modes->items[label].places[census->first_place + rung].share++;
    }
}

static void add_visit(struct census *census, size_t label)
{
    const size_t replica = census->paths.replica_at[0];
    const struct replica_path *path = &census->paths.of_replica[replica];
    const size_t arrival = census->rungs > 1 ? path->arrival : 1;
    size_t *counted = &census->counted[replica * census->modes->count + label];
    if (arrival == *counted)
        return;
    *counted = arrival;
    struct mode *mode = &census->modes->items[label];
    mode->visits++;
    if (census->markings[replica].has_origin)
        mode->places[census->first_place + census->markings[replica].origin].found++;
}

static enum status add_scan(struct census *census, const struct scans *scans, struct error *error)
{
    const double *values;
    if (!replica_paths_advance(&census->paths, scans->rows[0]))
        return TRACE_DAMAGED(&scans->arrays[0], error);
    if (census->tempered.file) {
        TRY(trace_array_row(&census->tempered, scans->chain.index, scans->draw, &values, error));
        add_rungs(census, scans->draw, values);
    }
    TRY(trace_array_row(&census->cold, scans->chain.index, scans->draw, &values, error));
    const size_t label = census->modes->labels->classify(values, census->width);
    struct mode *mode = &census->modes->items[label];
    mode->draws++;
    mode->potential += scans->rows[1][0];
    for (size_t i = 0; i < census->width; i++)
        mode->means[i] += values[i];
    batches_add(&census->presence[label], scans->draw, 1);
    add_visit(census, label);
    return STATUS_OK;
}

static enum status open_census(struct census *census, const struct trace_file *file,
                               struct error *error)
{
    const size_t count = census->modes->count;
    const char *variable = census->modes->labels->variable;
    census->markings = memory_allocate(file->rungs, sizeof(struct marking));
    census->counted = memory_allocate(file->rungs * count, sizeof(size_t));
    census->presence = memory_allocate(count, sizeof(struct batches));
    if (!census->markings || !census->counted || !census->presence)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        census->presence[i].length = file->draws;
    TRY(replica_paths_create(&census->paths, file->rungs, error));
    TRY(trace_array_open_draws(&census->cold, file, "posterior", variable, census->width, error));
    if (file->rungs == 1)
        return STATUS_OK;
    TRY(trace_array_open(&census->tempered, file, "tempered", variable, error));
    if (census->tempered.width != file->rungs * census->width)
        return TRACE_DAMAGED(&census->tempered, error);
    if (census->tempered.shape[1] != file->draws)
        trace_array_close(&census->tempered);
    return STATUS_OK;
}

static void record_shares(const struct census *census, size_t draws)
{
    for (size_t i = 0; i < census->modes->count; i++) {
        struct mode *mode = &census->modes->items[i];
        struct mode_place *places = mode->places + census->first_place;
        const struct batches *presence = &census->presence[i];
        combination_add(&mode->share, batches_mean(presence), batches_error(presence), draws);
        for (size_t rung = 1; rung < census->rungs; rung++)
            places[rung].share = census->tempered.file ? places[rung].share / draws : NAN;
        places[0].share = batches_mean(presence);
    }
}

static enum status add_ladder(struct modes *modes, struct pooled_chain chain, size_t first_place,
                              struct error *error)
{
    static const char *const names[] = {"replica", "potential"};
    struct census census = {.modes = modes,
                            .width = modes->width,
                            .rungs = chain.file->rungs,
                            .first_place = first_place};
    struct scans scans;
    enum status status = scans_open(&scans, chain, names, COUNT_OF(names), error);
    if (status == STATUS_OK)
        status = open_census(&census, chain.file, error);
    while (scans_next(&scans, &status, error))
        status = add_scan(&census, &scans, error);
    if (status == STATUS_OK)
        record_shares(&census, chain.file->draws);
    scans_close(&scans);
    trace_array_close(&census.cold);
    trace_array_close(&census.tempered);
    replica_paths_free(&census.paths);
    free(census.markings);
    free(census.counted);
    free(census.presence);
    return status;
}

static enum status allocate_modes(struct modes *modes, const struct pool *pool, struct error *error)
{
    struct trace_array array;
    const enum status status =
        trace_array_open(&array, pool->first, "posterior", modes->labels->variable, error);
    modes->width = array.width;
    trace_array_close(&array);
    TRY(status);
    size_t places = 0;
    for (size_t i = 0; i < pool->chain_count; i++)
        places += pool->chains[i].file->rungs;
    const size_t count = modes->labels->count(modes->width);
    modes->items = memory_allocate(count, sizeof(struct mode));
    if (!modes->items)
        return OUT_OF_MEMORY(error);
    while (modes->count < count) {
        struct mode *mode = &modes->items[modes->count++];
        mode->means = doubles_allocate(modes->width);
        mode->places = memory_allocate(places, sizeof(struct mode_place));
        if (!mode->means || !mode->places)
            return OUT_OF_MEMORY(error);
    }
    return STATUS_OK;
}

enum status modes_read(struct modes *modes, const struct pool *pool, struct error *error)
{
    *modes = (struct modes){.labels = pool->analysis->modes};
    if (!modes->labels || !trace_file_has(pool->first, "posterior", modes->labels->variable))
        return STATUS_OK;
    TRY(allocate_modes(modes, pool, error));
    for (size_t i = 0, place = 0; i < pool->chain_count; place += pool->chains[i++].file->rungs)
        TRY(add_ladder(modes, pool->chains[i], place, error));
    for (struct mode *mode = modes->items; mode < modes->items + modes->count; mode++) {
        mode->potential /= mode->draws;
        for (size_t i = 0; i < modes->width; i++)
            mode->means[i] /= mode->draws;
    }
    return STATUS_OK;
}

void modes_free(struct modes *modes)
{
    for (size_t i = 0; i < modes->count; i++) {
        free(modes->items[i].means);
        free(modes->items[i].places);
    }
    free(modes->items);
    *modes = (struct modes){0};
}

void modes_append_name(const struct modes *modes, size_t mode, struct text *text)
{
    modes->labels->append_name(mode, modes->width, text);
}
