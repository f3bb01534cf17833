/* Times a plug-in's logistic regression against the same by hand, for tools/dev/bench-python. */
#include <mmhmc/model.h>

#include <dlfcn.h>
#include <math.h>
#include <string.h>
#include <time.h>

enum {
    COEFFICIENTS = 10,
    ROWS_TIMED = 1000000,
};

struct regression {
    size_t rows;
    const double *x, *y;
};

typedef double density(void *data, const double *q, double *gradient);

/* With one exponential for a row, and its length known to the compiler. */
static double by_hand(void *data, const double *restrict q, double *restrict gradient)
{
    const struct regression *self = data;
    double sum = 0;
    for (size_t i = 0; i < self->rows; i++) {
        const double *x = self->x + i * COEFFICIENTS;
        double eta = 0;
        for (int j = 0; j < COEFFICIENTS; j++)
            eta += x[j] * q[j];
        const double small = exp(-fabs(eta));
        const double residual = self->y[i] - (eta < 0 ? small : 1) / (1 + small);
        sum += self->y[i] * eta - (eta > 0 ? eta : 0) - log1p(small);
        for (int j = 0; j < COEFFICIENTS; j++)
            gradient[j] += residual * x[j];
    }
    return sum;
}

static double seconds_of(density *volatile function, void *data, size_t rows, const double *q,
                         double *gradient)
{
    const size_t calls = ROWS_TIMED / rows;
    const clock_t began = clock();
    for (size_t call = 0; call < calls; call++) {
        memset(gradient, 0, COEFFICIENTS * sizeof *gradient);
        function(data, q, gradient);
    }
    return (double)(clock() - began) / CLOCKS_PER_SEC / (double)calls;
}

static int accept(void)
{
    return 0;
}

/* Writes the seconds of a call by hand and of the plug-in's, and then their gradients. */
int time_regression(const char *library, size_t rows, const double *x, const double *y,
                    const double *q, double *results);

int time_regression(const char *library, size_t rows, const double *x, const double *y,
                    const double *q, double *results)
{
    union {
        struct mmhmc_setup setup;
        int (*calls[sizeof(struct mmhmc_setup) / sizeof(void *)])(void);
    } host;
    for (size_t i = 0; i < sizeof host.calls / sizeof *host.calls; i++)
        host.calls[i] = accept;
    void *handle = dlopen(library, RTLD_NOW), *data = NULL;
    const struct mmhmc_model *model = handle ? dlsym(handle, "mmhmc_plugin") : NULL;
    if (!model || model->create(&host.setup, &data))
        return 1;
    results[0] = seconds_of(by_hand, &(struct regression){rows, x, y}, rows, q, results + 2);
    results[1] = seconds_of(model->log_likelihood, data, rows, q, results + 2 + COEFFICIENTS);
    model->destroy(data);
    return dlclose(handle);
}
