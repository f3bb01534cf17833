/* The parameters are the log of the constant, M, and each column's kappa. In place of a kappa, a
 * column that has only a sign has the chance that it is M's. */
#include "model/frame_law.h"

#include "base/vector.h"

#include <math.h>

/* A weaker law is taken to be uniform, which spares the steep force opposite M. */
#define LEAST_KAPPA 1.0
#define GREATEST_KAPPA 1e14
#define LEAST_SIGN_CHANCE 0.01

static size_t columns_of(const struct manifold *frames)
{
    return frames->size / frames->rows;
}

size_t frame_law_size(const struct manifold *frames)
{
    return 1 + frames->size + columns_of(frames);
}

static void remove_columns(size_t n, const double *frame, size_t count, double *v)
{
    for (int pass = 0; pass < 2; pass++)
        for (const double *other = frame; other < frame + count * n; other += n)
            vector_add(n, v, -vector_dot(n, other, v), other);
    vector_scale(n, 1 / sqrt(vector_dot(n, v, v)), v);
}

void frame_orthonormalise(size_t n, double *frame, size_t j)
{
    remove_columns(n, frame, j, frame + j * n);
}

/* `left` is the squared length of what the earlier columns leave of m. */
static double cosine(size_t n, const double *m, const double *q, size_t j, double *left)
{
    *left = 1;
    for (size_t i = 0; i < j; i++)
        *left -= pow(vector_dot(n, m, q + i * n), 2);
    *left = fmax(*left, 1e-30);
    return fmax(-1, fmin(vector_dot(n, m, q + j * n) / sqrt(*left), 1));
}

/* Under the uniform law, (1 + t) / 2 has the beta law with this shape twice. */
static double shape_of(size_t n, size_t j)
{
    return (double)(n - j - 1) / 2;
}

bool frame_law_fit(const struct manifold *frames, const double *draws, size_t stride, size_t count,
                   double *parameters)
{
    const size_t n = frames->rows;
    double *m = parameters + 1, *kappas = m + frames->size, left;
    vector_clear(frame_law_size(frames), parameters);
    for (size_t t = 0; t < count; t++)
        vector_add(frames->size, m, 1 / (double)count, draws + t * stride);
    if (!frames->type->project(frames, m))
        return false;
    for (size_t j = 0; j < columns_of(frames); j++) {
        double z = 0;
        for (size_t t = 0; t < count; t++)
            z += (1 + cosine(n, m + j * n, draws + t * stride, j, &left)) / 2 / (double)count;
        const double b = shape_of(n, j);
        if (b == 0) {
            kappas[j] = fmax(LEAST_SIGN_CHANCE, fmin(z, 1 - LEAST_SIGN_CHANCE));
            continue;
        }
        const double kappa = fmin(b * (2 * z - 1) / fmax(1 - z, 0), GREATEST_KAPPA);
        kappas[j] = kappa >= LEAST_KAPPA ? kappa : 0;
        parameters[0] +=
            lgamma(b) - lgamma(2 * b) + lgamma(2 * b + kappas[j]) - lgamma(b + kappas[j]);
    }
    return true;
}

double frame_law_log_density(const struct manifold *frames, const double *parameters,
                             const double *q, double *gradient)
{
    const size_t n = frames->rows;
    const double *kappas = parameters + 1 + frames->size;
    double sum = parameters[0], left;
    for (size_t j = 0; j < columns_of(frames); j++) {
        if (kappas[j] == 0)
            continue;
        const double *m = parameters + 1 + j * n, t = cosine(n, m, q, j, &left);
        if (j + 1 == n) {
            sum += frames->type->contains ? 0 : log(2 * (t > 0 ? kappas[j] : 1 - kappas[j]));
            continue;
        }
        sum += kappas[j] * log1p((t - 1) / 2);
        const double slope = kappas[j] / fmax(1 + t, 1e-30);
        for (size_t i = 0; gradient && i <= j; i++)
            vector_add(n, gradient + i * n,
                       i < j ? slope * t * vector_dot(n, m, q + i * n) / left : slope / sqrt(left),
                       m);
    }
    return sum;
}

void frame_law_draw(const struct manifold *frames, const double *parameters, struct random *random,
                    double *q, double *work)
{
    const size_t n = frames->rows;
    const double *kappas = parameters + 1 + frames->size;
    for (size_t j = 0; j < columns_of(frames); j++) {
        double *u = q + j * n;
        vector_copy(n, parameters + 1 + j * n, u);
        frame_orthonormalise(n, q, j);
        if (j + 1 == n) {
            if (frames->type->contains ? !frames->type->contains(frames, q)
                                       : random_uniform(random) > kappas[j])
                vector_scale(n, -1, u);
            continue;
        }
        random_normals(random, n, work);
        remove_columns(n, q, j + 1, work);
        const double near = random_gamma(random, shape_of(n, j) + kappas[j]);
        const double far = random_gamma(random, shape_of(n, j));
        vector_scale(n, (near - far) / (near + far), u);
        vector_add(n, u, 2 * sqrt(near * far) / (near + far), work);
    }
}
