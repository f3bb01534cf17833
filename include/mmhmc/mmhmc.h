/* Samples a model from a C program. Build with `pkg-config --cflags --libs mmhmc`.
 *
 * The library neither prints nor exits. Use it from one thread at a time. */
#ifndef MMHMC_MMHMC_H
#define MMHMC_MMHMC_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The same numbers as the exit statuses of the mmhmc program. */
enum mmhmc_status {
    MMHMC_OK = 0,
    MMHMC_FAILED = 1,
    MMHMC_BAD_INPUT = 2,
    MMHMC_STOPPED = 75, /* by mmhmc_stop; the run was saved and can be resumed */
};

enum mmhmc_mode {
    MMHMC_NEW = 0,    /* refuses an output that exists */
    MMHMC_RESUME = 1, /* starts, continues or extends a run */
    MMHMC_FORCE = 2,  /* replaces an output that exists */
};

struct mmhmc;

/* `data` reaches the model's `create` as the first value of `*data`. With a NULL model, the config
 * names a built-in one. Returns NULL only if memory runs out. */
MMHMC_EXPORT struct mmhmc *mmhmc_create(const struct mmhmc_model *model, void *data);

/* Accepts NULL. If mmhmc_run failed on this MPI rank alone, the others are still waiting for it,
 * and this call aborts the MPI job: show the message first. */
MMHMC_EXPORT void mmhmc_free(struct mmhmc *sampler);

/* Validates a config and tests the model's derivatives, as `mmhmc check` does. `config` is YAML
 * text, or NULL for the defaults. Paths in it are relative to the working directory. */
MMHMC_EXPORT enum mmhmc_status mmhmc_check(struct mmhmc *sampler, const char *config);

/* Samples into the HDF5 file `output`, as `mmhmc run` does. Under mpirun every rank calls it with
 * the same arguments. It initialises MPI if that is needed and the caller has not. */
MMHMC_EXPORT enum mmhmc_status mmhmc_run(struct mmhmc *sampler, const char *config,
                                         const char *output, enum mmhmc_mode mode);

/* Asks the run in progress, or else the next one, to save itself and return MMHMC_STOPPED. Safe in
 * a signal handler or another thread. */
MMHMC_EXPORT void mmhmc_stop(struct mmhmc *sampler);

/* Reads a variable of a file's posterior: a row for each draw, chain after chain. The values are
 * valid until the next mmhmc_read or mmhmc_free. */
MMHMC_EXPORT enum mmhmc_status mmhmc_read(struct mmhmc *sampler, const char *output,
                                          const char *variable, struct mmhmc_matrix *draws);

/* Why the last call failed, or else its notes and warnings. Never NULL, and valid until the next
 * call. */
MMHMC_EXPORT const char *mmhmc_message(const struct mmhmc *sampler);

/* The library's release, such as "0.2.0". */
MMHMC_EXPORT const char *mmhmc_version(void);

#ifdef __cplusplus
}
#endif

#endif
