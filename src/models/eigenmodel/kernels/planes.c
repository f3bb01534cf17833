#include "models/eigenmodel/kernels/planes.h"

#include "base/memory.h"

#include <stdlib.h>

static void lay_out_pairs(double *values, const struct covariate *covariate, size_t nodes,
                          const struct tiling *tiling)
{
    struct strip_cursor cursor = strips_of_part(tiling, &tiling->whole, 0);
    cursor.end_band = tiling->band_count;
    for (struct strip strip; strips_next(&cursor, tiling->lanes, &strip);) {
        for (size_t place = 0; place < strip.tiles * TILE_ROWS * tiling->lanes; place++) {
            const struct pair pair = strip_pair(&strip, tiling->lanes, place);
            const bool is_pair = pair.row < nodes && pair.column < pair.row;
            *values++ = is_pair ? covariate_at(covariate, nodes, pair.row, pair.column) : NAN;
        }
    }
}

/* Single precision could make two values one, so each becomes the number of its first node. */
static void lay_out_nodes(double *values, const struct covariate *covariate, size_t nodes,
                          size_t padded_nodes)
{
    for (size_t i = 0; i < padded_nodes; i++)
        values[i] = i < nodes ? covariate->values[i] : NAN;
    for (size_t i = 0; covariate->kind == COVARIATE_SAME && i < nodes; i++) {
        size_t first = 0;
        while (first < i && covariate->values[first] != covariate->values[i])
            first++;
        values[i] = (double)first;
    }
}

static void standardise(struct plane *plane, size_t count)
{
    double *values = plane->values, sum = 0, known = 0, reach = 0;
    for (size_t k = 0; k < count; k++) {
        known += !isnan(values[k]);
        sum += isnan(values[k]) ? 0 : values[k];
    }
    const double centre = plane->kind == COVARIATE_PRODUCT ? 0 : sum / fmax(known, 1);
    for (size_t k = 0; k < count; k++)
        reach = fmax(reach, fabs(values[k] - centre));
    reach = reach > 0 ? reach : 1;
    for (size_t k = 0; k < count; k++)
        values[k] = (values[k] - centre) / reach;
    plane->scale = plane->kind == COVARIATE_PRODUCT ? reach * reach : reach;
    if (plane->kind != COVARIATE_DIFFERENCE)
        plane->offset = plane->kind == COVARIATE_SUM ? 2 * centre : centre;
}

enum status plane_create(struct plane *plane, const struct covariate *covariate, size_t nodes,
                         const struct tiling *tiling, struct error *error)
{
    const bool is_of_pairs = covariate->kind == COVARIATE_OF_PAIRS;
    const size_t count = is_of_pairs ? tiling->place_count : tiling->padded_nodes;
    *plane = (struct plane){covariate->kind, 0, 1, doubles_allocate(count),
                            memory_allocate(count, sizeof(float))};
    if (!plane->values || !plane->single_values)
        return OUT_OF_MEMORY(error);
    if (is_of_pairs)
        lay_out_pairs(plane->values, covariate, nodes, tiling);
    else
        lay_out_nodes(plane->values, covariate, nodes, count);
    if (covariate->kind != COVARIATE_SAME)
        standardise(plane, count);
    /* Only holes lack a value, and their weight of zero needs a finite one. */
    for (size_t k = 0; k < count; k++)
        plane->single_values[k] = plane->values[k] = isnan(plane->values[k]) ? 0 : plane->values[k];
    return STATUS_OK;
}

void plane_free(struct plane *plane)
{
    free(plane->values);
    free(plane->single_values);
    *plane = (struct plane){0};
}
