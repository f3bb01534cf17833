/* From a leg that all searchers spent in one mode, to that mode's part. */
#ifndef SEARCH_FITTING_H
#define SEARCH_FITTING_H

#include "search/ledger.h"

/* For the ledger's subject, which may move in the list. If the searchers left the mode, it is
 * merged into the one that they went to. Other modes that the new part covers are merged into it.
 */
enum status fitting_conclude(struct ledger *ledger, struct error *error);

#endif
