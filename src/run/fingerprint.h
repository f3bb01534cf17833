/* A run's fingerprint is what makes it the same run: its data, and every key that affects its
 * draws. */
#ifndef RUN_FINGERPRINT_H
#define RUN_FINGERPRINT_H

#include "tempering/ensemble.h"
#include "trace/checkpoint.h"

/* Notes the config's settings and the data's checksum in `checkpoint`, in place of any there. */
enum status fingerprint_record(struct checkpoint *checkpoint, const struct config *config,
                               const struct model *model, struct error *error);

/* Of what was recorded, but not of where its files were found, which may differ between nodes. */
uint32_t fingerprint_checksum(const struct checkpoint *checkpoint);

/* Collective over the ensemble's cluster. Adds a point and its potential to a saved state. They
 * show whether a model that is the user's own code still has the density that it had. */
enum status fingerprint_record_density(struct archive *state, const struct model *model,
                                       const struct ensemble *ensemble, struct cluster *cluster,
                                       struct error *error);

/* Collective. Adds the vector paths and BLAS kernels of this job's ranks to those recorded. Others
 * give draws that are as valid, but round differently. */
enum status fingerprint_record_kernels(struct checkpoint *checkpoint, enum simd_path simd,
                                       struct cluster *cluster, struct error *error);

/* Refuses a config, data or model other than those recorded, with a line for each difference. A
 * plug-in may have been rebuilt, as after a crash; `warnings` then says so. */
enum status fingerprint_require(const struct checkpoint *checkpoint, struct config *config,
                                const struct model *model, struct text *warnings,
                                struct error *error);

#endif
