#include "run/inspect.h"

#include "base/memory.h"
#include "manifold/implicit.h"
#include "model/equations.h"
#include "model/gradients.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#define POINTS 3

/* A start is often a special point, such as the origin, where a wrong term vanishes. So only the
 * first point is the start, and the others are random wherever the density there is finite. */
static enum status draw_point(const struct plan *plan, int point, struct random *random, double *q,
                              struct error *error)
{
    const struct start anywhere = {.is_random = true};
    if (point > 0 && start_draw(&anywhere, &plan->model, random, q, error) == STATUS_OK)
        return STATUS_OK;
    return start_draw(&plan->settings.start, &plan->model, random, q, error);
}

static void report_success(const struct space *space, int points, size_t fewest,
                           struct text *report)
{
    for (size_t b = 0; b < space->count; b++)
        if (manifold_is_implicit(&space->blocks[b].manifold))
            text_append(report, "the Jacobian of %s agrees with finite differences\n",
                        space->blocks[b].name);
    text_append(report, "the gradients agree with finite differences at %d point%s, in ", points,
                plural((size_t)points));
    if (fewest == space->size)
        text_append(report, "all %zu coordinates\n", space->size);
    else
        text_append(report, "a sample of at least %zu of the %zu coordinates\n", fewest,
                    space->size);
}

/* A point takes an exact gradient however little time it has, so a very large model gets fewer. */
static enum status inspect_points(const struct plan *plan, double seconds, double *q,
                                  struct text *report, struct error *error)
{
    const struct model *model = &plan->model;
    size_t fewest = model->space.size;
    double roughest = 0;
    const clock_t began = clock();
    int point = 0;
    do {
        struct random random = random_stream(plan->settings.seed, RANDOM_CHECK, 0, 0, point);
        struct gradient_findings found = {0};
        TRY(draw_point(plan, point, &random, q, error));
        TRY(equations_test_at(&model->space, q, error));
        TRY(gradients_test(model, q, &random, seconds / POINTS, &found, error));
        fewest = found.tested < fewest ? found.tested : fewest;
        roughest = fmax(roughest, found.steering_error);
    } while (++point < POINTS && (double)(clock() - began) < seconds * CLOCKS_PER_SEC);
    report_success(&model->space, point, fewest, report);
    if (roughest > 0)
        text_append(
            report,
            "the fast gradient, which only steers proposals, is within %.2g%% of the exact one\n",
            100 * roughest);
    return report->failed ? OUT_OF_MEMORY(error) : STATUS_OK;
}

enum status inspect_model(const struct plan *plan, double seconds, struct text *report,
                          struct error *error)
{
    double *q = doubles_allocate(plan->model.space.size);
    const enum status status =
        q ? inspect_points(plan, seconds, q, report, error) : OUT_OF_MEMORY(error);
    free(q);
    return status;
}
