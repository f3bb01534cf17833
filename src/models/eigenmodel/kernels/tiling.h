/* The pairs below the diagonal, cut into strips that fit a processor's first cache.
 *
 * A tile is TILE_ROWS rows of one vector each, and a strip is a run of tiles side by side. A kernel
 * keeps one strip's numbers at a time, tile after tile. It treats every place as a pair without an
 * edge, and the strip lists the exceptions. */
#ifndef MODELS_EIGENMODEL_KERNELS_TILING_H
#define MODELS_EIGENMODEL_KERNELS_TILING_H

#include "input/network/network.h"

enum {
    TILE_ROWS = 8,
    MOST_LANES = 16,
    STRIP_COLUMNS = 256,
    STRIP_PLACES = TILE_ROWS * STRIP_COLUMNS,
};

/* The lanes of one vector that hold no observed pair below the diagonal, a bit for each. */
struct gap {
    uint16_t place, lanes;
};

struct strip {
    size_t row, column, tiles;
    size_t edge_count, gap_count;
    const uint16_t *edges; /* their places */
    const struct gap *gaps;
};

struct tiling {
    size_t lanes;
    size_t padded_nodes; /* no strip reaches past this row or column */
    size_t strip_count, edge_count, gap_count;
    struct strip *strips;
    uint16_t *edges;
    struct gap *gaps;
};

/* `lanes` divides MOST_LANES. Call tiling_free whether or not this succeeds. */
enum status tiling_create(struct tiling *tiling, const struct network *network, size_t lanes,
                          struct error *error);
void tiling_free(struct tiling *tiling);

#endif
