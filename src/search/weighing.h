/* The modes' masses by thermodynamic integration, and the hot end that follows from them.
 *
 * These masses only choose weights, and say which modes must make round trips. The answer is the
 * ladder's. All chains set out from the mode, so where one lags, the mass errs upwards. */
#ifndef SEARCH_WEIGHING_H
#define SEARCH_WEIGHING_H

#include "search/ledger.h"

/* A mode whose share of the mass may exceed this could matter. */
#define MATTERING_SHARE 0.02

enum {
    MOST_WEIGHINGS = 4
};

/* The searchers' betas are the nodes of a quadrature, dense at both ends. */
double weighing_beta(const struct ledger *ledger, size_t searcher);
/* From the leg just run. */
double weighing_barrier(const struct ledger *ledger);
void weighing_conclude(struct ledger *ledger, struct mode_head *mode);
/* Takes the ladder's word for the modes that it found light, and weighs them no more. */
void weighing_discount(struct ledger *ledger, const bool *is_light);

/* Sets every mode's share and weight from the masses so far, and sorts the list. */
void weighing_share_out(struct ledger *ledger);
/* Fits the reference and the broad part to the modes that have a weight. */
enum status weighing_fit_hot_end(struct ledger *ledger, struct error *error);
/* The hot end of the path `modes`. */
struct mixture weighing_mixture(const struct ledger *ledger);
/* Whether a part supplies a state about as readily as its mode's own draws: V is not far below
 * theirs. The second asks all parts of the hot end. */
bool weighing_is_covered_by(const struct ledger *ledger, size_t index, const double *q,
                            double potential);
bool weighing_is_covered(const struct ledger *ledger, const double *q, double potential);
/* Which mode a state is in. -1 if it is far from all that have a part in the hot end, or if there
 * are several modes and no parts to tell them by. */
int weighing_classify(const struct ledger *ledger, const double *q);

#endif
