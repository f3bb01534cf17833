/* The output's datasets of draws, each of which is a column of the journals' records. A failure is
 * the file's, as in netcdf.h. */
#ifndef TRACE_COLUMNS_H
#define TRACE_COLUMNS_H

#include "trace/netcdf.h"
#include "trace/record_layout.h"

struct columns {
    struct netcdf *file;
    const struct record_layout *layout;
    int shared;
    struct column *items;
    size_t count;
};

/* Some consecutive draws of one journal. */
struct batch {
    size_t first_ladder, ladders;
    size_t first, count;
    double *records; /* as the journal has them */
    double *values;  /* as much workspace */
};

/* Unless `shared` is negative, it is the same file, open for writing, and draws go straight to
 * their places in it. */
void columns_open(struct columns *columns, struct netcdf *file, const struct record_layout *layout,
                  int shared);
void columns_close(struct columns *columns);

/* Numbers the draws from `first` up to `end`, and makes room for them. True if they all have places
 * that can be written directly. */
bool columns_lengthen(struct columns *columns, size_t first, size_t end);
void columns_write(struct columns *columns, const struct batch *batch);

#endif
