#include "sampler/stretching.h"

#include "base/memory.h"
#include "base/vector.h"
#include "manifold/stretched.h"

#include <stdlib.h>
#include <string.h>

enum status stretching_create(struct stretching *stretching, const struct space *space,
                              const struct block *frame, struct error *error)
{
    *stretching = (struct stretching){
        .space = *space,
        .model_space = space,
        .frame = frame,
        .x = doubles_allocate(frame ? space->size : 0),
    };
    stretching->space.blocks = memory_allocate(space->count, sizeof *space->blocks);
    if (!stretching->space.blocks || !stretching->x)
        return OUT_OF_MEMORY(error);
    memcpy(stretching->space.blocks, space->blocks, space->count * sizeof *space->blocks);
    return frame ? manifold_stretched(&stretching->stretched, &frame->manifold, error) : STATUS_OK;
}

void stretching_free(struct stretching *stretching)
{
    if (stretching->stretched.type)
        stretching->stretched.type->destroy(&stretching->stretched);
    free(stretching->space.blocks);
    free(stretching->x);
}

void stretching_choose(struct stretching *stretching, const double *row_scales)
{
    const struct block *frame = stretching->frame;
    if (!frame)
        return;
    stretching->is_stretched = row_scales;
    stretching->space.blocks[frame - stretching->model_space->blocks].manifold =
        row_scales ? stretching->stretched : frame->manifold;
    if (row_scales)
        stretched_use(&stretching->stretched, row_scales);
}

static void copy_other_blocks(const struct stretching *stretching, const double *from, double *to)
{
    const size_t at = stretching->frame->offset, end = at + stretching->frame->manifold.size;
    vector_copy(at, from, to);
    vector_copy(stretching->space.size - end, from + end, to + end);
}

double *stretching_apply(struct stretching *stretching, double *q)
{
    if (!stretching->is_stretched)
        return q;
    const size_t at = stretching->frame->offset;
    copy_other_blocks(stretching, q, stretching->x);
    stretched_from_frame(&stretching->stretched, q + at, stretching->x + at);
    return stretching->x;
}

void stretching_restore(const struct stretching *stretching, const double *x, double *q)
{
    if (!stretching->is_stretched)
        return;
    const size_t at = stretching->frame->offset;
    copy_other_blocks(stretching, x, q);
    stretched_to_frame(&stretching->stretched, x + at, q + at);
}

double stretching_potential(const struct stretching *stretching, const double *x)
{
    return stretching->is_stretched
               ? stretched_log_area(&stretching->stretched, x + stretching->frame->offset)
               : 0;
}

void stretching_pull(const struct stretching *stretching, const double *x, double *force)
{
    if (stretching->is_stretched)
        stretched_pull(&stretching->stretched, x + stretching->frame->offset,
                       force + stretching->frame->offset);
}
