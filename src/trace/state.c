#include "trace/state.h"

#include "trace/embedded_checkpoint.h"
#include "trace/recovery.h"

/* Warm-up counts once, and each ladder's draws count. */
static size_t scans_of(const struct checkpoint *checkpoint)
{
    if (!checkpoint_is_warm(checkpoint))
        return checkpoint->uncounted_scans + checkpoint_scans(checkpoint);
    size_t scans = checkpoint->uncounted_scans + checkpoint->warmup;
    for (size_t i = 0; i < checkpoint->part_count; i++)
        scans += checkpoint->parts[i].ladders * (checkpoint->parts[i].scans - checkpoint->warmup);
    return scans;
}

/* A ladder's own checkpoints are known by their names alone. */
static size_t scans_in(const struct folder *folder, const struct checkpoint *newest)
{
    size_t scans = scans_of(newest);
    for (size_t ladder = 1; checkpoint_is_warm(newest) && ladder < newest->layout.ladders;
         ladder++) {
        const struct checkpoint_part *part = checkpoint_find(newest, ladder);
        const size_t counted = part ? part->scans : newest->warmup;
        const struct folder own = folder_of_ladder(folder, ladder);
        size_t reached = part ? counted : counted + newest->base_draws;
        folder_find(&own, SIZE_MAX, &reached);
        scans += reached > counted ? reached - counted : 0;
    }
    return scans;
}

enum status run_state_read(const char *output, struct run_state *state, struct error *error)
{
    const struct folder folder = folder_of(output);
    *state = (struct run_state){0};
    struct checkpoint checkpoint = {0};
    for (size_t name = SIZE_MAX; folder_find(&folder, name, &name);) {
        struct error ignored;
        const bool is_whole = checkpoint_read(&checkpoint, folder_checkpoint(&folder, name).text,
                                              &ignored) == STATUS_OK;
        state->scans = is_whole ? scans_in(&folder, &checkpoint) : name;
        checkpoint_free(&checkpoint);
        if (is_whole)
            break;
    }
    if (folder_has_run(&folder))
        return STATUS_OK;
    if (!path_exists(folder.output.text))
        return BAD_INPUT(error, "there is no run at %s", output);
    const enum status status = embedded_checkpoint_read(folder.output.text, &checkpoint, error);
    if (status == STATUS_OK)
        *state = (struct run_state){checkpoint_draws(&checkpoint) >= checkpoint.draws_requested,
                                    scans_of(&checkpoint)};
    checkpoint_free(&checkpoint);
    return status;
}
