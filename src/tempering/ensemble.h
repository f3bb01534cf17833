/* All rungs of all ladders, spread over the ranks, and their warm-up.
 *
 * Rung r of ladder l is slot l * rungs + r, and each rank holds a run of slots, perhaps an empty
 * one. What happens in a slot does not depend on which rank holds it. The number of rungs and
 * their spread can change during warm-up, and are fixed once it is over. */
#ifndef TEMPERING_ENSEMBLE_H
#define TEMPERING_ENSEMBLE_H

#include "base/archive.h"
#include "cluster/cluster.h"
#include "sampler/transition.h"
#include "sampler/tuning.h"
#include "search/ledger.h"
#include "tempering/settings.h"

struct ensemble;

/* One slot's last scan. The transition is the rung's; the state is the one left after the swaps. */
struct scan_record {
    struct transition transition; /* its energy is NaN if the rung made an exact draw */
    const double *q;
    double potential;     /* the posterior's, whatever the rung's beta */
    double tempered_term; /* V, where the rung's density is the hot end's times exp(-beta V) */
    size_t replica;
    int mode;                /* which of the search's modes the state is in, or -1 */
    double swap_probability; /* with the next hotter rung; NaN if this scan did not pair them */
    bool swapped;
};

/* What warm-up chose for a slot. */
struct rung_description {
    double beta, step_size, steps, strength; /* `steps` is the mean, or NaN under NUTS */
    const struct tuning *tuning;
};

/* Collective, and all ranks get the same status. Continues from `saved`, which ensemble_save may
 * have made on any number of ranks, or starts afresh if that is NULL. The model, settings and
 * cluster must outlive the ensemble. */
enum status ensemble_create(struct ensemble **ensemble, const struct model *model,
                            const struct ensemble_settings *settings, struct cluster *cluster,
                            const struct archive *saved, struct error *error);
void ensemble_free(struct ensemble *ensemble);

/* One transition on every rung, then a round of swaps. Only neighbours talk, except at the few
 * scans that end a window of warm-up. While the search for modes runs, this is a sweep of
 * that instead, which does not count as a scan. A failure may be this rank's alone, and must end
 * the job. */
enum status ensemble_scan(struct ensemble *ensemble, struct error *error);

/* Collective. Between scans, adds the state to `saved`, without changing the draws that follow.
 * Only rank 0 gets the search's chains, and only it needs them to continue. */
enum status ensemble_save(struct ensemble *ensemble, struct archive *saved, struct error *error);

/* Scans done, warm-up included. */
size_t ensemble_scans(const struct ensemble *ensemble);
/* The scans of warm-up; SIZE_MAX while an automatic one is going on. */
size_t ensemble_warmup(const struct ensemble *ensemble);
/* What warm-up is doing, in a few words. Valid until the next call. */
const char *ensemble_activity(struct ensemble *ensemble);
size_t ensemble_rungs(const struct ensemble *ensemble);
/* Rank r holds the slots from first[r] up to first[r + 1]. */
const size_t *ensemble_first_slots(const struct ensemble *ensemble);
/* For a slot that this rank holds. */
struct scan_record ensemble_record(const struct ensemble *ensemble, size_t slot);
/* For any slot, on any rank, once warm-up is over. */
struct rung_description ensemble_describe(const struct ensemble *ensemble, size_t slot);
/* The path that was chosen, and what the search found, once warm-up is over. */
enum path_kind ensemble_path(const struct ensemble *ensemble);
const struct ledger *ensemble_search(const struct ensemble *ensemble);
/* A ladder's fitted reference, once warm-up is over; `*size` is 0 on the power path. */
const double *ensemble_reference(const struct ensemble *ensemble, size_t ladder, size_t *size);
/* NULL if the integral of exp(-V) over the hottest rung is the evidence; else the reason. */
const char *ensemble_evidence_obstacle(const struct ensemble *ensemble);

#endif
