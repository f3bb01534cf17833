#include "models/eigenmodel/kernels/tiling.h"

#include "base/memory.h"

#include <stdlib.h>

/* These three functions only count while the tiling's arrays are NULL. */

static void scan_vector(struct tiling *tiling, const struct network *network, size_t row,
                        size_t column, size_t place)
{
    const size_t n = network->nodes;
    struct gap gap = {.place = place};
    for (size_t lane = 0; lane < tiling->lanes; lane++) {
        const size_t j = column + lane;
        if (row >= n || j >= row || network->adjacency[row * n + j] == PAIR_UNOBSERVED) {
            gap.lanes |= 1U << lane;
        } else if (network->adjacency[row * n + j]) {
            if (tiling->edges)
                tiling->edges[tiling->edge_count] = place + lane;
            tiling->edge_count++;
        }
    }
    if (gap.lanes && tiling->gaps)
        tiling->gaps[tiling->gap_count] = gap;
    tiling->gap_count += gap.lanes != 0;
}

static void scan_strip(struct tiling *tiling, const struct network *network, struct strip strip)
{
    const size_t first_edge = tiling->edge_count, first_gap = tiling->gap_count;
    for (size_t vector = 0; vector < strip.tiles * TILE_ROWS; vector++)
        scan_vector(tiling, network, strip.row + vector % TILE_ROWS,
                    strip.column + vector / TILE_ROWS * tiling->lanes, vector * tiling->lanes);
    if (tiling->strips) {
        strip.edges = tiling->edges + first_edge;
        strip.edge_count = tiling->edge_count - first_edge;
        strip.gaps = tiling->gaps + first_gap;
        strip.gap_count = tiling->gap_count - first_gap;
        tiling->strips[tiling->strip_count] = strip;
    }
    tiling->strip_count++;
}

static void scan(struct tiling *tiling, const struct network *network)
{
    tiling->strip_count = tiling->edge_count = tiling->gap_count = 0;
    for (size_t row = 0; row < network->nodes; row += TILE_ROWS) {
        for (size_t column = 0; column < row + TILE_ROWS; column += STRIP_COLUMNS) {
            const size_t left = row + TILE_ROWS - column;
            const size_t width = left < STRIP_COLUMNS ? left : STRIP_COLUMNS;
            const size_t tiles = (width + tiling->lanes - 1) / tiling->lanes;
            scan_strip(tiling, network,
                       (struct strip){.row = row, .column = column, .tiles = tiles});
        }
    }
}

enum status tiling_create(struct tiling *tiling, const struct network *network, size_t lanes,
                          struct error *error)
{
    *tiling = (struct tiling){
        .lanes = lanes,
        .padded_nodes = (network->nodes + MOST_LANES - 1) / MOST_LANES * MOST_LANES,
    };
    scan(tiling, network);
    tiling->strips = memory_allocate(tiling->strip_count, sizeof *tiling->strips);
    tiling->edges = memory_allocate(tiling->edge_count, sizeof *tiling->edges);
    tiling->gaps = memory_allocate(tiling->gap_count, sizeof *tiling->gaps);
    if (!tiling->strips || !tiling->edges || !tiling->gaps)
        return OUT_OF_MEMORY(error);
    scan(tiling, network);
    return STATUS_OK;
}

void tiling_free(struct tiling *tiling)
{
    free(tiling->strips);
    free(tiling->edges);
    free(tiling->gaps);
    *tiling = (struct tiling){0};
}
