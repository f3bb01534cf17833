/* What the searchers do next. One rank decides, from a whole ledger, between two legs. */
#ifndef SEARCH_STAGES_H
#define SEARCH_STAGES_H

#include "search/ledger.h"

/* A leg is `burn` sweeps, and then one kept draw in every `stride`. */
struct leg {
    size_t burn, stride;
};

struct leg stages_leg(const struct ledger *ledger);
/* Whether a searcher has settled or is to be given up, at the end of a leg of STAGE_FIND. */
bool stages_is_over(const struct ledger *ledger, struct searcher searcher);

enum status stages_begin(struct ledger *ledger, struct error *error);
enum status stages_end_leg(struct ledger *ledger, struct error *error);
/* Takes a finished search up again, from `count` states end to end. */
enum status stages_reopen(struct ledger *ledger, const double *states, size_t count,
                          struct error *error);

#endif
