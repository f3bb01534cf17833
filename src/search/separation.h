/* Whether two chains are in one mode, judged by where their draws lie. */
#ifndef SEARCH_SEPARATION_H
#define SEARCH_SEPARATION_H

#include "search/ledger.h"

/* Workspace, which holds the sample that others are compared with. */
struct separation {
    const struct ledger *ledger;
    struct sample own;
    size_t count; /* of a draw's features */
    double *own_features, *features, *work;
};

/* Call separation_free whether or not this succeeds. */
enum status separation_create(struct separation *separation, const struct ledger *ledger,
                              struct sample own, struct error *error);
void separation_free(struct separation *separation);

/* Below 1 if the other sample is in the same mode, and the smaller the more alike the two are. */
double separation_from(struct separation *separation, struct sample other);

/* A rough log volume of the own sample, from its features' spreads. -inf if it never moved. */
double separation_log_volume(const struct separation *separation);

/* Of the density that is being searched; +inf where it has none. */
double potential_at(const struct ledger *ledger, const double *q);

struct moments {
    double mean, spread;
};

struct moments moments_of(const double *values, size_t stride, size_t count);

#endif
