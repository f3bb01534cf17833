/* Where the search for the eigenmodel's modes starts, and how it tells them apart. */
#include "base/vector.h"
#include "model/mode_family.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/modes/part.h"

#include <math.h>

/* The eigenvalues in falling order, and the coordinates after them. */
static size_t feature_count(const struct model *model)
{
    const struct state_layout *at = eigenmodel_layout(model);
    return at->size - at->eigenvalues;
}

static void features(const struct model *model, const double *q, double *values)
{
    const struct state_layout *at = eigenmodel_layout(model);
    vector_copy(feature_count(model), q + at->eigenvalues, values);
    for (size_t k = 1; k < at->factors; k++)
        for (size_t j = k; j > 0 && values[j - 1] < values[j]; j--)
            vector_swap(1, values + j - 1, values + j);
}

/* The inner product of the two matrices U Lambda U^T, which are never formed. */
static double inner_product(const struct model *model, const double *p, const double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    double sum = 0;
    for (size_t j = 0; j < at->factors; j++)
        for (size_t k = 0; k < at->factors; k++) {
            const double cosine =
                vector_dot(at->nodes, p + state_column(at, j), q + state_column(at, k));
            sum += p[at->eigenvalues + j] * q[at->eigenvalues + k] * cosine * cosine;
        }
    return sum;
}

/* A uniform U under eigenvalues of the right size freezes into a mode of their signature. Every
 * other start takes the next signature in turn, and the rest take fair signs. */
static void start(const struct model *model, size_t number, struct random *random, double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t r = at->factors;
    double *eigenvalues = q + at->eigenvalues;
    const double size = sqrt(vector_dot(r, eigenvalues, eigenvalues) / fmax(1, (double)r));
    random_normals(random, at->nodes * r, q);
    for (size_t k = 0; k < r; k++) {
        const bool is_positive = number % 2 ? random_bits(random) & 1 : k < number / 2 % (r + 1);
        eigenvalues[k] = (is_positive ? size : -size) * exp(0.3 * random_normal(random));
    }
}

/* Rivals share a mode's signature, or most of its factors. So either all columns start afresh, or
 * one does, more often a weak one, and perhaps with the other sign. */
static void vary(const struct model *model, struct random *random, double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    if (at->factors == 0 || random_below(random, 3) == 0) {
        random_normals(random, at->nodes * at->factors, q);
        return;
    }
    double *eigenvalues = q + at->eigenvalues;
    const size_t j = random_below(random, at->factors), k = random_below(random, at->factors);
    const size_t weaker = fabs(eigenvalues[j]) < fabs(eigenvalues[k]) ? j : k;
    double *u = q + state_column(at, weaker);
    random_normals(random, at->nodes, u);
    vector_scale(at->nodes, 1 / sqrt(vector_dot(at->nodes, u, u)), u);
    eigenvalues[weaker] *= random_below(random, 4) ? 1 : -1;
}

const struct mode_family eigenmodel_modes = {
    .feature_count = feature_count,
    .features = features,
    .inner_product = inner_product,
    .start = start,
    .vary = vary,
    .form_count = eigenmodel_part_form_count,
    .size = eigenmodel_part_size,
    .fit = eigenmodel_part_fit,
    .log_density = eigenmodel_part_log_density,
    .draw = eigenmodel_part_draw,
    .volume_slack = 0.05,
};
