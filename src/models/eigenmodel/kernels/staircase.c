#include "models/eigenmodel/kernels/staircase.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Squares are sorted only into classes, by the leading bits of a float: sixteen for each power of
 * two from 2^-16 to 2^16. The last class also takes all that is above, and NaN. */
enum {
    DROPPED_BITS = 19,
    FIRST_CLASS = (127 - 16) * 16,
    CLASSES = 32 * 16,
};

/* A node with more than this, or than this times the reach, is within reach of none. That bounds
 * the powers in a series. */
#define MOST_NEAR_NORM 8

/* Norms differ most among the hubs, so the groups start small at the top and grow downwards. */
static void lay_out_groups(struct staircase *stairs)
{
    const size_t units = (stairs->nodes + NODE_UNIT - 1) / NODE_UNIT;
    const size_t largest = units / 32 > 8 ? units / 32 : 8;
    size_t above[MOST_TASKS + 1] = {0}, count = 0;
    for (; above[count] < units; count++) {
        const size_t size = 1 + above[count] / 4;
        above[count + 1] = above[count] + (size < largest ? size : largest);
        if (above[count + 1] > units || count + 1 == MOST_TASKS)
            above[count + 1] = units;
    }
    stairs->group_count = count;
    for (size_t g = 0; g <= count; g++)
        stairs->starts[g] = (units - above[count - g]) * NODE_UNIT;
}

enum status staircase_create(struct staircase *stairs, size_t nodes, struct error *error)
{
    *stairs = (struct staircase){.nodes = nodes,
                                 .squares = memory_allocate(nodes, sizeof(float)),
                                 .order = memory_allocate(nodes, sizeof(uint32_t))};
    lay_out_groups(stairs);
    return stairs->squares && stairs->order ? STATUS_OK : OUT_OF_MEMORY(error);
}

void staircase_free(struct staircase *stairs)
{
    free(stairs->squares);
    free(stairs->order);
    *stairs = (struct staircase){0};
}

static uint32_t class_of(float square)
{
    uint32_t bits;
    memcpy(&bits, &square, sizeof bits);
    bits >>= DROPPED_BITS;
    bits = bits > FIRST_CLASS ? bits - FIRST_CLASS : 0;
    return bits < CLASSES ? bits : CLASSES - 1;
}

static double top_of(uint32_t c)
{
    const uint32_t bits = (FIRST_CLASS + c + 1) << DROPPED_BITS;
    float square;
    memcpy(&square, &bits, sizeof bits);
    return c + 1 < CLASSES ? square : INFINITY;
}

void staircase_sort(struct staircase *stairs)
{
    const float *squares = stairs->squares;
    uint32_t places[CLASSES + 1] = {0};
    for (size_t i = 0; i < stairs->nodes; i++)
        places[class_of(squares[i]) + 1]++;
    for (size_t c = 1; c < CLASSES; c++)
        places[c] += places[c - 1];
    for (size_t i = 0; i < stairs->nodes; i++)
        stairs->order[places[class_of(squares[i])]++] = i;
    for (size_t g = 0; g < stairs->group_count; g++) {
        const uint32_t last = stairs->order[staircase_end(stairs, g) - 1];
        stairs->norms[g] = sqrt(top_of(class_of(squares[last])));
    }
}

void staircase_cut(struct staircase *stairs, double reach)
{
    const double least = fmax(reach, 1) / MOST_NEAR_NORM;
    size_t step = stairs->group_count;
    stairs->near_groups = 0;
    stairs->far_pairs = 0;
    for (size_t g = 0; g < stairs->group_count; g++) {
        const double norm = fmax(stairs->norms[g], least);
        while (step > 0 && norm * fmax(stairs->norms[step - 1], least) > reach)
            step--;
        stairs->steps[g] = step;
        stairs->near_groups += step > 0;
        const double first = stairs->starts[g], end = staircase_end(stairs, g);
        if (step <= g)
            stairs->far_pairs += (end - first) * ((first + end) / 2 - stairs->starts[step]);
    }
}

void staircase_far_region(const struct staircase *stairs, struct region *region)
{
    const size_t bands = (stairs->nodes + TILE_ROWS - 1) / TILE_ROWS;
    for (size_t band = 0, g = 0; band < bands; band++) {
        g += band * TILE_ROWS == stairs->starts[g + 1];
        region->first_columns[band] = stairs->starts[stairs->steps[g]];
    }
    region_divide(region, bands);
}
