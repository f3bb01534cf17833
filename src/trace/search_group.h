/* The group /search of the output: the starts, and the modes that they found. */
#ifndef TRACE_SEARCH_GROUP_H
#define TRACE_SEARCH_GROUP_H

#include "search/ledger.h"
#include "trace/netcdf.h"

/* Writes nothing if there was no search, and nothing to say of why. */
void search_group_write(struct netcdf *file, const struct ledger *ledger);

#endif
