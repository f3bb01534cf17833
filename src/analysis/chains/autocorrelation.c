#include "analysis/chains/autocorrelation.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* Most chains forget within a few lags. Past this one, a transform for all lags is cheaper. */
enum {
    FIRST_TRANSFORMED_LAG = 128
};

struct chain_variances chains_centre(double *series, size_t chains, size_t length)
{
    double squares = 0, mean_of_means = 0, squares_of_means = 0;
    for (size_t chain = 0; chain < chains; chain++) {
        double *x = series + chain * length;
        /* Summing offsets leaves exact zeros in a chain that never moves. */
        double offsets = 0;
        for (size_t t = 0; t < length; t++)
            offsets += x[t] - x[0];
        const double mean = x[0] + offsets / length;
        for (size_t t = 0; t < length; t++) {
            x[t] -= mean;
            squares += x[t] * x[t];
        }
        const double step = mean - mean_of_means;
        mean_of_means += step / (chain + 1);
        squares_of_means += step * (mean - mean_of_means);
    }
    return (struct chain_variances){squares / (chains * (length - 1)),
                                    chains > 1 ? squares_of_means / (chains - 1) : 0};
}

/* In place, for a size that is a power of two. */
static void fourier_transform(double *real, double *imaginary, size_t size)
{
    for (size_t i = 1, reversed = 0; i < size; i++) {
        size_t bit = size / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (i < reversed) {
            const double re = real[i], im = imaginary[i];
            real[i] = real[reversed], imaginary[i] = imaginary[reversed];
            real[reversed] = re, imaginary[reversed] = im;
        }
    }
    for (size_t half = 1; half < size; half *= 2) {
        /* The twiddle factor turns by 1 + (a + ib), a form that keeps its rounding error small. */
        const double a = -2 * pow(sin(M_PI / (2 * half)), 2), b = -sin(M_PI / half);
        for (size_t start = 0; start < size; start += 2 * half) {
            double c = 1, s = 0;
            for (size_t i = start, j = start + half; i < start + half; i++, j++) {
                const double re = c * real[j] - s * imaginary[j];
                const double im = c * imaginary[j] + s * real[j];
                real[j] = real[i] - re, imaginary[j] = imaginary[i] - im;
                real[i] += re, imaginary[i] += im;
                const double turned = c + (a * c - b * s);
                s += a * s + b * c;
                c = turned;
            }
        }
    }
}

struct lagged_products {
    const double *series;
    size_t chains, length;
    double *all; /* for every lag, once that has been worth it and memory allowed */
};

/* The sums are the transform of the chains' summed power spectra. */
static void compute_all_products(struct lagged_products *products)
{
    size_t size = 1;
    while (size < 2 * products->length)
        size *= 2;
    double *power = doubles_allocate(size), *real = doubles_allocate(2 * size);
    if (power && real) {
        double *imaginary = real + size;
        for (size_t chain = 0; chain < products->chains; chain++) {
            const double *x = products->series + chain * products->length;
            for (size_t t = 0; t < size; t++)
                real[t] = t < products->length ? x[t] : 0, imaginary[t] = 0;
            fourier_transform(real, imaginary, size);
            for (size_t k = 0; k < size; k++) {
                power[k] += (real[k] * real[k] + imaginary[k] * imaginary[k]) / size;
                imaginary[k] = 0;
            }
        }
        fourier_transform(power, imaginary, size);
        products->all = power;
        power = NULL;
    }
    free(power);
    free(real);
}

static double product_at(struct lagged_products *products, size_t lag)
{
    if (lag == FIRST_TRANSFORMED_LAG)
        compute_all_products(products);
    if (products->all)
        return products->all[lag];
    double sum = 0;
    for (size_t chain = 0; chain < products->chains; chain++) {
        const double *x = products->series + chain * products->length;
        sum += vector_dot(products->length - lag, x, x + lag);
    }
    return sum;
}

double chains_effective_size(const double *centred, size_t chains, size_t length,
                             struct chain_variances variances)
{
    const double total = (double)chains * length, within = variances.within;
    const double pooled = within * (length - 1) / length + variances.between;
    if (pooled == 0)
        return total;
    struct lagged_products products = {centred, chains, length, NULL};
    double even = 1, odd = 1 - (within - product_at(&products, 1) / total) / pooled;
    double sum = 0, least_pair = INFINITY;
    for (size_t lag = 2; lag + 2 < length && even + odd > 0; lag += 2) {
        least_pair = fmin(least_pair, even + odd);
        sum += least_pair;
        even = 1 - (within - product_at(&products, lag) / total) / pooled;
        odd = 1 - (within - product_at(&products, lag + 1) / total) / pooled;
    }
    free(products.all);
    /* The last even term steadies the estimate for antithetic chains, as does the cap. */
    const double time = 2 * sum - 1 + (even > 0 || even + odd >= 0 ? even : 0);
    return total / fmax(time, 1 / log10(total));
}
