/* The models that have a file each in this folder, and what they share. */
#ifndef MODELS_BUILTIN_H
#define MODELS_BUILTIN_H

#include "model/model.h"

extern const struct model_type linear_gaussian_type, bingham_vmf_type, team_skill_type,
    matrix_bingham_vmf_type, torus_type;

/* Required keys. `reason` says where the order comes from: "the length of model.b". */
enum status builtin_read_vector(struct config *config, const char *key, struct matrix *vector,
                                struct error *error);
enum status builtin_read_square(struct config *config, const char *key, size_t order,
                                const char *reason, struct matrix *matrix, struct error *error);

struct variable builtin_vector(const char *name, struct axis axis);
struct variable builtin_matrix(const char *name, struct axis rows, struct axis columns);

/* For a model whose prior is uniform on compact blocks. */
double builtin_uniform_log_prior(const struct model *model, const double *q, double *gradient);
void builtin_uniform_draw(const struct model *model, struct random *random, double *q);

/* For a model that is a distribution with no data: its prior is its posterior. */
double builtin_no_likelihood(const struct model *model, const double *q);
void builtin_no_gradient(const struct model *model, const double *q, double *gradient);

#endif
