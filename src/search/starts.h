/* Where searchers begin. */
#ifndef SEARCH_STARTS_H
#define SEARCH_STARTS_H

#include "search/ledger.h"

/* Names the search's random streams apart from those of any ladder. */
#define SEARCH_LADDER ((size_t)1 << 31)

/* Gives a searcher the next start, and books it. The start is `given`, unless that is NULL. */
enum status starts_launch(struct ledger *ledger, struct searcher searcher, const double *given,
                          struct error *error);

#endif
