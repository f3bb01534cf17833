#define LANES 4

#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/outputs/pair_lanes.h"

const struct pair_kernel pair_kernel_portable = {predict, add_cdfs};

const struct pair_kernel *pair_kernel_for(enum simd_path path)
{
#ifdef __x86_64__
    if (path != SIMD_PORTABLE)
        return path == SIMD_AVX512 ? &pair_kernel_avx512 : &pair_kernel_avx2;
#endif
    (void)path;
    return &pair_kernel_portable;
}

/* The polynomial that meets a function at the Chebyshev points of [-reach, reach], by Bjorck and
 * Pereyra's solver. */
static void interpolate(double (*function)(double), double reach, int count, double *terms)
{
    double x[CDF_TAIL_TERMS];
    for (int k = 0; k < count; k++) {
        x[k] = reach * cos(M_PI * (k + 0.5) / count);
        terms[k] = function(x[k]);
    }
    for (int order = 1; order < count; order++)
        for (int k = count - 1; k >= order; k--)
            terms[k] = (terms[k] - terms[k - 1]) / (x[k] - x[k - order]);
    for (int order = count - 2; order >= 0; order--)
        for (int k = order; k < count - 1; k++)
            terms[k] -= x[order] * terms[k + 1];
}

static double scaled_tail(double centred)
{
    const double s = (centred + 1) / 2, t = CDF_SCALE * (1 / s - 1);
    return exp(probit_log_density(0)) / (s * probit_slope(-t));
}

struct cdf_polynomials cdf_polynomials_fit(void)
{
    struct cdf_polynomials cdf;
    interpolate(scaled_tail, 1, CDF_TAIL_TERMS, cdf.tail);
    interpolate(exp2, 0.5, CDF_POWER_TERMS, cdf.power);
    return cdf;
}
