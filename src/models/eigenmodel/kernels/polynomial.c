#include "models/eigenmodel/kernels/polynomial.h"

#include "models/eigenmodel/kernels/probit.h"

#include <float.h>
#include <math.h>

/* The zeros of Phi(-x) that are nearest to the real line, at which its log is singular. */
#define ZERO_REAL (-1.916)
#define ZERO_IMAGINARY 2.816

void chebyshev_tabulate(struct chebyshev_table *table)
{
    for (int k = 0; k < FIT_POINTS; k++)
        for (int p = 0; p < FIT_POINTS; p++)
            table->values[k][p] =
                cos(M_PI * (k * (2 * p + 1) % (4 * FIT_POINTS)) / (2 * FIT_POINTS));
}

/* Chebyshev coefficients fall as rho^-k, where rho is the sum of the half axes of the ellipse that
 * has foci at the interval's ends and passes through the nearest singularity. */
double polynomial_guess_degree(const struct fit_request *request)
{
    const double x = (ZERO_REAL - request->centre) / request->reach;
    const double y = ZERO_IMAGINARY / request->reach;
    const double major = (sqrt((x - 1) * (x - 1) + y * y) + sqrt((x + 1) * (x + 1) + y * y)) / 2;
    const double minor = sqrt(major * major - 1);
    const double first = request->is_of_slope ? 2 / (request->reach * minor) : 0.1;
    return fmax(2, ceil(log(first / request->tolerance) / log(major + minor)));
}

static void find_coefficients(const struct chebyshev_table *table,
                              const struct fit_request *request, double *coefficients)
{
    double values[FIT_POINTS];
    for (int p = 0; p < FIT_POINTS; p++) {
        const double x = request->centre + request->reach * table->values[1][p];
        values[p] = request->is_of_slope ? probit_slope(-x) : -probit_log_cdf(-x);
    }
    for (int k = 0; k < FIT_POINTS; k++) {
        double sum = 0;
        for (int p = 0; p < FIT_POINTS; p++)
            sum += table->values[k][p] * values[p];
        coefficients[k] = sum * (k ? 2 : 1) / FIT_POINTS;
    }
}

/* By T_(k+1) = 2 s T_k - T_(k-1), whose coefficients are whole numbers below 2^53. Returns the sum
 * of the sizes of all that was added up, which rounding errors are a share of. */
static double convert_to_powers(size_t degree, const double *coefficients, double *powers)
{
    double rows[2][MOST_DEGREE + 2] = {{1}, {0, 1}}, size = 0;
    for (size_t k = 0; k <= degree; k++) {
        double *own = rows[k % 2];
        const double *last = rows[1 - k % 2];
        powers[k] = 0;
        for (size_t m = k % 2; m <= k; m += 2) {
            if (k > 1)
                own[m] = (m ? 2 * last[m - 1] : 0) - own[m];
            powers[m] += coefficients[k] * own[m];
            size += fabs(coefficients[k] * own[m]);
        }
    }
    return size;
}

bool polynomial_fit(struct polynomial *polynomial, const struct chebyshev_table *table,
                    const struct fit_request *request)
{
    double coefficients[FIT_POINTS], powers[MOST_DEGREE + 1], error = 0;
    find_coefficients(table, request, coefficients);
    size_t degree = FIT_POINTS - 1;
    while (degree > 1 && error + fabs(coefficients[degree]) <= 0.9 * request->tolerance)
        error += fabs(coefficients[degree--]);
    const size_t shift = request->is_of_slope;
    if (degree + shift > MOST_DEGREE)
        return false;
    error += DBL_EPSILON * convert_to_powers(degree, coefficients, powers);

    *polynomial = (struct polynomial){.degree = degree + shift};
    double factor = 1;
    for (size_t k = 0; k <= degree; k++) {
        polynomial->derivatives[k + shift] = factor * powers[k];
        factor *= (double)(k + 1) / request->reach;
    }
    return error <= request->tolerance;
}
