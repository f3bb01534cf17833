/* The list of the modes that have been found. */
#ifndef SEARCH_CATALOGUE_H
#define SEARCH_CATALOGUE_H

#include "search/ledger.h"

#define NO_MODE SIZE_MAX

/* The listed mode that a sample is in, other than `except`; or NO_MODE. */
enum status catalogue_find(const struct ledger *ledger, struct sample sample, size_t except,
                           size_t *mode, struct error *error);
/* The same, but a new mode is listed. A full list gives up its faintest mode, which may be this. */
enum status catalogue_enter(struct ledger *ledger, struct sample sample, size_t *mode,
                            struct error *error);
/* Books a start to the mode that it found. */
void catalogue_credit(struct ledger *ledger, size_t start, size_t mode);
/* The starts of `from` go to `to`, which may be NO_MODE. The last mode takes the freed place.
 * Returns where `to` then is. */
size_t catalogue_merge(struct ledger *ledger, size_t from, size_t to);

/* Sets a mode's means and statistics from `count` of its draws. */
enum status catalogue_describe(const struct ledger *ledger, size_t mode, const double *draws,
                               size_t count, struct error *error);

/* Sorts by weight, then by mass where that is known, then by score. */
void catalogue_sort(struct ledger *ledger);
/* In a sorted list, whether a mode's score leaves it any chance to hold mass beside the first. */
bool catalogue_may_matter(const struct ledger *ledger, size_t mode);
/* The same, for a chance that is real. */
bool catalogue_is_rival(const struct ledger *ledger, size_t mode);
/* Whether a ladder's replica was stuck in it. However light, it then needs a part to lead out. */
bool catalogue_has_trapped(const struct ledger *ledger, size_t mode);

#endif
