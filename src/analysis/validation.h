/* The scores of a cross-validation's folds. */
#ifndef ANALYSIS_VALIDATION_H
#define ANALYSIS_VALIDATION_H

#include "analysis/model_analysis.h"

/* Begin with zeros but for `kinds`. */
struct validation {
    const struct holdout_scores *kinds;
    size_t count;
    double scores[MOST_FOLDS][MOST_SCORES];
    bool converged[MOST_FOLDS];
    double means[MOST_SCORES], errors[MOST_SCORES]; /* the second are NaN for one fold */
};

enum status validation_add_fold(struct validation *validation, const struct pool *pool,
                                struct error *error);

#endif
