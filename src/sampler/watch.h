/* How far a move changes what the user wants to know: the model's identified variables.
 *
 * The state may move far in ways that change none of them, as when a molecule spins. Each value
 * counts in units of its change in one step, so the slowest count most, and each variable counts
 * alike. Values that seldom change, such as indicators, are passed over. If that leaves none, the
 * blocks of the state stand in. */
#ifndef SAMPLER_WATCH_H
#define SAMPLER_WATCH_H

#include "model/model.h"

/* All vectors hold the variables, and then the state. */
struct watch {
    const struct model *model;
    size_t size;
    double *start, *end;
    double *squares, *changes; /* sums over the calibration */
    double *weights;
    double steps;
};

/* Call watch_free whether or not this succeeds. */
enum status watch_create(struct watch *watch, const struct model *model, struct error *error);
void watch_free(struct watch *watch);

/* Moves are measured from here. */
void watch_start(struct watch *watch, const double *q);
/* Shows it a single step that ends at q. After a number of them, watch_weigh sets the units. */
void watch_calibrate(struct watch *watch, const double *q);
void watch_weigh(struct watch *watch);
double watch_squared_jump(struct watch *watch, const double *q);

#endif
