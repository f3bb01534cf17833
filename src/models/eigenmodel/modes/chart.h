/* Coordinates of the eigenmodel's state that are blind to signs, to labels and to rotations between
 * factors of close eigenvalues.
 *
 * The strong factors are those of the largest magnitudes, with columns U and eigenvalues Lambda. An
 * orthonormal M spans roughly what U does. With A = M^T U, the coordinates are X = U A^-1 and
 * C = A Lambda A^T. Then M^T X = I and U Lambda U^T = X C X^T. */
#ifndef MODELS_EIGENMODEL_MODES_CHART_H
#define MODELS_EIGENMODEL_MODES_CHART_H

#include "models/eigenmodel/modes/node_rows.h"
#include "models/eigenmodel/state.h"

struct chart {
    const struct state_layout *at;
    struct node_rows rows;
    /* All of these lie in a workspace. */
    size_t *order;       /* the factors by falling magnitude */
    double *eigenvalues; /* in that order */
    double *y;           /* X, then any coordinates that the nodes have of their own */
    double *x;           /* C's lower triangle by rows, then the global coordinates */
    double *a, *inverse; /* by rows */
    double log_determinant;
};

size_t chart_work_size(const struct state_layout *at, size_t strong);
struct chart chart_make(const struct state_layout *at, size_t strong, const double *m,
                        double *work);
/* The length of `x`. */
size_t chart_global_count(const struct chart *chart);

/* Sets the order and the eigenvalues alone. */
void chart_sort(struct chart *chart, const double *q);
/* Sets everything. False if A is singular. */
bool chart_read(struct chart *chart, const double *q);

/* What turns a density of (X, C) by volume into one of (U, Lambda), by the uniform probability
 * measure and by volume on unordered eigenvalues, in logs: the constant, and the rest. */
double chart_log_constant(const struct chart *chart);
double chart_log_jacobian(const struct chart *chart);

/* From the gradients by `y` and `x`, to that of the density with its Jacobian. The weak factors'
 * entries are cleared. Where two eigenvalues are within `softening`, their repulsion is bounded. */
void chart_pull_back(const struct chart *chart, const double *by_y, const double *by_x,
                     double softening, double *gradient);

/* From `y` and `x` to `q`, with the strong factors first, of random signs, and no others. */
void chart_write(struct chart *chart, struct random *random, double *q);

#endif
