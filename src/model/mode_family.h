/* What the search for modes needs of a model: where to start, how to tell where a chain is, and a
 * family of normalised distributions with exact draws, each of which covers one mode. A member of
 * the family is called a part, because the hot end of the path `modes` is a mixture of them. */
#ifndef MODEL_MODE_FAMILY_H
#define MODEL_MODE_FAMILY_H

#include "model/model.h"

struct mode_family {
    /* Numbers that are the same for states which the parts take to be the same. NULL: the state. */
    size_t (*feature_count)(const struct model *model);
    void (*features)(const struct model *model, const double *q, double *features);
    /* With those: the inner product of two states' further features, too many to write down. */
    double (*inner_product)(const struct model *model, const double *p, const double *q);
    /* Optional. `q` arrives as the model's own start, and leaves as the family's start of that
     * number. It need only be near the manifold. */
    void (*start)(const struct model *model, size_t number, struct random *random, double *q);
    /* `q` arrives in a known mode, and leaves as a start that may lead to a related one. */
    void (*vary)(const struct model *model, struct random *random, double *q);

    /* Form 0 is the broadest. The others follow a mode more closely, each in its own way. */
    size_t (*form_count)(const struct model *model);
    /* The length of a part's parameters, and of its workspace. */
    size_t (*size)(const struct model *model);
    /* To `count` states, end to end. False if the form does not suit them, which form 0 always
     * does, or if memory runs out. */
    bool (*fit)(const struct model *model, size_t form, const double *draws, size_t count,
                double *parameters);
    /* By the model's own measure. The gradient, which only steers, is written if the result exceeds
     * `wanted_above`. */
    double (*log_density)(const struct model *model, const double *parameters, const double *q,
                          double wanted_above, double *gradient, double *work);
    void (*draw)(const struct model *model, const double *parameters, struct random *random,
                 double *q, double *work);

    /* How far, for each dimension, the spreads of the features can misjudge a log volume. */
    double volume_slack;
};

extern const struct mode_family general_modes;

/* The model's own; else the general one, if the general reference suits the model; else NULL. */
const struct mode_family *mode_family_of(const struct model *model);

#endif
