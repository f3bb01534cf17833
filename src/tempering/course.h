/* The course of an ensemble's warm-up: the search, the windows, and the decisions to go back to the
 * one or to add more of the other. They rest on the draws alone. All of these are collective. */
#ifndef TEMPERING_COURSE_H
#define TEMPERING_COURSE_H

#include "tempering/slots.h"

/* For an ensemble whose table holds its chains' own starts, or states from an older search. */
enum status course_begin(struct ensemble *self, struct error *error);
/* A sweep of the search, and if that ends it, the ladders' seeding. */
enum status course_search(struct ensemble *self, struct error *error);
/* Learns from the scan just made, which `scans` does not count yet, and counts it. */
enum status course_learn(struct ensemble *self, struct error *error);

#endif
