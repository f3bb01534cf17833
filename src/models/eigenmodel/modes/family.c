/* Where the search for the eigenmodel's modes starts, and how it tells them apart. */
#include "base/vector.h"
#include "model/mode_family.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/modes/part.h"

#include <math.h>

enum {
    SKETCHES = 4
};

/* A few products of U Lambda U^T with fixed vectors of random signs, which keep distances between
 * such matrices at a cost that grows with the nodes alone; then the coordinates after Lambda. */
static size_t feature_count(const struct model *model)
{
    const struct state_layout *at = eigenmodel_layout(model);
    return (at->factors ? SKETCHES * at->nodes : 0) + at->size - at->globals;
}

static void features(const struct model *model, const double *q, double *values)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t n = at->nodes, sketched = at->factors ? SKETCHES * n : 0;
    vector_clear(sketched, values);
    for (size_t k = 0; k < at->factors; k++) {
        const double *u = q + state_column(at, k);
        double products[SKETCHES] = {0};
        struct random signs = random_stream(0, RANDOM_START, 0, 0, 0);
        for (size_t i = 0; i < n; i++) {
            const uint64_t bits = random_bits(&signs);
            for (size_t j = 0; j < SKETCHES; j++)
                products[j] += bits >> j & 1 ? u[i] : -u[i];
        }
        for (size_t j = 0; j < SKETCHES; j++)
            vector_add(n, values + j * n, q[at->eigenvalues + k] * products[j], u);
    }
    vector_copy(at->size - at->globals, q + at->globals, values + sketched);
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

/* Modes share their strongest factors. One factor, more often a weak one, starts afresh. */
static void vary(const struct model *model, struct random *random, double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    if (at->factors == 0)
        return;
    double *eigenvalues = q + at->eigenvalues;
    const size_t j = random_below(random, at->factors), k = random_below(random, at->factors);
    const size_t weaker = fabs(eigenvalues[j]) < fabs(eigenvalues[k]) ? j : k;
    double *u = q + state_column(at, weaker);
    random_normals(random, at->nodes, u);
    vector_scale(at->nodes, 1 / sqrt(vector_dot(at->nodes, u, u)), u);
    eigenvalues[weaker] *= random_bits(random) & 1 ? 1 : -1;
}

const struct mode_family eigenmodel_modes = {
    .feature_count = feature_count,
    .features = features,
    .start = start,
    .vary = vary,
    .form_count = eigenmodel_part_form_count,
    .size = eigenmodel_part_size,
    .fit = eigenmodel_part_fit,
    .log_density = eigenmodel_part_log_density,
    .draw = eigenmodel_part_draw,
    .volume_slack = 0.05,
};
