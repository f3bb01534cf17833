#include "models/eigenmodel/kernels/tiling.h"

#include "base/memory.h"

#include <stdlib.h>

/* The functions that scan only count while the tiling's arrays are NULL. */

static void scan_vector(struct tiling *tiling, const struct design *design, struct pair first,
                        size_t place)
{
    const size_t n = design->at.nodes, row = first.row;
    struct hole hole = {.place = place};
    for (size_t lane = 0; lane < tiling->lanes; lane++) {
        const size_t j = first.column + lane;
        if (row >= n || j >= row || design->ties[row * n + j] == PAIR_UNOBSERVED) {
            hole.lanes |= 1U << lane;
        } else if (design->ties[row * n + j]) {
            if (tiling->edges)
                tiling->edges[tiling->edge_count] = place + lane;
            tiling->edge_count++;
        }
    }
    if (hole.lanes && tiling->holes)
        tiling->holes[tiling->hole_count] = hole;
    tiling->hole_count += hole.lanes != 0;
}

static void sort_by_level(const struct design *design, const struct strip *strip, size_t lanes,
                          uint16_t *edges, uint16_t *ends)
{
    uint16_t places[STRIP_PLACES], count = 0;
    int8_t levels[STRIP_PLACES];
    for (size_t e = 0; e < strip->edge_count; e++) {
        const struct pair pair = strip_pair(strip, lanes, places[e] = edges[e]);
        levels[e] = design->ties[pair.row * design->at.nodes + pair.column];
    }
    for (size_t k = 0; k <= design->at.gap_count; k++) {
        for (size_t e = 0; e < strip->edge_count; e++)
            if (levels[e] == (int)k + 1)
                edges[count++] = places[e];
        ends[k] = count;
    }
}

static void scan_strip(struct tiling *tiling, const struct design *design, struct strip strip)
{
    const size_t first_edge = tiling->edge_count, first_hole = tiling->hole_count;
    const size_t places = strip.tiles * TILE_ROWS * tiling->lanes;
    for (size_t place = 0; place < places; place += tiling->lanes)
        scan_vector(tiling, design, strip_pair(&strip, tiling->lanes, place), place);
    if (tiling->strips) {
        uint16_t *ends = tiling->ends + tiling->strip_count * (design->at.gap_count + 1);
        strip.first_place = tiling->place_count;
        strip.edges = tiling->edges + first_edge;
        strip.edge_count = tiling->edge_count - first_edge;
        strip.ends = ends;
        strip.holes = tiling->holes + first_hole;
        strip.hole_count = tiling->hole_count - first_hole;
        sort_by_level(design, &strip, tiling->lanes, tiling->edges + first_edge, ends);
        tiling->strips[tiling->strip_count] = strip;
    }
    tiling->strip_count++;
    tiling->place_count += places;
}

static void scan(struct tiling *tiling, const struct design *design)
{
    tiling->strip_count = tiling->place_count = tiling->edge_count = tiling->hole_count = 0;
    for (size_t row = 0; row < design->at.nodes; row += TILE_ROWS) {
        for (size_t column = 0; column < row + TILE_ROWS; column += STRIP_COLUMNS) {
            const size_t left = row + TILE_ROWS - column;
            const size_t width = left < STRIP_COLUMNS ? left : STRIP_COLUMNS;
            const size_t tiles = (width + tiling->lanes - 1) / tiling->lanes;
            scan_strip(tiling, design,
                       (struct strip){.row = row, .column = column, .tiles = tiles});
        }
    }
}

enum status tiling_create(struct tiling *tiling, const struct design *design, size_t lanes,
                          struct error *error)
{
    *tiling = (struct tiling){
        .lanes = lanes,
        .padded_nodes = (design->at.nodes + MOST_LANES - 1) / MOST_LANES * MOST_LANES,
    };
    scan(tiling, design);
    tiling->strips = memory_allocate(tiling->strip_count, sizeof *tiling->strips);
    tiling->edges = memory_allocate(tiling->edge_count, sizeof *tiling->edges);
    tiling->holes = memory_allocate(tiling->hole_count, sizeof *tiling->holes);
    tiling->ends =
        memory_allocate(tiling->strip_count * (design->at.gap_count + 1), sizeof *tiling->ends);
    if (!tiling->strips || !tiling->ends || !tiling->edges || !tiling->holes)
        return OUT_OF_MEMORY(error);
    scan(tiling, design);
    return STATUS_OK;
}

void tiling_free(struct tiling *tiling)
{
    free(tiling->strips);
    free(tiling->edges);
    free(tiling->ends);
    free(tiling->holes);
    *tiling = (struct tiling){0};
}
