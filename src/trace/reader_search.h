/* Reads the group /search of an output file. */
#ifndef TRACE_READER_SEARCH_H
#define TRACE_READER_SEARCH_H

#include "trace/reader.h"

enum mode_figure {
    MODE_POTENTIAL,
    MODE_STARTS,
    MODE_SHARE,          /* by the search's own weighing, or NaN */
    MODE_GREATEST_SHARE, /* NaN if it is not known to be small */
    MODE_WEIGHT,
    MODE_HELD, /* NaN unless warm-up planted it on the cold rungs */
    MODE_FIGURES
};

/* All zeros stands for a run without a search. */
struct trace_search {
    size_t starts, most_starts, modes;
    size_t hot_end_modes; /* 0 unless the hot end was checked */
    bool is_saturated, is_weighed, is_implicit;
    bool begins_in_first_mode;
    double reference_barrier; /* NaN unless it was measured */
    double *figures[MODE_FIGURES];
    double *start_mode, *start_angle;
    /* The means of the first small variable, for each mode. The name is empty if there is none. */
    char variable[256];
    size_t width;
    double *means;
};

/* Call the destructor whether or not this succeeds. */
enum status trace_search_read(struct trace_search *search, const struct trace_file *file,
                              struct error *error);
void trace_search_free(struct trace_search *search);

#endif
