#include "sampler/start.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    ATTEMPTS = 100,
    OWN_ATTEMPTS = 10, /* of the model's own start, which may be random */
};

/* A start that moves by less than this share of its length was on the manifold but for rounding. */
#define ROUNDING 1e-9

/* NULL if a chain can begin at q; else what it lacks. */
static const char *find_obstacle(const struct model *model, const double *q, double *work)
{
    const struct model_type *type = model->type;
    const size_t size = model->space.size;
    if (!isfinite(type->log_prior(model, q, work) + type->log_likelihood(model, q)))
        return "no finite density";
    const bool has_prior_gradient = vector_is_finite(size, work);
    type->likelihood_gradient(model, q, work);
    if (!has_prior_gradient || !vector_is_finite(size, work))
        return "no finite gradient";
    vector_clear(size, work);
    if (!space_solve_normal(&model->space, q, work))
        return "rank-deficient constraints";
    return NULL;
}

bool start_is_usable(const struct model *model, double *q, double *work)
{
    return space_project(&model->space, q) && !find_obstacle(model, q, work);
}

static enum status settle(double *q, double *work, const struct model *model, struct text *notes,
                          struct error *error)
{
    const size_t size = model->space.size;
    vector_copy(size, q, work);
    if (!space_project(&model->space, q))
        return BAD_INPUT(error, "the start is off the manifold, and cannot be projected onto it");
    const double distance = sqrt(vector_squared_distance(size, q, work));
    if (distance > ROUNDING * (1 + sqrt(vector_dot(size, q, q))))
        text_append(notes, "run.init is %.3g off the manifold, and was projected onto it\n",
                    distance);
    const char *obstacle = find_obstacle(model, q, work);
    return obstacle ? BAD_INPUT(error, "the model has %s at this start", obstacle) : STATUS_OK;
}

enum status start_read(struct start *start, struct config *config, const struct model *model,
                       struct text *notes, struct error *error)
{
    static const char *const words[] = {"auto", "random", NULL};
    const char *key = "run.init";
    const int word = config_word(config, key, words);
    *start = (struct start){.is_random = word == 1};
    if (word >= 0)
        return STATUS_OK;

    struct matrix given = {0};
    TRY(config_vector(config, key, &given, error));
    start->state = given.values;
    if (given.rows * given.columns != model->space.size)
        return BAD_KEY(config, key, error, "has %zu numbers, but a state of this model has %zu",
                       given.rows * given.columns, model->space.size);
    double *work = doubles_allocate(model->space.size);
    if (!work)
        return OUT_OF_MEMORY(error);
    const enum status status = settle(start->state, work, model, notes, error);
    if (status != STATUS_OK)
        config_locate(config, key, error);
    free(work);
    return status;
}

void start_free(struct start *start)
{
    free(start->state);
    start->state = NULL;
}

static enum status search(const struct start *start, const struct model *model,
                          struct random *random, double *q, double *work, struct error *error)
{
    const char *obstacle = "constraints that could not be met, and may be inconsistent,";
    for (int attempt = 0; attempt < OWN_ATTEMPTS && !start->is_random && model->type->start;
         attempt++) {
        TRY(model->type->start(model, random, q, error));
        if (start_is_usable(model, q, work))
            return STATUS_OK;
    }
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (!space_draw(&model->space, random, q))
            continue;
        obstacle = find_obstacle(model, q, work);
        if (!obstacle)
            return STATUS_OK;
    }
    return BAD_INPUT(error,
                     "found no start: the model has %s at %d random points; give one as run.init",
                     obstacle, ATTEMPTS);
}

enum status start_draw(const struct start *start, const struct model *model, struct random *random,
                       double *q, struct error *error)
{
    if (start->state) {
        vector_copy(model->space.size, start->state, q);
        return STATUS_OK;
    }
    double *work = doubles_allocate(model->space.size);
    if (!work)
        return OUT_OF_MEMORY(error);
    const enum status status = search(start, model, random, q, work, error);
    free(work);
    return status;
}
