/* The diagnostics of every chosen element, in memory that does not grow with the file. */
#ifndef ANALYSIS_CHAINS_ESTIMATES_H
#define ANALYSIS_CHAINS_ESTIMATES_H

#include "analysis/chains/diagnostics.h"
#include "analysis/chains/variables.h"
#include "analysis/pool.h"

/* A coordinate that the constraints fix still moves by this much of its variable's magnitude. */
#define ROUNDING 1e-12

struct estimate {
    struct text name;
    bool is_identified;
    bool is_constant; /* to rounding; its convergence diagnostics are then NaN */
    struct diagnostics of;
    double turnover; /* see ladder/turnover.h; 0 unless it was read */
};

struct estimates {
    struct estimate *items;
    size_t count;
    struct estimate potential;
    size_t stride; /* above 1 if the run is so long that only every stride-th draw was used */
    struct text passed_over;
};

/* Call the destructor whether or not this succeeds. */
enum status estimates_create(struct estimates *estimates, const struct pool *pool,
                             const struct variable_request *request, struct error *error);
void estimates_free(struct estimates *estimates);

#endif
