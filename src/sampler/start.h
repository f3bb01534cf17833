/* Where chains begin: the key run.init. */
#ifndef SAMPLER_START_H
#define SAMPLER_START_H

#include "model/model.h"

struct start {
    bool is_random; /* ignore the model's own suggestion */
    double *state;  /* the user's, on the manifold; or NULL */
};

/* A state off the manifold is projected, with a line in `notes`; one that cannot be, or that has
 * no finite density, is refused. Call start_free whether or not this succeeds. */
enum status start_read(struct start *start, struct config *config, const struct model *model,
                       struct text *notes, struct error *error);
void start_free(struct start *start);

/* Projects q, and says whether a chain can begin there. `work` has the length of q. */
bool start_is_usable(const struct model *model, double *q, double *work);

/* A point of the manifold with a finite density. */
enum status start_draw(const struct start *start, const struct model *model, struct random *random,
                       double *q, struct error *error);

#endif
