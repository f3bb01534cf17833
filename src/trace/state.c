#include "trace/state.h"

#include "trace/embedded_checkpoint.h"
#include "trace/folder.h"

enum status run_state_read(const char *output, struct run_state *state, struct error *error)
{
    const struct folder folder = folder_of(output);
    *state = (struct run_state){0};
    if (folder_find(&folder, SIZE_MAX, &state->scans))
        return STATUS_OK;
    if (!path_exists(folder.output.text))
        return BAD_INPUT(error, "there is no run at %s", output);
    struct checkpoint checkpoint = {0};
    const enum status status = embedded_checkpoint_read(folder.output.text, &checkpoint, error);
    if (status == STATUS_OK)
        *state = (struct run_state){checkpoint_draws(&checkpoint) >= checkpoint.draws_requested,
                                    checkpoint.scans};
    checkpoint_free(&checkpoint);
    return status;
}
