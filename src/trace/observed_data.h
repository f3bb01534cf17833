/* The group /observed_data: the data that defines the model. */
#ifndef TRACE_OBSERVED_DATA_H
#define TRACE_OBSERVED_DATA_H

#include "model/model.h"

/* The ties of more nodes than this are not written as a matrix NAME. Each listed pair is written
 * once, on the axis NAME_pair: its nodes, counted from 0, in two datasets that are named after NAME
 * and the matrix's axes, the earlier node first, and its level in NAME_level. */
#define MOST_MATRIX_NODES_STORED ((size_t)5000)

struct netcdf;
void observed_data_write(struct netcdf *file, const struct model *model);
double observed_data_bytes(const struct model *model);

#endif
