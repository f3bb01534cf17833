#include "run/recorder.h"

#include "base/memory.h"

#include <stdlib.h>

/* More ranks get more room, so that they are gathered no more often, and so do more journals. */
size_t recorder_bytes(size_t ranks, size_t ladders)
{
    return ((size_t)1 << 20) + ranks * ((size_t)64 << 10) + ladders * ((size_t)8 << 10);
}

enum status recorder_create(struct recorder *recorder, const struct model *model,
                            const struct ensemble *ensemble, const struct record_layout *layout,
                            struct cluster *cluster, struct journal *journals, struct error *error)
{
    const size_t rank = cluster_rank(cluster), ranks = cluster_size(cluster);
    const size_t *slots = ensemble_first_slots(ensemble);
    const size_t ladders = slots[ranks] / layout->rungs;
    const size_t capacity = record_layout_batch(layout, ladders, recorder_bytes(ranks, ladders));
    /* No stretch of draws has more thinned ones than the stretch that begins at 0. */
    const size_t room = record_layout_span(layout, 0, capacity, slots[ranks]);
    *recorder = (struct recorder){
        .model = model,
        .ensemble = ensemble,
        .layout = layout,
        .cluster = cluster,
        .journals = journals,
        .ladders = ladders,
        .first = ensemble_scans(ensemble) - ensemble_warmup(ensemble),
        .capacity = capacity,
        .room = room,
        .buffer = doubles_allocate(record_layout_span(layout, 0, capacity, slots[rank + 1]) -
                                   record_layout_span(layout, 0, capacity, slots[rank])),
        .values = doubles_allocate(model_value_count(model)),
        .backlog = {.gathered = doubles_allocate(journals ? room : 0),
                    .offsets = calloc(ranks + 1, sizeof(size_t)),
                    .ordered = doubles_allocate(journals ? room / ladders : 0)},
    };
    recorder->end = recorder->buffer;
    const struct backlog *backlog = &recorder->backlog;
    return recorder->buffer && recorder->values && backlog->gathered && backlog->offsets &&
                   backlog->ordered
               ? STATUS_OK
               : OUT_OF_MEMORY(error);
}

void recorder_free(struct recorder *recorder)
{
    free(recorder->buffer);
    free(recorder->values);
    free(recorder->backlog.gathered);
    free(recorder->backlog.offsets);
    free(recorder->backlog.ordered);
    *recorder = (struct recorder){0};
}

static void add_slot(struct recorder *recorder, size_t slot)
{
    const struct scan_record scan = ensemble_record(recorder->ensemble, slot);
    double *record = recorder->end;
    record[STATISTIC_TEMPERED_TERM] = scan.tempered_term;
    record[STATISTIC_POTENTIAL] = scan.potential;
    record[STATISTIC_REPLICA] = (double)scan.replica;
    record[STATISTIC_ACCEPTANCE] = scan.transition.acceptance;
    record[STATISTIC_STEPS] = (double)scan.transition.steps;
    record[STATISTIC_DIVERGING] = scan.transition.is_divergent;
    record[STATISTIC_FAILURE] = scan.transition.outcome;
    record[STATISTIC_SWAP_PROBABILITY] = scan.swap_probability;
    record[STATISTIC_SWAPPED] = scan.swapped;
    record[STATISTIC_ENERGY] = scan.transition.energy;
    record[STATISTIC_STEP_SIZE] = ensemble_describe(recorder->ensemble, slot).step_size;
    if (STATISTIC_MODE < recorder->layout->statistics)
        record[STATISTIC_MODE] = scan.mode;
    model_write_variables(recorder->model, scan.q, recorder->values);
    recorder->end = record_layout_pack(recorder->layout, recorder->first + recorder->count, slot,
                                       recorder->values, record);
}

/* Puts one ladder's records in order, and returns their length. A rank's are draw after draw. */
static size_t put_in_order(const struct recorder *recorder, size_t ladder)
{
    const struct record_layout *layout = recorder->layout;
    const struct backlog *backlog = &recorder->backlog;
    const size_t *slots = ensemble_first_slots(recorder->ensemble);
    const size_t begin = ladder * layout->rungs, end = begin + layout->rungs;
    for (size_t rank = 0; slots[rank] < end; rank++) {
        const size_t from = slots[rank] > begin ? slots[rank] : begin;
        const size_t to = slots[rank + 1] < end ? slots[rank + 1] : end;
        const double *source = backlog->gathered + backlog->offsets[rank];
        double *target = backlog->ordered;
        for (size_t i = 0; from < to && i < backlog->count; i++) {
            const size_t draw = backlog->first + i;
            const size_t held = record_layout_span(layout, draw, 1, slots[rank]);
            const size_t start = record_layout_span(layout, draw, 1, from);
            memcpy(target + record_layout_span(layout, draw, 1, from - begin),
                   source + start - held,
                   (record_layout_span(layout, draw, 1, to) - start) * sizeof *target);
            source += record_layout_span(layout, draw, 1, slots[rank + 1]) - held;
            target += record_layout_span(layout, draw, 1, layout->rungs);
        }
    }
    return record_layout_span(layout, backlog->first, backlog->count, layout->rungs);
}

/* Writes up to `most` numbers. */
static enum status work_off(struct recorder *recorder, size_t most, struct error *error)
{
    struct backlog *backlog = &recorder->backlog;
    while (recorder->journals && most > 0 &&
           (backlog->written < backlog->length || backlog->ladders > 0)) {
        if (backlog->written == backlog->length) {
            backlog->length = put_in_order(recorder, --backlog->ladders);
            backlog->written = 0;
        }
        const size_t left = backlog->length - backlog->written, count = left < most ? left : most;
        if (journal_append(&recorder->journals[backlog->ladders],
                           backlog->ordered + backlog->written, count, error) != STATUS_OK) {
            recorder->journals = NULL;
            return STATUS_FAILED;
        }
        backlog->written += count;
        most -= count;
    }
    return STATUS_OK;
}

/* Collective. */
static enum status gather(struct recorder *recorder, struct error *error)
{
    const enum status status = work_off(recorder, SIZE_MAX, error);
    if (recorder->count == 0)
        return status;
    struct backlog *backlog = &recorder->backlog;
    const size_t *slots = ensemble_first_slots(recorder->ensemble);
    for (size_t rank = 0; rank <= cluster_size(recorder->cluster); rank++)
        backlog->offsets[rank] =
            record_layout_span(recorder->layout, recorder->first, recorder->count, slots[rank]);
    cluster_gather(recorder->cluster, recorder->buffer, backlog->gathered, backlog->offsets);
    backlog->first = recorder->first;
    backlog->count = recorder->count;
    backlog->ladders = recorder->ladders;
    recorder->first += recorder->count;
    recorder->count = 0;
    recorder->end = recorder->buffer;
    return status;
}

enum status recorder_add(struct recorder *recorder, struct error *error)
{
    const size_t *slots =
        ensemble_first_slots(recorder->ensemble) + cluster_rank(recorder->cluster);
    for (size_t slot = slots[0]; slot < slots[1]; slot++)
        add_slot(recorder, slot);
    if (++recorder->count == recorder->capacity)
        return gather(recorder, error);
    const size_t due = recorder->backlog.due + recorder->room / (recorder->capacity - 1);
    recorder->backlog.due = due < RECORDER_LEAST_WRITE ? due : 0;
    return due < RECORDER_LEAST_WRITE ? STATUS_OK : work_off(recorder, due, error);
}

enum status recorder_flush(struct recorder *recorder, struct error *error)
{
    TRY(gather(recorder, error));
    return work_off(recorder, SIZE_MAX, error);
}
