#include "sampler/shaping.h"

#include "base/vector.h"
#include "sampler/secants.h"

#include <math.h>

/* Every MPI rank holds every chain's tuning. Under `auto`, the dense factors of a model have no
 * more entries in all, nor has any plane's rotation: with the sums, that is 330 kB a chain. */
enum {
    AUTO_ENTRIES = 128 * 128
};

/* A dense factor makes a cheap model's step cost twice as much at about this size. */
#define DEAR_SIZE 100

static enum shape_form room_of(const struct sampler_settings *settings, const struct block *block,
                               size_t *entries_left)
{
    const struct manifold *manifold = &block->manifold;
    const size_t n = manifold->size;
    if (!manifold->type->is_flat || block_dimension(block) < 2 || settings->metric == METRIC_FIXED)
        return SHAPE_ROUND;
    if (settings->metric != METRIC_AUTO)
        return settings->metric == METRIC_DENSE ? SHAPE_DENSE : SHAPE_DIAGONAL;
    /* A step size or an L of the user's is meant for the block's own coordinates. */
    if (settings->step_size != 0 || settings->matrix.values ||
        manifold->constraints * n > AUTO_ENTRIES)
        return SHAPE_ROUND;
    if (n * n > *entries_left)
        return SHAPE_DIAGONAL;
    *entries_left -= n * n;
    return SHAPE_DENSE;
}

size_t shaping_lay_out(const struct sampler_settings *settings, const struct space *space,
                       struct shape_place *places)
{
    size_t length = 0, entries_left = AUTO_ENTRIES;
    for (size_t b = 0; b < space->count; b++) {
        const struct manifold *manifold = &space->blocks[b].manifold;
        const enum shape_form room = room_of(settings, &space->blocks[b], &entries_left);
        if (places)
            places[b] = (struct shape_place){length, room};
        length += shape_length(manifold, room) + secants_length(manifold->size, room);
    }
    return length;
}

/* Two vectors, and room for a diagonal and a dense estimate side by side. */
size_t shaping_workspace(const struct space *space, const struct shape_place *places)
{
    size_t most = 0;
    for (size_t b = 0; b < space->count; b++) {
        const size_t n = space->blocks[b].manifold.size;
        const size_t length = 3 * n + secants_workspace(n, places[b].room);
        most = places[b].room != SHAPE_ROUND && length > most ? length : most;
    }
    return most;
}

bool shaping_is_learnt(const struct sampler *sampler, const struct chain *chain)
{
    return chain->tuning->learns_shapes != 0 &&
           shaping_workspace(&sampler->model->space, sampler->places) > 0;
}

static struct secants sums_of(const struct shapes *shapes, const struct space *space, size_t block)
{
    const struct manifold *manifold = &space->blocks[block].manifold;
    const struct shape_place place = shapes->places[block];
    return secants_view(shapes->values + place.offset + shape_length(manifold, place.room),
                        manifold->size, place.room);
}

void shaping_observe(struct sampler *sampler, struct chain *chain)
{
    const struct space *space = &sampler->model->space;
    const struct shapes shapes = chain_shapes(sampler, chain);
    struct first_step *first = &sampler->trajectory.first;
    for (size_t b = 0; b < space->count && first->is_recorded; b++) {
        if (shapes.places[b].room == SHAPE_ROUND)
            continue;
        const struct shape shape = shapes_find(&shapes, space, b);
        const struct secants sums = sums_of(&shapes, space, b);
        const size_t at = space->blocks[b].offset;
        const double step = chain->tuning->step_size * chain->tuning->blocks[b];
        double *move = first->velocity + at, *change = first->change + at;
        vector_scale(sums.size, step, move);
        shape_rotate(&shape, move);
        shape_rotate(&shape, change);
        secants_add(&sums, move, change, chain->state->values + at, step, sampler->shaping_work);
    }
    first->is_recorded = false;
}

/* Returns SHAPE_ROUND to keep the present shape. A form that was asked for by name is taken
 * whatever it gains. A diagonal one stands in for a dense one until there are observations enough.
 */
static enum shape_form choose_form(enum metric metric, const struct shape *shape,
                                   const struct reshaping *diagonal, const struct reshaping *dense)
{
    double wanted = SHAPING_LEAST_GAIN;
    if (shape->form != SHAPE_DENSE)
        wanted = (wanted + (double)shape->manifold->size / DEAR_SIZE) * fmax(diagonal->gain, 1);
    if (dense->gain > (metric == METRIC_DENSE ? 0 : wanted))
        return SHAPE_DENSE;
    if (diagonal->gain > (metric == METRIC_DIAGONAL ? 0 : SHAPING_LEAST_GAIN))
        return SHAPE_DIAGONAL;
    return SHAPE_ROUND;
}

double shaping_update(struct sampler *sampler, struct chain *chain, size_t block, double *width)
{
    const struct space *space = &sampler->model->space;
    const struct shapes shapes = chain_shapes(sampler, chain);
    const enum shape_form room = shapes.places[block].room;
    if (room == SHAPE_ROUND)
        return 1;
    const struct shape shape = shapes_find(&shapes, space, block);
    const struct secants sums = sums_of(&shapes, space, block);
    const size_t n = sums.size;
    const double step = chain->tuning->step_size * chain->tuning->blocks[block];
    double *work = sampler->shaping_work;
    struct reshaping diagonal = {0}, dense = {0};
    if (shape.form != SHAPE_DENSE && secants_suffice(&sums, SHAPE_DIAGONAL))
        diagonal = secants_diagonal(&sums, &shape, step, work + 2 * n);
    if (room == SHAPE_DENSE && secants_suffice(&sums, SHAPE_DENSE))
        dense = secants_dense(&sums, &shape, step, work + 3 * n);

    const enum shape_form form = choose_form(sampler->settings->metric, &shape, &diagonal, &dense);
    /* Short windows add up, as long as the coordinates stay the same. */
    if (form != SHAPE_ROUND || secants_suffice(&sums, room))
        secants_clear(&sums);
    if (form == SHAPE_ROUND)
        return 1;
    const struct reshaping *chosen = form == SHAPE_DENSE ? &dense : &diagonal;
    vector_copy(form == SHAPE_DENSE ? n * n : n, chosen->factor, shape.factor);
    shapes_adopt(&shapes, space, block, form, work);
    *width = chosen->width;
    return chosen->gain;
}
