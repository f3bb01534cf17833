/* A model: a space, a prior and a likelihood on it, and the variables that a user sees.
 *
 * Densities are with respect to the uniform probability measure on blocks that have uniform draws,
 * and to volume or surface area on the others. Gradients are ambient, and overwrite their argument.
 * The potential is -(log prior + log likelihood). Every function depends on q alone, never on
 * earlier calls: exact restarts rest on that. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/simd/simd.h"
#include "input/config/config.h"
#include "manifold/space.h"

#include <stdint.h>

struct command;
struct model;
struct model_analysis;
struct mode_family;
struct reference_family;
struct tie_rows;

struct axis {
    const char *name; /* axes of one name have one length and one set of labels */
    size_t length;
    char *const *labels; /* NULL numbers them from 0 */
};

/* A scalar, vector or matrix. In files and in write_variables a matrix goes by rows. */
struct variable {
    const char *name;
    size_t axis_count;
    struct axis axes[2];
    bool is_unidentified; /* its sign or labelling is arbitrary, so summaries pass over it */
};

/* Data that defines the model. One of the three pointers is set. */
struct observed {
    struct variable variable;
    const double *reals;
    const int8_t *codes;
    const struct tie_rows *ties; /* a symmetric matrix of codes, held sparsely */
    /* The model is conditional on it, as on a covariate. It is left out of the checksum, so that
     * models with and without it can be compared. */
    bool is_given;
};

enum prior_kind {
    PRIOR_IMPROPER,
    PRIOR_PROPER,     /* integrable, to a constant that is not known */
    PRIOR_NORMALISED, /* exp(log_prior + log_prior_constant) integrates to 1 */
};

struct model_type {
    const char *name;
    /* Reads the model's keys and fills in the zeroed `model`, whose type and simd are set. */
    enum status (*create)(struct model *model, struct config *config, struct error *error);
    /* Releases `data`, also after a failed create. */
    void (*destroy)(struct model *model);
    /* `gradient` may be NULL. */
    double (*log_prior)(const struct model *model, const double *q, double *gradient);
    /* Accurate: it decides acceptance and swaps. */
    double (*log_likelihood)(const struct model *model, const double *q);
    /* It only steers proposals, so it may be approximate. */
    void (*likelihood_gradient)(const struct model *model, const double *q, double *gradient);
    /* Optional, if that one is approximate: the accurate gradient, for tests of derivatives. */
    void (*exact_gradient)(const struct model *model, const double *q, double *gradient);
    /* All variables, end to end. NULL if they are the state itself. */
    void (*write_variables)(const struct model *model, const double *q, double *values);
    /* Optional: an exact draw from the prior. */
    void (*draw_prior)(const struct model *model, struct random *random, double *q);
    /* Optional: a good start, on or near the manifold, for `init: auto`. */
    enum status (*start)(const struct model *model, struct random *random, double *q,
                         struct error *error);
    /* Optional: a family of references that suits the model better than the general one. */
    const struct reference_family *reference;
    /* Optional: the same for the search for modes. */
    const struct mode_family *modes;
    /* Optional: its modes, exports and notes. */
    const struct model_analysis *analysis;
    /* Optional: commands of its own, ending with NULL. */
    const struct command *const *commands;
};

struct model {
    const struct model_type *type;
    void *data;
    struct space space;
    enum simd_path simd;
    enum prior_kind prior;
    double log_prior_constant;
    bool is_multimodal; /* known to trap single chains, so an untempered run earns a warning */
    const struct variable *variables; /* these two arrays live as long as `data` */
    const struct observed *observed;
    size_t variable_count, observed_count;
    struct text description; /* lines for the user about the model and its data */
    struct text warnings;    /* doubts about them, from text_warn */
};

/* Call model_free whether or not this succeeds. */
enum status model_create_as(struct model *model, const struct model_type *type,
                            struct config *config, struct error *error);
void model_free(struct model *model);

/* Whether the output has an axis of this name for every model, so that no model may use it. */
bool is_reserved_axis(const char *name);

size_t variable_size(const struct variable *variable);
/* How many numbers model_write_variables writes. */
size_t model_value_count(const struct model *model);
void model_write_variables(const struct model *model, const double *q, double *values);
/* CRC-32 of the observed data and its labels. */
uint32_t model_checksum(const struct model *model);

#endif
