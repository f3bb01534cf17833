/* Walks through one ladder's scans, with a row of each of several datasets of /tempering:
 *
 *     enum status status = scans_open(&scans, chain, names, count, error);
 *     while (scans_next(&scans, &status, error))
 *         use(scans.draw, scans.rows[0][rung]);
 *     scans_close(&scans);
 */
#ifndef ANALYSIS_LADDER_SCANS_H
#define ANALYSIS_LADDER_SCANS_H

#include "analysis/pool.h"

enum {
    SCANS_CAPACITY = 8
};

struct scans {
    struct pooled_chain chain;
    size_t draw, done, count;
    struct trace_array arrays[SCANS_CAPACITY];
    const double *rows[SCANS_CAPACITY];
};

/* Close them whether or not this succeeds. */
enum status scans_open(struct scans *scans, struct pooled_chain chain, const char *const *names,
                       size_t count, struct error *error);
/* False after the last scan, and whenever `*status` is or becomes a failure. */
bool scans_next(struct scans *scans, enum status *status, struct error *error);
void scans_close(struct scans *scans);

#endif
