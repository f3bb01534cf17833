#include "base/vector.h"

#include "base/threads.h"

#include <math.h>
#include <string.h>

#define LEAST_PIECE (VECTOR_SHARED / 2)

typedef double lanes __attribute__((vector_size(32), aligned(8), may_alias));

#define AT(pointer) (*(const lanes *)(pointer))

static VECTORISED double dot(size_t size, const double *x, const double *y)
{
    lanes a = {0}, b = {0}, c = {0}, d = {0};
    size_t i = 0;
    for (; i + 16 <= size; i += 16) {
        a += AT(x + i) * AT(y + i);
        b += AT(x + i + 4) * AT(y + i + 4);
        c += AT(x + i + 8) * AT(y + i + 8);
        d += AT(x + i + 12) * AT(y + i + 12);
    }
    for (; i + 4 <= size; i += 4)
        a += AT(x + i) * AT(y + i);
    double rest = 0;
    for (; i < size; i++)
        rest += x[i] * y[i];
    a = (a + b) + (c + d);
    return (a[0] + a[2]) + (a[1] + a[3]) + rest;
}

static VECTORISED void combine(size_t size, const double *x, double factor, const double *y,
                               double *out)
{
    size_t i = 0;
    for (; i + 8 <= size; i += 8) {
        const lanes a = AT(x + i) + factor * AT(y + i), b = AT(x + i + 4) + factor * AT(y + i + 4);
        *(lanes *)(out + i) = a;
        *(lanes *)(out + i + 4) = b;
    }
    for (; i < size; i++)
        out[i] = x[i] + factor * y[i];
}

struct operands {
    const double *x, *y;
    double factor, *out;
};

static void dot_piece(void *context, size_t piece, size_t first, size_t end)
{
    const struct operands *of = context;
    of->out[piece] = dot(end - first, of->x + first, of->y + first);
}

double vector_dot_long(size_t size, const double *x, const double *y)
{
    if (size < VECTOR_SHARED)
        return dot(size, x, y);
    double sums[MOST_PIECES], sum = 0;
    const size_t pieces =
        threads_split(size, LEAST_PIECE, dot_piece, &(struct operands){x, y, 0, sums});
    for (size_t piece = 0; piece < pieces; piece++)
        sum += sums[piece];
    return sum;
}

static void combine_piece(void *context, size_t piece, size_t first, size_t end)
{
    (void)piece;
    const struct operands *of = context;
    combine(end - first, of->x + first, of->factor, of->y + first, of->out + first);
}

void vector_combine_long(size_t size, const double *x, double factor, const double *y, double *out)
{
    if (size < VECTOR_SHARED)
        combine(size, x, factor, y, out);
    else
        threads_split(size, LEAST_PIECE, combine_piece, &(struct operands){x, y, factor, out});
}

static VECTORISED void multiply(size_t size, const double *x, const double *y, double *out)
{
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        *(lanes *)(out + i) = AT(x + i) * AT(y + i);
    for (; i < size; i++)
        out[i] = x[i] * y[i];
}

static void multiply_piece(void *context, size_t piece, size_t first, size_t end)
{
    (void)piece;
    const struct operands *of = context;
    multiply(end - first, of->x + first, of->y + first, of->out + first);
}

void vector_multiply(size_t size, const double *x, const double *y, double *out)
{
    threads_split(size, LEAST_PIECE, multiply_piece, &(struct operands){x, y, 0, out});
}

void vector_copy(size_t size, const double *from, double *to)
{
    memmove(to, from, size * sizeof *to);
}

void vector_clear(size_t size, double *x)
{
    memset(x, 0, size * sizeof *x);
}

VECTORISED void vector_scale(size_t size, double factor, double *x)
{
    for (size_t i = 0; i < size; i++)
        x[i] *= factor;
}

VECTORISED void vector_swap(size_t size, double *x, double *y)
{
    for (size_t i = 0; i < size; i++) {
        const double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

VECTORISED double vector_squared_distance(size_t size, const double *x, const double *y)
{
    lanes sum = {0};
    size_t i = 0;
    for (; i + 4 <= size; i += 4) {
        const lanes difference = AT(x + i) - AT(y + i);
        sum += difference * difference;
    }
    double rest = 0;
    for (; i < size; i++)
        rest += (x[i] - y[i]) * (x[i] - y[i]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]) + rest;
}

bool vector_is_finite(size_t size, const double *x)
{
    for (size_t i = 0; i < size; i++)
        if (!isfinite(x[i]))
            return false;
    return true;
}
