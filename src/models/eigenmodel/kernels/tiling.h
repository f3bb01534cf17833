/* The pairs below the diagonal, cut into strips that fit a processor's first cache.
 *
 * A tile is TILE_ROWS rows of one vector each, and a strip is a run of tiles side by side. A kernel
 * keeps one strip's numbers at a time, tile after tile. It treats every place as a pair without an
 * edge, and the strip lists the exceptions. */
#ifndef MODELS_EIGENMODEL_KERNELS_TILING_H
#define MODELS_EIGENMODEL_KERNELS_TILING_H

#include "input/network/network.h"
#include "models/eigenmodel/predictor.h"

enum {
    TILE_ROWS = 8,
    MOST_LANES = 16,
    STRIP_COLUMNS = 256,
    STRIP_PLACES = TILE_ROWS * STRIP_COLUMNS,
};

/* The lanes of one vector that hold no observed pair below the diagonal, a bit for each. */
struct hole {
    uint16_t place, lanes;
};

struct strip {
    size_t row, column, tiles;
    size_t first_place; /* counted over all strips */
    size_t edge_count, hole_count;
    const uint16_t *edges; /* their places, in rising order of level */
    const uint16_t *ends;  /* for each level above 0, how many edges have it or a lower one */
    const struct hole *holes;
};

struct tiling {
    size_t lanes;
    size_t padded_nodes; /* no strip reaches past this row or column */
    size_t strip_count, place_count, edge_count, hole_count;
    struct strip *strips;
    uint16_t *edges, *ends;
    struct hole *holes;
};

/* `lanes` divides MOST_LANES. Call tiling_free whether or not this succeeds. */
enum status tiling_create(struct tiling *tiling, const struct design *design, size_t lanes,
                          struct error *error);
void tiling_free(struct tiling *tiling);

struct pair {
    size_t row, column;
};

static inline struct pair strip_pair(const struct strip *strip, size_t lanes, size_t place)
{
    const size_t vector = place / lanes;
    return (struct pair){strip->row + vector % TILE_ROWS,
                         strip->column + vector / TILE_ROWS * lanes + place % lanes};
}

#endif
