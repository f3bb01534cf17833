/* Turns a summary's figures into findings. */
#ifndef ANALYSIS_VERDICT_REVIEW_H
#define ANALYSIS_VERDICT_REVIEW_H

#include "analysis/summary.h"

/* Whether the run can have found the modes, and what to change if its ladder is broken. */
void review_tempering(struct summary *summary);
/* Whether starts ended apart, and each mode that could matter has been weighed. */
void review_search(struct summary *summary);
/* Whether the chains converged, and the transitions were sound. */
void review_chains(struct summary *summary);
/* Why there is no log evidence, if there is none. */
void review_evidence(struct summary *summary);
/* Notes on the variables and the rung that are shown. */
void review_view(struct summary *summary);

#endif
