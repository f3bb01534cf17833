/* The hot end of a path that does not begin at the prior: a normalised mixture with exact draws. */
#ifndef MODEL_MIXTURE_H
#define MODEL_MIXTURE_H

#include "model/mode_family.h"
#include "model/reference.h"

enum {
    MOST_PARTS = 18
};

enum part_kind {
    PART_OF_MODE,   /* of the model's mode_family */
    PART_REFERENCE, /* of its reference_family */
    PART_PRIOR,     /* which must be normalised, and have draws */
};

struct part {
    enum part_kind kind;
    const double *parameters;
    double log_weight; /* the weights add up to 1 */
};

/* It owns nothing. Gradients are cheapest with the heaviest part first. */
struct mixture {
    const struct model *model;
    struct part parts[MOST_PARTS];
    size_t count;
    double *work;
};

/* The length of `work`. */
size_t mixture_work_size(const struct model *model);
struct mixture mixture_of_one(const struct model *model, enum part_kind kind,
                              const double *parameters, double *work);

/* `gradient` may be NULL. */
double mixture_log_density(const struct mixture *mixture, const double *q, double *gradient);
void mixture_draw(const struct mixture *mixture, struct random *random, double *q);

#endif
