/* What warm-up has chosen for one chain, and what it has gathered towards its next choice. */
#ifndef SAMPLER_TUNING_H
#define SAMPLER_TUNING_H

#include "base/columns.h"
#include "dynamics/shape.h"
#include "sampler/row_scales.h"
#include "sampler/settings.h"

/* All doubles and no pointers, so that it can be sent and saved as it is. */
struct tuning {
    double step_size;
    double steps;     /* the mean */
    double angle;     /* by which a tuned field turns the momentum over that many steps */
    double turn;      /* the field's; in warm-up it follows the step size only between windows */
    double candidate; /* which of the chain's random L */
    double full_rejection;  /* how often warm-up was rejected of late */
    double short_rejection; /* how often trials with shorter steps were rejected */

    double crossings, last_error; /* of the step size's search */
    double observations;
    double is_learning;   /* 1 if warm-up is to learn from the next transition */
    double learns_shapes; /* 1, unless it began in a checkpoint of format 1 */
    double blocks[];      /* the scales, the sums of the observed precisions, and the rest */
};

/* In doubles. */
size_t tuning_length(const struct sampler_settings *settings, const struct space *space);

/* `places` is from shaping_lay_out. */
struct shapes tuning_shapes(const struct tuning *tuning, const struct space *space,
                            const struct shape_place *places);

struct row_scales *tuning_rows(const struct tuning *tuning, const struct sampler_settings *settings,
                               const struct space *space);

/* Of a flat block: the sum of the forces that were observed. */
double *tuning_force_sums(struct tuning *tuning, const struct sampler_settings *settings,
                          const struct space *space, size_t block);

/* The names are part of the checkpoint's format; the offsets are not. Past the last column the name
 * is NULL. */
struct column tuning_column(const struct sampler_settings *settings, const struct space *space,
                            size_t index);

/* For a target that lies between two others: `share` of the way from `from` to `to`. The shapes
 * are those of the nearer. */
void tuning_interpolate(struct tuning *tuning, const struct tuning *from, const struct tuning *to,
                        double share, const struct sampler_settings *settings,
                        const struct space *space);

#endif
