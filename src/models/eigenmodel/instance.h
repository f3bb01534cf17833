/* The inside of an eigenmodel, for the files of this folder. */
#ifndef MODELS_EIGENMODEL_INSTANCE_H
#define MODELS_EIGENMODEL_INSTANCE_H

#include "models/eigenmodel/coordinates.h"
#include "models/eigenmodel/covariates.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/kernels/likelihood.h"
#include "models/eigenmodel/variables.h"

struct eigenmodel {
    struct network network;
    struct covariates covariates;
    struct tie_rows held_out; /* see holdout.h */
    struct design design;
    struct prior prior;
    struct coordinates coordinates;
    struct likelihood likelihood;
    int has_exact_force;
    double *start; /* NULL until it is asked for */
    struct declarations declarations;
};

/* Sets the model's variables and observed data. */
void eigenmodel_declare(struct model *model, struct eigenmodel *self);
void eigenmodel_write_variables(const struct model *model, const double *q, double *values);
enum status eigenmodel_start(const struct model *model, struct random *random, double *q,
                             struct error *error);

#endif
