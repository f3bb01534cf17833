/* How often a run keeps its large variables: run.thin_tempered and run.thin_unidentified. */
#ifndef RUN_THINNING_H
#define RUN_THINNING_H

#include "input/config/config.h"
#include "trace/record_layout.h"

/* The defaults depend on the model alone, so that a run is the same however it was extended.
 * `saved` is the layout of the run that is being resumed, or NULL. */
enum status thinning_read(struct thinning *thinning, struct config *config,
                          const struct model *model, const struct record_layout *saved,
                          struct text *notes, struct error *error);

#endif
