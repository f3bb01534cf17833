/* time_output OUT.h5, for a run that was stopped at its first draws. Pretends that every ladder has
 * made all the draws requested, and prints the CPU seconds of what the ranks do to write them: a
 * leader's journal of one ladder, rank 0's start of the output, and the leader's part in filling
 * it. The run is spoilt. */
#include "base/clock.h"
#include "base/memory.h"
#include "run/recorder.h"
#include "trace/assemble.h"
#include "trace/recovery.h"
#include "trace/store.h"

#include <stdio.h>

static enum status write_journal(const struct folder *folder, const struct checkpoint *checkpoint,
                                 struct checkpoint_part *part, struct error *error)
{
    const struct record_layout *layout = &checkpoint->layout;
    const size_t total = record_layout_span(layout, 0, checkpoint->draws_requested, layout->rungs);
    static double gathered[RECORDER_LEAST_WRITE], ordered[RECORDER_LEAST_WRITE];
    struct journal journal;
    part->journal = (struct seal){0};
    enum status status = journal_begin(&journal, folder, part, error);
    for (size_t done = 0; status == STATUS_OK && done < total; done += COUNT_OF(ordered)) {
        memcpy(ordered, gathered, sizeof ordered);
        status = journal_append(&journal, ordered,
                                total - done < COUNT_OF(ordered) ? total - done : COUNT_OF(ordered),
                                error);
    }
    if (status == STATUS_OK)
        status = journal_save(&journal, checkpoint, part, error);
    journal_close(&journal);
    return status;
}

/* The last ladder is the one whose chunks HDF5 takes longest to find. */
static enum status measure(struct store *store, struct checkpoint *checkpoint, struct error *error)
{
    const struct folder *folder = &store->folder;
    struct text warnings = {0};
    enum saved_run where = SAVED_NOWHERE;
    TRY(store_load(store, checkpoint, &where, &warnings, error));
    if (where != SAVED_IN_FOLDER || !checkpoint_is_warm(checkpoint))
        return BAD_INPUT(error, "expected a run that was stopped after its warm-up");
    TRY(recover_ladders(folder, checkpoint, 0, checkpoint->layout.ladders, &warnings, error));
    for (size_t i = 0; i < checkpoint->part_count; i++)
        checkpoint->parts[i].scans = checkpoint->warmup + checkpoint->draws_requested;
    struct checkpoint last = *checkpoint;
    last.parts += last.part_count - 1;
    last.part_count = 1;

    bool has_places = false;
    const struct path draft = store_draft(folder);
    const double start = clock_cpu();
    TRY(write_journal(folder, checkpoint, last.parts, error));
    const double written = clock_cpu();
    TRY(store_begin_draft(store, checkpoint, &has_places, error));
    const double begun = clock_cpu();
    TRY(assemble_fill(&(struct assembly){folder, &last, draft.text, draft.text}, has_places,
                      error));
    printf("%g %g %g\n", written - start, begun - written, clock_cpu() - begun);
    return has_places ? STATUS_OK : FAILED(error, "this output cannot be filled by several ranks");
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: time_output OUT.h5\n", stderr);
        return STATUS_BAD_INPUT;
    }
    struct store store;
    struct checkpoint checkpoint = {0};
    struct text warnings = {0};
    struct error error;
    enum status status = store_open(&store, argv[1], 0, &warnings, &error);
    if (status == STATUS_OK)
        status = measure(&store, &checkpoint, &error);
    if (status != STATUS_OK)
        fprintf(stderr, "time_output: %s\n", error.message);
    checkpoint_free(&checkpoint);
    store_close(&store);
    return (int)status;
}
