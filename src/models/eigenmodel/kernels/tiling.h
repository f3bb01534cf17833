/* The pairs below the diagonal, cut into strips that fit a processor's first cache.
 *
 * A tile is TILE_ROWS rows of one vector each, a strip is a run of tiles side by side, and a band
 * is all the strips of those rows. A kernel keeps one strip's numbers at a time, tile after tile.
 * It treats every place below the diagonal as a pair without an edge, and the strip lists the
 * exceptions. Only the strips that have some are stored. */
#ifndef MODELS_EIGENMODEL_KERNELS_TILING_H
#define MODELS_EIGENMODEL_KERNELS_TILING_H

#include "input/network/network.h"
#include "models/eigenmodel/predictor.h"

enum {
    TILE_ROWS = 8,
    /* Whole vectors and whole bands make this many nodes, with any instruction set. */
    NODE_UNIT = 32,
    STRIP_COLUMNS = 256,
    STRIP_PLACES = TILE_ROWS * STRIP_COLUMNS,
    /* Into which the threads' work is cut. */
    MOST_TASKS = 64,
};

/* The lanes of one vector whose pairs are unobserved, a bit for each. */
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

/* The pairs that a sweep visits: in each band, those from its first column to the diagonal. Its
 * parts are runs of bands with about as many pairs each. */
struct region {
    bool has_ties;           /* if not, every pair counts as one without an edge */
    uint32_t *first_columns; /* multiples of NODE_UNIT, which never rise from band to band */
    size_t part_count, first_bands[MOST_TASKS + 1];
};

struct band {
    size_t first_place, first_strip;
};

struct tiling {
    size_t lanes;
    size_t padded_nodes; /* no strip reaches past this row or column */
    size_t band_count, strip_count, place_count, edge_count, hole_count;
    struct band *bands;
    struct strip *strips; /* and then one that is nowhere */
    uint16_t *edges, *ends;
    struct hole *holes;
    struct region whole;
};

/* `lanes` divides NODE_UNIT. Call tiling_free whether or not this succeeds. */
enum status tiling_create(struct tiling *tiling, const struct design *design, size_t lanes,
                          struct error *error);
void tiling_free(struct tiling *tiling);

/* Sets the parts from the first columns. */
void region_divide(struct region *region, size_t bands);

/* A place in the order of a region's strips. */
struct strip_cursor {
    const struct tiling *tiling;
    const uint32_t *first_columns;
    size_t band, end_band, column;
    const struct strip *stored;
};

static inline struct strip_cursor strips_of_part(const struct tiling *tiling,
                                                 const struct region *region, size_t part)
{
    const size_t band = region->first_bands[part];
    const size_t stored = region->has_ties ? tiling->bands[band].first_strip : tiling->strip_count;
    return (struct strip_cursor){.tiling = tiling,
                                 .first_columns = region->first_columns,
                                 .band = band,
                                 .end_band = region->first_bands[part + 1],
                                 .column = region->first_columns[band],
                                 .stored = tiling->strips + stored};
}

static inline struct strip strip_without_ties(const struct tiling *tiling, size_t lanes,
                                              size_t band, size_t column)
{
    static const uint16_t no_ends[MAX_LEVELS];
    const size_t left = (band + 1) * TILE_ROWS - column;
    return (struct strip){.row = band * TILE_ROWS,
                          .column = column,
                          .tiles =
                              ((left < STRIP_COLUMNS ? left : STRIP_COLUMNS) + lanes - 1) / lanes,
                          .first_place = tiling->bands[band].first_place + column * TILE_ROWS,
                          .ends = no_ends};
}

/* False after the last. `lanes` is the tiling's, as a constant that saves a division. */
static inline bool strips_next(struct strip_cursor *at, size_t lanes, struct strip *strip)
{
    while (at->column > at->band * TILE_ROWS) {
        if (++at->band >= at->end_band)
            return false;
        at->column = at->first_columns[at->band];
    }
    if (at->stored->row == at->band * TILE_ROWS && at->stored->column == at->column)
        *strip = *at->stored++;
    else
        *strip = strip_without_ties(at->tiling, lanes, at->band, at->column);
    at->column += STRIP_COLUMNS;
    return true;
}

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
