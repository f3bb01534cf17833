#include "analysis/modes.h"

#include "analysis/ladder/replica_paths.h"
#include "analysis/ladder/scans.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A replica's signature, and the rung whose transition gave it that. */
struct marking {
    size_t positives, origin;
    bool has_origin;
};

/* The state of the walk through one ladder. */
struct census {
    struct modes *modes;
    size_t rank, rungs, first_place;
    struct trace_array cold, tempered; /* the eigenvalues; the second is closed if it is thinned */
    struct replica_paths paths;
    struct marking *markings; /* for each replica */
    size_t *counted;          /* for each replica and mode, the last arrival that was a visit */
    struct batches *presence; /* for each mode, at rung 0 */
};

size_t modes_count_positives(const double *eigenvalues, size_t rank)
{
    size_t positives = 0;
    for (size_t i = 0; i < rank; i++)
        positives += eigenvalues[i] > 0;
    return positives;
}

static void add_rungs(struct census *census, size_t draw, const double *eigenvalues)
{
    for (size_t rung = 0; rung < census->rungs; rung++) {
        const size_t positives =
            modes_count_positives(eigenvalues + rung * census->rank, census->rank);
        const size_t replica = census->paths.replica_at[rung];
        struct marking *marking = &census->markings[replica];
        const size_t mover = census->paths.of_replica[replica].previous_rung;
        if (draw == 0 || positives != marking->positives || mover + 1 == census->rungs)
            *marking = (struct marking){positives, mover, draw > 0};
        census->modes->items[positives].places[census->first_place + rung].share++;
    }
}

static void add_visit(struct census *census, size_t positives)
{
    const size_t replica = census->paths.replica_at[0];
    const struct replica_path *path = &census->paths.of_replica[replica];
    const size_t arrival = census->rungs > 1 ? path->arrival : 1;
    size_t *counted = &census->counted[replica * census->modes->count + positives];
    if (arrival == *counted)
        return;
    *counted = arrival;
    struct mode *mode = &census->modes->items[positives];
    mode->visits++;
    if (census->markings[replica].has_origin)
        mode->places[census->first_place + census->markings[replica].origin].found++;
}

static enum status add_scan(struct census *census, const struct scans *scans, struct error *error)
{
    const double *eigenvalues;
    if (!replica_paths_advance(&census->paths, scans->rows[0]))
        return TRACE_DAMAGED(&scans->arrays[0], error);
    if (census->tempered.file) {
        TRY(trace_array_row(&census->tempered, scans->chain.index, scans->draw, &eigenvalues,
                            error));
        add_rungs(census, scans->draw, eigenvalues);
    }
    TRY(trace_array_row(&census->cold, scans->chain.index, scans->draw, &eigenvalues, error));
    const size_t positives = modes_count_positives(eigenvalues, census->rank);
    struct mode *mode = &census->modes->items[positives];
    mode->draws++;
    mode->potential += scans->rows[1][0];
    for (size_t i = 0; i < census->rank; i++)
        mode->eigenvalues[i] += eigenvalues[i];
    batches_add(&census->presence[positives], scans->draw, 1);
    add_visit(census, positives);
    return STATUS_OK;
}

static enum status open_census(struct census *census, const struct trace_file *file,
                               struct error *error)
{
    const size_t count = census->modes->count;
    census->markings = memory_allocate(file->rungs, sizeof(struct marking));
    census->counted = memory_allocate(file->rungs * count, sizeof(size_t));
    census->presence = memory_allocate(count, sizeof(struct batches));
    if (!census->markings || !census->counted || !census->presence)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        census->presence[i].length = file->draws;
    TRY(replica_paths_create(&census->paths, file->rungs, error));
    TRY(trace_array_open_draws(&census->cold, file, "posterior", "eigenvalues", census->rank,
                               error));
    if (file->rungs == 1)
        return STATUS_OK;
    TRY(trace_array_open(&census->tempered, file, "tempered", "eigenvalues", error));
    if (census->tempered.width != file->rungs * census->rank)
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
                            .rank = modes->count - 1,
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
        trace_array_open(&array, pool->first, "posterior", "eigenvalues", error);
    const size_t rank = array.width;
    trace_array_close(&array);
    TRY(status);
    size_t places = 0;
    for (size_t i = 0; i < pool->chain_count; i++)
        places += pool->chains[i].file->rungs;
    modes->items = memory_allocate(rank + 1, sizeof(struct mode));
    if (!modes->items)
        return OUT_OF_MEMORY(error);
    while (modes->count <= rank) {
        struct mode *mode = &modes->items[modes->count++];
        mode->eigenvalues = doubles_allocate(rank);
        mode->places = memory_allocate(places, sizeof(struct mode_place));
        if (!mode->eigenvalues || !mode->places)
            return OUT_OF_MEMORY(error);
    }
    return STATUS_OK;
}

enum status modes_read(struct modes *modes, const struct pool *pool, struct error *error)
{
    *modes = (struct modes){0};
    TRY(allocate_modes(modes, pool, error));
    for (size_t i = 0, place = 0; i < pool->chain_count; place += pool->chains[i++].file->rungs)
        TRY(add_ladder(modes, pool->chains[i], place, error));
    for (struct mode *mode = modes->items; mode < modes->items + modes->count; mode++) {
        mode->potential /= mode->draws;
        for (size_t i = 0; i + 1 < modes->count; i++)
            mode->eigenvalues[i] /= mode->draws;
    }
    return STATUS_OK;
}

void modes_free(struct modes *modes)
{
    for (size_t i = 0; i < modes->count; i++) {
        free(modes->items[i].eigenvalues);
        free(modes->items[i].places);
    }
    free(modes->items);
    *modes = (struct modes){0};
}

void modes_signature(const struct modes *modes, size_t positives, struct text *text)
{
    for (size_t i = 0; i + 1 < modes->count; i++)
        text_append(text, i < positives ? "+" : "-");
}
