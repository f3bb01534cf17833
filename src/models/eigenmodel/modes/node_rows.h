/* Independent Gaussian rows, one for each node, whose first columns X are conditioned on M^T X = I.
 *
 * The density is the product of the rows' over the Gaussian density of those sums at I, by volume
 * within the plane. Matrices go column after column. */
#ifndef MODELS_EIGENMODEL_MODES_NODE_ROWS_H
#define MODELS_EIGENMODEL_MODES_NODE_ROWS_H

#include "base/random.h"

#include <stdbool.h>

enum {
    /* The most columns that M can have. A row has at most one more. */
    MOST_STRONG_FACTORS = 16
};

struct node_rows {
    size_t nodes, strong, width;
    const double *m; /* nodes x strong, with orthonormal columns */
};

size_t node_rows_size(const struct node_rows *rows);

/* `samples` has `count` matrices, each of which meets the condition. */
bool node_rows_fit(const struct node_rows *rows, const double *samples, size_t count,
                   double *parameters);

/* Leaves in `z` the standardised rows, which node_rows_gradient turns into the gradient. */
double node_rows_log_density(const struct node_rows *rows, const double *parameters,
                             const double *y, double *z);
void node_rows_gradient(const struct node_rows *rows, const double *parameters, double *z);

void node_rows_draw(const struct node_rows *rows, const double *parameters, struct random *random,
                    double *y);

#endif
