/* How often each level of tie occurs: all that the roughest fit needs. */
#ifndef MODELS_EIGENMODEL_CENSUS_H
#define MODELS_EIGENMODEL_CENSUS_H

#include "input/network/network.h"
#include "models/eigenmodel/predictor.h"

struct level_census {
    double counts[MAX_LEVELS], total;
};

/* Of the observed pairs, with half a pair more of each level, so that none is impossible. */
struct level_census census_of_network(const struct design *design);

/* Of one node, with one more pair that is spread over the levels as the network's are. */
struct level_census census_of_node(const struct design *design, const struct level_census *network,
                                   size_t node);

/* The x for which Phi(x) is the share of the pairs above a level. */
double census_probit_above(const struct level_census *census, size_t level);

#endif
