#include "sampler/tuning.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/shaping.h"

#include <math.h>

#define AT(member) (offsetof(struct tuning, member) / sizeof(double))

static size_t rows_offset(const struct sampler_settings *settings, const struct space *space)
{
    return AT(blocks) + 2 * space->count + shaping_lay_out(settings, space, NULL);
}

static size_t forces_offset(const struct sampler_settings *settings, const struct space *space)
{
    return rows_offset(settings, space) + row_scales_length(row_scales_block(settings, space));
}

static size_t flat_size(const struct space *space, size_t blocks)
{
    size_t size = 0;
    for (size_t b = 0; b < blocks; b++)
        size += space->blocks[b].manifold.type->is_flat ? space->blocks[b].manifold.size : 0;
    return size;
}

struct column tuning_column(const struct sampler_settings *settings, const struct space *space,
                            size_t index)
{
    const struct column columns[] = {
        {"step_size", AT(step_size), .width = 1},
        {"steps", AT(steps), .width = 1},
        {"angle", AT(angle), .width = 1},
        {"turn", AT(turn), .width = 1},
        {"candidate", AT(candidate), .width = 1},
        {"crossings", AT(crossings), .width = 1},
        {"last_error", AT(last_error), .width = 1},
        {"observations", AT(observations), .width = 1},
        {"full_rejection", AT(full_rejection), .width = 1, .is_optional = true},
        {"short_rejection", AT(short_rejection), .width = 1, .is_optional = true},
        {"is_learning", AT(is_learning), .width = 1, .is_optional = true},
        {"learns_shapes", AT(learns_shapes), .width = 1, .is_optional = true},
        {"scales", AT(blocks), .width = space->count},
        {"precision_sums", AT(blocks) + space->count, .width = space->count},
        {"shapes", AT(blocks) + 2 * space->count, shaping_lay_out(settings, space, NULL),
         .is_optional = true},
        {"row_scales", rows_offset(settings, space),
         row_scales_length(row_scales_block(settings, space)), .is_optional = true},
        {"force_sums", forces_offset(settings, space), flat_size(space, space->count),
         .is_optional = true},
    };
    return index < COUNT_OF(columns) ? columns[index] : (struct column){0};
}

size_t tuning_length(const struct sampler_settings *settings, const struct space *space)
{
    size_t length = 0;
    struct column column;
    for (size_t i = 0; (column = tuning_column(settings, space, i)).name; i++)
        length += column.width;
    return length;
}

struct shapes tuning_shapes(const struct tuning *tuning, const struct space *space,
                            const struct shape_place *places)
{
    return (struct shapes){places, (double *)tuning->blocks + 2 * space->count};
}

struct row_scales *tuning_rows(const struct tuning *tuning, const struct sampler_settings *settings,
                               const struct space *space)
{
    return (struct row_scales *)((double *)tuning + rows_offset(settings, space));
}

double *tuning_force_sums(struct tuning *tuning, const struct sampler_settings *settings,
                          const struct space *space, size_t block)
{
    return (double *)tuning + forces_offset(settings, space) + flat_size(space, block);
}

/* Exact where the two agree, so that a setting of the user's stays as it was given. */
static double between(double from, double to, double share)
{
    return from * pow(to / from, share);
}

void tuning_interpolate(struct tuning *tuning, const struct tuning *from, const struct tuning *to,
                        double share, const struct sampler_settings *settings,
                        const struct space *space)
{
    vector_copy(tuning_length(settings, space), (const double *)(share < 0.5 ? from : to),
                (double *)tuning);
    tuning->step_size = between(from->step_size, to->step_size, share);
    tuning->steps = fmax(1, between(from->steps, to->steps, share));
    for (size_t b = 0; b < space->count; b++)
        tuning->blocks[b] = between(from->blocks[b], to->blocks[b], share);
}
