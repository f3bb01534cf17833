/* A chain's warm-up. The step size learns from every transition; the metric, the length of a
 * trajectory and the field change only at the end of a window of scans. */
#ifndef SAMPLER_ADAPTATION_H
#define SAMPLER_ADAPTATION_H

#include "sampler/chain.h"

/* Sets a first tuning from the chain's state alone. */
void adaptation_begin(struct sampler *sampler, struct chain *chain);

/* Learns from the transition that the chain has just made. */
void adaptation_observe(struct sampler *sampler, struct chain *chain, size_t scan,
                        const struct transition *transition);

/* After a window of `length` scans that ends before `scan`: the trials, if there are any, go
 * first, while the step size still suits the metric. The caller then aligns the field. */
enum status adaptation_run_trials(struct sampler *sampler, struct chain *chain, size_t scan,
                                  size_t length, bool chooses_field, struct error *error);
void adaptation_end_window(struct sampler *sampler, struct chain *chain, size_t length);

#endif
