#include "sampler/row_scales.h"

#include "base/vector.h"

#include <math.h>

enum {
    /* A step with scales makes more passes over the frame. Where that is smaller, the force is too
     * cheap for them to gain as much. */
    AUTO_ROWS = 512,
    /* A wide row owes much of its precision to rare, large forces. One that has not felt them yet
     * gets too large a scale, and a few such rows shorten the steps of all. So it takes many
     * observations, and each row is given some more of the mean precision. */
    LEAST_OBSERVATIONS = 120,
    SHARED_OBSERVATIONS = 15,
};

const struct block *row_scales_block(const struct sampler_settings *settings,
                                     const struct space *space)
{
    const bool is_auto = settings->metric == METRIC_AUTO;
    /* They are learnt along with the blocks' scales, which a lone block has no use for. */
    if (settings->metric == METRIC_FIXED || space->count == 1 ||
        (is_auto && (settings->step_size != 0 || settings->matrix.values)))
        return NULL;
    const struct block *largest = NULL;
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
        const size_t rows = b->manifold.rows;
        if (b->manifold.type->is_frame && rows * rows > b->manifold.size &&
            (!is_auto || rows >= AUTO_ROWS) &&
            (!largest || b->manifold.size > largest->manifold.size))
            largest = b;
    }
    return largest;
}

size_t row_scales_length(const struct block *block)
{
    return 1 + (block ? 2 * block->manifold.rows : 0);
}

const double *row_scales_in_use(const struct row_scales *rows, const struct block *block)
{
    return block && rows->numbers[0] > 0 ? rows->numbers : NULL;
}

/* What bends a column's path is its dimension times the column. With that, the force is the whole
 * of what acts on a row, and its variance is the row's precision. */
void row_scales_observe(struct row_scales *rows, const struct block *block, const double *q,
                        const double *force)
{
    const size_t n = block->manifold.rows, columns = block->manifold.size / n;
    const double bending = (double)block_dimension(block) / (double)columns;
    double *sums = rows->numbers + n;
    for (size_t at = block->offset; at < block->offset + block->manifold.size; at += n)
        for (size_t i = 0; i < n; i++) {
            const double whole = force[at + i] - bending * q[at + i];
            sums[i] += whole * whole;
        }
    rows->observations += (double)columns;
}

void row_scales_forget(struct row_scales *rows, const struct block *block)
{
    if (block)
        vector_clear(block->manifold.rows, rows->numbers + block->manifold.rows);
    rows->observations = 0;
}

/* The step size goes by the mean squared precision, and a trajectory's length by the typical one.
 * No row is taken to be wider than under the uniform law. */
double row_scales_update(struct row_scales *rows, const struct block *block, double least_gain)
{
    if (!block || rows->observations < LEAST_OBSERVATIONS)
        return 1;
    const size_t n = block->manifold.rows;
    double *scales = rows->numbers, *precisions = scales + n;
    double mean = 0, mean_square = 0, mean_log = 0;
    for (size_t i = 0; i < n; i++)
        mean += precisions[i] / rows->observations / (double)n;
    for (size_t i = 0; i < n; i++) {
        precisions[i] = fmax((precisions[i] + SHARED_OBSERVATIONS * mean) /
                                 (rows->observations + SHARED_OBSERVATIONS),
                             (double)n);
        mean_square += precisions[i] * precisions[i] / (double)n;
        mean_log += log(precisions[i]) / (double)n;
    }
    const double gain = pow(mean_square, 0.25) / exp(mean_log / 2);
    const bool was_in_use = row_scales_in_use(rows, block);
    const bool renews = isfinite(gain) && (was_in_use || gain > least_gain);
    for (size_t i = 0; renews && i < n; i++)
        scales[i] = sqrt(mean / precisions[i]);
    row_scales_forget(rows, block);
    return renews && !was_in_use ? gain : 1;
}
