/* The interface for writing a model, either as a plug-in or for mmhmc_run. A plug-in needs this
 * header alone, and links against nothing:
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags mmhmc) model.c -o model.so -lm
 *
 * The state q is the model's blocks, end to end in the order that they were added. In q a matrix
 * goes column after column; everywhere else it goes by rows. */
#ifndef MMHMC_MODEL_H
#define MMHMC_MODEL_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define MMHMC_EXPORT __attribute__((visibility("default")))
#define MMHMC_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define MMHMC_EXPORT
#define MMHMC_PRINTF(text, first)
#endif

/* Names the layout of every struct in this header. Models built for an earlier version still load.
 */
#define MMHMC_MODEL_VERSION 2

enum mmhmc_manifold {
    MMHMC_EUCLIDEAN = 0,
    MMHMC_AFFINE = 1,    /* a x = b */
    MMHMC_SPHERE = 2,    /* |x| = 1 */
    MMHMC_STIEFEL = 3,   /* orthonormal columns */
    MMHMC_ROTATIONS = 4, /* SO(rows) */
    MMHMC_IMPLICIT = 5,  /* constraint(x) = 0 */
};

/* What the model's density means on an implicit block. On the others the two agree. */
enum mmhmc_density {
    MMHMC_BY_AREA = 0, /* a density by surface area */
    MMHMC_AMBIENT = 1, /* a density in the surrounding space, conditioned on constraint(x) = 0 */
};

struct mmhmc_block {
    const char *name;
    enum mmhmc_manifold manifold;
    size_t rows, columns; /* `columns` is 0 for a vector */

    size_t constraints;  /* affine and implicit: the number of equations */
    const double *a, *b; /* affine: `a` has a row for each equation; both are copied */

    /* Implicit. `x` is this block's part of q, on or off the manifold. The Jacobian has a row for
     * each equation, and arrives filled with zeros. */
    void (*constraint)(void *data, const double *x, double *g);
    void (*jacobian)(void *data, const double *x, double *jacobian);
    enum mmhmc_density density;
};

/* A variable of the output file. */
struct mmhmc_output {
    const char *name;
    size_t rows, columns; /* `columns` is 0 for a vector, and both are 0 for a scalar */
    bool is_unidentified; /* its sign, labelling or orientation is arbitrary: summaries skip it */
};

enum mmhmc_prior {
    MMHMC_IMPROPER = 0,
    MMHMC_PROPER = 1,     /* its integral is finite */
    MMHMC_NORMALISED = 2, /* its integral is 1 */
};

/* The values stay valid until the model has been destroyed. A vector is one row. */
struct mmhmc_matrix {
    size_t rows, columns;
    const double *values;
};

/* What a model can do while it is created. Each call returns 0, or else records an error for the
 * user; `create` should then return that value. */
struct mmhmc_setup {
    /* The key "atoms" is model.atoms in the config. A reader leaves `*value` alone if its key is
     * absent, so set the default first. Keys that no reader asked for are refused. */
    bool (*has)(struct mmhmc_setup *setup, const char *key);
    int (*require)(struct mmhmc_setup *setup, const char *key);
    int (*read_flag)(struct mmhmc_setup *setup, const char *key, bool *value);
    int (*read_count)(struct mmhmc_setup *setup, const char *key, size_t least, size_t most,
                      size_t *value);
    int (*read_real)(struct mmhmc_setup *setup, const char *key, double *value);
    /* These two strings are valid until `create` returns. A path comes back ready to open. */
    int (*read_text)(struct mmhmc_setup *setup, const char *key, const char **value);
    int (*read_path)(struct mmhmc_setup *setup, const char *key, const char **value);
    /* Inline, or from a table in a file. Both are saved in /observed_data under the key. */
    int (*read_vector)(struct mmhmc_setup *setup, const char *key, struct mmhmc_matrix *value);
    int (*read_matrix)(struct mmhmc_setup *setup, const char *key, struct mmhmc_matrix *value);
    /* Records an error of the model's own. `key` may be NULL. */
    int (*refuse)(struct mmhmc_setup *setup, const char *key, const char *format, ...)
        MMHMC_PRINTF(3, 4);

    int (*add_block)(struct mmhmc_setup *setup, const struct mmhmc_block *block);
    /* A model that adds no outputs has its blocks saved. */
    int (*add_output)(struct mmhmc_setup *setup, const struct mmhmc_output *output);
    /* Tempering needs to know. Without this call a prior counts as improper, unless there is a
     * draw_prior, or every block is a sphere, a Stiefel manifold or a group of rotations. */
    int (*declare_prior)(struct mmhmc_setup *setup, enum mmhmc_prior prior);

    /* Since version 2. */

    /* Says that the posterior has modes which trap a chain. A run that is not tempered, or whose
     * ladder does not mix, is then not called converged. */
    int (*declare_multimodal)(struct mmhmc_setup *setup);
    /* Saves data that no reader gave in /observed_data, and so in the data's checksum. The values
     * go by rows, and must stay valid until the model has been destroyed. */
    int (*add_data)(struct mmhmc_setup *setup, const struct mmhmc_output *shape,
                    const double *values);
    /* Names axis 0 or 1 of an output or of data that is there already. Axes of one name must agree.
     * `labels` is NULL, or has a UTF-8 string for each place, valid as long as the model. */
    int (*name_axis)(struct mmhmc_setup *setup, const char *array, size_t axis, const char *name,
                     const char *const *labels);
};

/* A seeded stream. Any other source of random numbers makes a run impossible to repeat. */
struct mmhmc_random {
    double (*uniform)(struct mmhmc_random *random); /* in (0, 1) */
    double (*normal)(struct mmhmc_random *random);

    /* Since version 2. */

    double (*gamma)(struct mmhmc_random *random, double shape); /* of scale 1 */
    /* Draws every sphere, Stiefel frame and rotation of q uniformly, and leaves the rest. */
    void (*uniform_blocks)(struct mmhmc_random *random, double *q);
};

/* Only `version` and `create` are required. Results must depend on q alone, never on earlier
 * calls, though `data` may hold workspace: calls on one `data` never overlap. */
struct mmhmc_model {
    int version; /* MMHMC_MODEL_VERSION */
    const char *name;

    /* Reads keys and adds blocks, and returns 0 if all is well. What it leaves in `*data` is passed
     * to the other functions. `*data` starts as NULL, or as what was given to mmhmc_create. */
    int (*create)(struct mmhmc_setup *setup, void **data);
    /* Called after every `create`, also one that failed. */
    void (*destroy)(void *data);

    /* NULL stands for a constant. `gradient` is NULL if it is not wanted, and else arrives filled
     * with zeros; it is taken in the surrounding space, as if there were no constraints. Return
     * -INFINITY outside the support. A NaN rejects the proposal, and is counted and reported. */
    double (*log_prior)(void *data, const double *q, double *gradient);
    double (*log_likelihood)(void *data, const double *q, double *gradient);

    /* Writes the outputs, end to end in the order that they were added. */
    void (*write_outputs)(void *data, const double *q, double *values);
    /* A point on or near the manifold, for `init: auto`. */
    void (*start)(void *data, struct mmhmc_random *random, double *q);
    /* An exact draw from the prior, which lets the hottest rung forget its past at once. */
    void (*draw_prior)(void *data, struct mmhmc_random *random, double *q);
};

/* The one symbol that a plug-in defines. */
MMHMC_EXPORT extern const struct mmhmc_model mmhmc_plugin;

#ifdef __cplusplus
}
#endif

#endif
