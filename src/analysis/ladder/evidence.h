/* The log of the ratio of the normalising constants at the two ends of one ladder. */
#ifndef ANALYSIS_LADDER_EVIDENCE_H
#define ANALYSIS_LADDER_EVIDENCE_H

#include "analysis/pool.h"

struct evidence {
    double value, error;
};

/* For a ladder of two or more rungs. Both figures are NaN if two neighbours do not overlap. */
enum status evidence_read(struct evidence *evidence, struct pooled_chain chain, const double *betas,
                          struct error *error);

#endif
