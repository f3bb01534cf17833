/* The statistics that the output holds for every draw: one table, for the base file that declares
 * them and the assembly that fills them in. */
#ifndef TRACE_SERIES_H
#define TRACE_SERIES_H

#include "trace/netcdf.h"
#include "trace/record_layout.h"

struct series {
    const char *name; /* NULL ends a table */
    enum netcdf_type type;
    enum statistic source;
    double (*convert)(double value); /* or NULL */
};

/* /sample_stats, at rung 0, and /tempering, at every rung. */
extern const struct series cold_series[], rung_series[];

#endif
