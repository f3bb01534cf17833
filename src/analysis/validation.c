#include "analysis/validation.h"

#include "analysis/summary.h"

#include <math.h>

static void average(struct validation *self, size_t score)
{
    const double count = (double)self->count;
    double mean = 0, squares = 0;
    for (size_t k = 0; k < self->count; k++)
        mean += self->scores[k][score] / count;
    for (size_t k = 0; k < self->count; k++)
        squares += pow(self->scores[k][score] - mean, 2);
    self->means[score] = mean;
    self->errors[score] = self->count > 1 ? sqrt(squares / (count * (count - 1))) : NAN;
}

enum status validation_add_fold(struct validation *validation, const struct pool *pool,
                                struct error *error)
{
    struct summary summary;
    const enum status status =
        summary_create(&summary, pool, &(struct variable_request){.is_brief = true}, error);
    validation->converged[validation->count] = summary_converged(&summary);
    summary_free(&summary);
    TRY(status);
    TRY(validation->kinds->score(pool, validation->scores[validation->count++], error));
    for (size_t score = 0; score < validation->kinds->count; score++)
        average(validation, score);
    return STATUS_OK;
}
