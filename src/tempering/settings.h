/* Everything in a config that decides the draws, apart from the model. */
#ifndef TEMPERING_SETTINGS_H
#define TEMPERING_SETTINGS_H

#include "sampler/settings.h"
#include "sampler/start.h"
#include "tempering/path.h"

#define MAX_RUNGS 4096

#define AUTOMATIC_WARMUP SIZE_MAX

struct ensemble_settings {
    struct sampler_settings sampler;
    struct start start;
    uint64_t seed;
    size_t warmup, ladders;
    size_t rungs; /* with tunes_rungs, only the number that warm-up begins with */
    bool tunes_rungs;
    struct matrix betas; /* the user's, if `values` is set */
    enum path_kind path;
};

/* Reads `sampler`, `tempering`, run.seed, run.warmup and run.init. `ranks` resolves
 * `temperatures: ranks`, so a resumed run passes the number that it began with. Lines for the user
 * go to `notes`. Call the destructor whether or not this succeeds. */
enum status ensemble_settings_read(struct ensemble_settings *settings, struct config *config,
                                   const struct model *model, size_t ranks, struct text *notes,
                                   struct error *error);
void ensemble_settings_free(struct ensemble_settings *settings);

#endif
