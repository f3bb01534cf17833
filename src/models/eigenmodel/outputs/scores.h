/* How well a run predicts the pairs that model.holdout hid from it. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_SCORES_H
#define MODELS_EIGENMODEL_OUTPUTS_SCORES_H

#include "analysis/model_analysis.h"

extern const struct holdout_scores link_prediction_scores;

#endif
