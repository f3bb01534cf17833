/* One trajectory of the integrator under the identity metric, with no tuning and no acceptance. */
#ifndef RUN_BARE_TRAJECTORY_H
#define RUN_BARE_TRAJECTORY_H

#include "dynamics/integrator.h"
#include "run/plan.h"

struct bare_trajectory {
    struct plan plan; /* its notes say what was projected or left to a default */
    struct field field;
    struct integrator *integrator;
    struct dynamics dynamics;
    struct phase_point point;
    int direction;
    size_t steps, done;
    bool has_potential;
    double *scales, *gradient;
};

/* Reads the whole config, and leaves `point` at the start. The trajectory must not be moved in
 * memory. Call the destructor whether or not this succeeds. */
enum status bare_trajectory_create(struct bare_trajectory *trajectory, struct config *config,
                                   struct error *error);
void bare_trajectory_free(struct bare_trajectory *trajectory);

/* A step that a chain would reject fails, with its cause. */
enum status bare_trajectory_advance(struct bare_trajectory *trajectory, struct error *error);
double bare_trajectory_energy(const struct bare_trajectory *trajectory);

#endif
