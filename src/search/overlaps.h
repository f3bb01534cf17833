/* Holds the weighed parts to the draws that they stand for. Chains that cross between modes blur
 * the list: one mode may be listed twice, and two regions once. */
#ifndef SEARCH_OVERLAPS_H
#define SEARCH_OVERLAPS_H

#include "search/ledger.h"

/* Merges a mode whose own draws mostly belong to another's part. False if there is none. */
bool overlaps_merge_hidden(struct ledger *ledger);

/* Lists as a shoulder the starts that ended in a mode of the hot end, but where no part covers
 * them. A chain leaves a shoulder too soon for it to look like a mode, yet may seldom enter it.
 * `*mode` is NO_MODE if there are no such starts, other than those already tried. */
enum status overlaps_add_shoulder(struct ledger *ledger, size_t *mode, struct error *error);

/* Whether several modes are alike enough to be copies under signs or labels. There may then be more
 * copies than a search can find. */
bool overlaps_are_copies(const struct ledger *ledger);

#endif
