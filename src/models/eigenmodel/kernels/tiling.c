#include "models/eigenmodel/kernels/tiling.h"

#include "base/memory.h"

#include <stdlib.h>

/* A smaller part would not repay the start of a thread. */
#define LEAST_PART_PAIRS 32768

/* One strip's exceptions, in the order of its rows. */
struct exceptions {
    size_t edge_count, hole_count;
    uint16_t edges[STRIP_PLACES];
    int8_t levels[STRIP_PLACES];
    struct hole holes[STRIP_PLACES];
};

static void add_exception(struct exceptions *found, size_t vector_place, size_t lane, int8_t level)
{
    if (level != PAIR_UNOBSERVED) {
        found->edges[found->edge_count] = vector_place + lane;
        found->levels[found->edge_count++] = level;
    } else if (found->hole_count && found->holes[found->hole_count - 1].place == vector_place) {
        found->holes[found->hole_count - 1].lanes |= 1U << lane;
    } else {
        found->holes[found->hole_count++] = (struct hole){vector_place, 1U << lane};
    }
}

/* `entries` holds the next entry of each of the strip's rows, and moves on to the next strip. */
static void find_exceptions(const struct tie_rows *rows, const struct strip *strip, size_t lanes,
                            size_t entries[TILE_ROWS], struct exceptions *found)
{
    found->edge_count = found->hole_count = 0;
    for (size_t k = 0, i = strip->row; k < TILE_ROWS && i < rows->nodes; k++, i++) {
        for (; entries[k] < rows->starts[i + 1]; entries[k]++) {
            const size_t j = rows->partners[entries[k]], across = j - strip->column;
            if (j >= i || across >= STRIP_COLUMNS)
                break;
            add_exception(found, (across / lanes * TILE_ROWS + k) * lanes, across % lanes,
                          rows->levels[entries[k]]);
        }
    }
}

static void store_strip(struct tiling *tiling, size_t levels, struct strip strip,
                        const struct exceptions *found)
{
    uint16_t *edges = tiling->edges + tiling->edge_count;
    uint16_t *ends = tiling->ends + tiling->strip_count * levels;
    struct hole *holes = tiling->holes + tiling->hole_count;
    for (size_t k = 0; k < levels; k++) {
        for (size_t e = 0; e < found->edge_count; e++)
            if (found->levels[e] == (int)k + 1)
                edges[strip.edge_count++] = found->edges[e];
        ends[k] = strip.edge_count;
    }
    for (; strip.hole_count < found->hole_count; strip.hole_count++)
        holes[strip.hole_count] = found->holes[strip.hole_count];
    strip.edges = edges;
    strip.ends = ends;
    strip.holes = holes;
    tiling->strips[tiling->strip_count] = strip;
}

/* Only counts while the tiling has no room for its strips. */
static void scan(struct tiling *tiling, const struct design *design)
{
    struct exceptions found;
    tiling->strip_count = tiling->place_count = tiling->edge_count = tiling->hole_count = 0;
    for (size_t band = 0, row = 0; band < tiling->band_count; band++, row += TILE_ROWS) {
        tiling->bands[band] = (struct band){tiling->place_count, tiling->strip_count};
        size_t entries[TILE_ROWS] = {0};
        for (size_t k = 0; k < TILE_ROWS && row + k < design->at.nodes; k++)
            entries[k] = design->rows->starts[row + k];
        for (size_t column = 0; column <= row; column += STRIP_COLUMNS) {
            const struct strip strip = strip_without_ties(tiling, tiling->lanes, band, column);
            tiling->place_count += strip.tiles * TILE_ROWS * tiling->lanes;
            find_exceptions(design->rows, &strip, tiling->lanes, entries, &found);
            if (found.edge_count + found.hole_count == 0)
                continue;
            if (tiling->strips)
                store_strip(tiling, design->at.gap_count + 1, strip, &found);
            tiling->strip_count++;
            tiling->edge_count += found.edge_count;
            tiling->hole_count += found.hole_count;
        }
    }
}

enum status tiling_create(struct tiling *tiling, const struct design *design, size_t lanes,
                          struct error *error)
{
    const size_t bands = (design->at.nodes + TILE_ROWS - 1) / TILE_ROWS;
    *tiling = (struct tiling){
        .lanes = lanes,
        .padded_nodes = (design->at.nodes + NODE_UNIT - 1) / NODE_UNIT * NODE_UNIT,
        .band_count = bands,
        .bands = memory_allocate(bands, sizeof *tiling->bands),
        .whole = {.has_ties = true, .first_columns = memory_allocate(bands, sizeof(uint32_t))},
    };
    if (!tiling->bands || !tiling->whole.first_columns)
        return OUT_OF_MEMORY(error);
    region_divide(&tiling->whole, bands);
    scan(tiling, design);
    tiling->strips = memory_allocate(tiling->strip_count + 1, sizeof *tiling->strips);
    tiling->edges = memory_allocate(tiling->edge_count, sizeof *tiling->edges);
    tiling->holes = memory_allocate(tiling->hole_count, sizeof *tiling->holes);
    tiling->ends =
        memory_allocate(tiling->strip_count * (design->at.gap_count + 1), sizeof *tiling->ends);
    if (!tiling->strips || !tiling->ends || !tiling->edges || !tiling->holes)
        return OUT_OF_MEMORY(error);
    scan(tiling, design);
    tiling->strips[tiling->strip_count].row = SIZE_MAX;
    return STATUS_OK;
}

void tiling_free(struct tiling *tiling)
{
    free(tiling->bands);
    free(tiling->strips);
    free(tiling->edges);
    free(tiling->ends);
    free(tiling->holes);
    free(tiling->whole.first_columns);
    *tiling = (struct tiling){0};
}

static size_t band_pairs(const struct region *region, size_t band)
{
    const size_t end = (band + 1) * TILE_ROWS, first = region->first_columns[band];
    return first < end ? TILE_ROWS * (end - first) : 0;
}

void region_divide(struct region *region, size_t bands)
{
    size_t pairs = 0;
    for (size_t band = 0; band < bands; band++)
        pairs += band_pairs(region, band);
    /* Each part also clears and adds a sum for every node, which two whole bands outweigh. */
    size_t least = 2 * TILE_ROWS * TILE_ROWS * bands, parts = 1;
    least = least > LEAST_PART_PAIRS ? least : LEAST_PART_PAIRS;
    /* A power of two is the likeliest to keep every thread equally busy. */
    while (parts < MOST_TASKS && 2 * pairs > 3 * parts * least)
        parts *= 2;
    const size_t share = pairs / parts + 1;
    region->part_count = 0;
    for (size_t band = 0, before = 0; band < bands; before += band_pairs(region, band++))
        if (band == 0 || (before >= region->part_count * share && before + share / 2 < pairs))
            region->first_bands[region->part_count++] = band;
    region->first_bands[region->part_count] = bands;
}
