#include "base/robust.h"

#include <math.h>
#include <stdlib.h>

#define NORMAL_QUARTILE_RANGE 1.349

static int rising(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

struct robust robust_summarise(double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = isnan(values[i]) ? INFINITY : values[i];
    qsort(values, count, sizeof *values, rising);
    const double range = values[count - 1 - count / 4] - values[count / 4];
    return (struct robust){values[(count - 1) / 2] / 2 + values[count / 2] / 2,
                           range / NORMAL_QUARTILE_RANGE};
}
