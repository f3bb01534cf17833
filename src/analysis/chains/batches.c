#include "analysis/chains/batches.h"

#include "analysis/chains/autocorrelation.h"

#include <math.h>

enum {
    COARSE_COUNT = 32
};

static size_t batch_count(const struct batches *batches)
{
    return batches->length < BATCH_COUNT ? batches->length : BATCH_COUNT;
}

void batches_add(struct batches *batches, size_t index, double value)
{
    batches->sums[index * batch_count(batches) / batches->length] += value;
}

double batches_mean(const struct batches *batches)
{
    double sum = 0;
    for (size_t i = 0; i < batch_count(batches); i++)
        sum += batches->sums[i];
    return sum / batches->length;
}

/* The first index that batches_add puts in this batch. */
static size_t batch_start(const struct batches *batches, size_t batch)
{
    const size_t count = batch_count(batches);
    return (batch * batches->length + count - 1) / count;
}

/* From the series cut into `pieces`, allowing for the correlation between them. */
static double error_at(const struct batches *batches, size_t pieces)
{
    const size_t count = batch_count(batches);
    const double mean = batches_mean(batches);
    double excess[BATCH_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        excess[i * pieces / count] +=
            batches->sums[i] - mean * (batch_start(batches, i + 1) - batch_start(batches, i));
    const struct chain_variances variances = chains_centre(excess, 1, pieces);
    const double size = fmin(chains_effective_size(excess, 1, pieces, variances), pieces);
    return sqrt(variances.within / size) * pieces / batches->length;
}

/* Under tempering, a series has a fast part and a faint one that is as slow as a round trip. At a
 * fine scale noise ends the sum of autocorrelations before the slow part is in it. */
double batches_error(const struct batches *batches)
{
    const size_t count = batch_count(batches);
    if (count < 4)
        return NAN;
    return fmax(error_at(batches, count),
                error_at(batches, count < COARSE_COUNT ? count : COARSE_COUNT));
}

void combination_add(struct combination *combination, double value, double error, double weight)
{
    const double step = value - combination->mean;
    combination->count++;
    combination->weight += weight;
    combination->mean += step * (weight / combination->weight);
    combination->squares += weight * step * (value - combination->mean);
    combination->variance += weight * weight * error * error;
}

double combination_within(const struct combination *combination)
{
    return sqrt(combination->variance) / combination->weight;
}

double combination_between(const struct combination *combination)
{
    if (combination->count < 2)
        return 0;
    return sqrt(combination->squares / combination->weight / (combination->count - 1));
}

double combination_error(const struct combination *combination)
{
    const double within = combination_within(combination);
    return isnan(within) ? NAN : fmax(within, combination_between(combination));
}
