/* Subspace iteration and a Rayleigh-Ritz step, so that no nodes x nodes matrix is formed. */
#include "models/eigenmodel/spectral.h"

#include "base/memory.h"
#include "base/random.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPARE_VECTORS = 8,
    ITERATIONS = 40,
};

/* Both bases are nodes x width, by rows. */
struct subspace {
    size_t nodes, width;
    double *basis, *image, *small, *values;
};

static void add_partner(double *row, double weight, size_t j, const struct subspace *subspace)
{
    for (size_t k = 0; k < subspace->width; k++)
        row[k] += weight * subspace->basis[j * subspace->width + k];
}

static void add_entries(double *row, const struct tie_rows *rows, size_t first, size_t end,
                        double density, const struct subspace *subspace)
{
    for (size_t k = first; k < end; k++)
        add_partner(row, rows->levels[k] == PAIR_UNOBSERVED ? density : 1, rows->partners[k],
                    subspace);
}

/* The centred matrix is a sparse one, less `density` in every entry. */
static void multiply(const struct network *network, double density, struct subspace *subspace)
{
    const size_t n = subspace->nodes, width = subspace->width;
    const struct tie_rows *rows = &network->rows;
    double *shift = subspace->values;
    memset(shift, 0, width * sizeof *shift);
    for (size_t i = 0; i < n; i++)
        cblas_daxpy(width, -density, subspace->basis + i * width, 1, shift, 1);
    for (size_t i = 0; i < n; i++) {
        double *row = subspace->image + i * width;
        memcpy(row, shift, width * sizeof *row);
        const size_t diagonal = tie_rows_seek(rows, i, i);
        add_entries(row, rows, rows->starts[i], diagonal, density, subspace);
        add_partner(row, density, i, subspace);
        add_entries(row, rows, diagonal, rows->starts[i + 1], density, subspace);
    }
}

/* Householder's method gives a whole basis even where the image has lower rank. */
static bool take_basis_of_image(struct subspace *subspace)
{
    const lapack_int n = subspace->nodes, width = subspace->width;
    double *basis = subspace->basis, *reflectors = subspace->values;
    memcpy(basis, subspace->image, subspace->nodes * subspace->width * sizeof *basis);
    return LAPACKE_dgeqrf(LAPACK_ROW_MAJOR, n, width, basis, width, reflectors) == 0 &&
           LAPACKE_dorgqr(LAPACK_ROW_MAJOR, n, width, width, basis, width, reflectors) == 0;
}

static bool iterate(const struct network *network, double density, struct subspace *subspace)
{
    const size_t n = subspace->nodes, width = subspace->width;
    struct random random = random_stream(0, RANDOM_START, 0, 0, 0);
    random_normals(&random, n * width, subspace->image);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        if (!take_basis_of_image(subspace))
            return false;
        multiply(network, density, subspace);
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, width, width, n, 1, subspace->basis, width,
                subspace->image, width, 0, subspace->small, width);
    return LAPACKE_dsyev(LAPACK_ROW_MAJOR, 'V', 'U', width, subspace->small, width,
                         subspace->values) == 0;
}

/* The Ritz values rise, so the largest in size are at the two ends. */
static void pick(const struct subspace *subspace, size_t count, double *vectors, double *values)
{
    const size_t n = subspace->nodes, width = subspace->width;
    size_t low = 0, high = width - 1;
    for (size_t r = 0; r < count; r++) {
        const size_t k =
            fabs(subspace->values[low]) > fabs(subspace->values[high]) ? low++ : high--;
        values[r] = subspace->values[k];
        cblas_dgemv(CblasRowMajor, CblasNoTrans, n, width, 1, subspace->basis, width,
                    subspace->small + k, width, 0, vectors + r * n, 1);
    }
}

enum status spectral_leading(const struct network *network, double density, size_t count,
                             double *vectors, double *values, struct error *error)
{
    const size_t n = network->nodes, width = count + SPARE_VECTORS < n ? count + SPARE_VECTORS : n;
    double *work = doubles_allocate((2 * n + width + 1) * width);
    if (!work)
        return OUT_OF_MEMORY(error);
    struct subspace subspace = {.nodes = n, .width = width, .basis = work};
    subspace.image = subspace.basis + n * width;
    subspace.small = subspace.image + n * width;
    subspace.values = subspace.small + width * width;

    const bool found = iterate(network, density, &subspace);
    if (found)
        pick(&subspace, count, vectors, values);
    free(work);
    return found ? STATUS_OK : FAILED(error, "LAPACK could not find the network's eigenvectors");
}
