/* All that is needed to continue a run, or to assemble its output, and its form as bytes. */
#ifndef TRACE_CHECKPOINT_H
#define TRACE_CHECKPOINT_H

#include "base/archive.h"
#include "trace/record_layout.h"

/* Of the output and of the checkpoint. A later version of the program opens every earlier one. */
#define OUTPUT_FORMAT_VERSION 2

/* A struct config_setting that owns its strings. `contents` is empty rather than NULL. */
struct saved_setting {
    char *key, *value, *contents;
};

/* Some bytes, known by their number and their CRC-32. */
struct seal {
    size_t size;
    uint32_t checksum;
};

/* All zeros is a run that has not begun. */
struct checkpoint {
    size_t scans, draws_requested;
    size_t warmup;             /* SIZE_MAX while an automatic one is going on */
    size_t first_ranks, ranks; /* when the run began, and now */
    size_t vector_paths;       /* a bit for each enum simd_path that any rank has used */
    double warmup_time, sampling_time, sampling_cpu_time;
    double saving_time; /* the part of the first two that earlier checkpoints took */

    char *config;
    struct saved_setting *settings;
    size_t setting_count;
    uint32_t data_checksum;

    /* Once warm-up is over, the draws are those of the base file and then those of the journal. */
    struct record_layout layout;
    size_t base_draws;
    uint32_t base_checksum;
    struct seal journal;

    struct archive state;
};

struct bytes {
    unsigned char *data; /* the holder frees it */
    size_t size;
};

size_t checkpoint_draws(const struct checkpoint *checkpoint);
bool checkpoint_is_warm(const struct checkpoint *checkpoint);

enum status checkpoint_encode(const struct checkpoint *checkpoint, struct bytes *bytes,
                              struct error *error);
/* Damage gives STATUS_FAILED, and a newer format STATUS_BAD_INPUT. The message is a predicate, to
 * follow a file's name. Call checkpoint_free whether or not this succeeds. */
enum status checkpoint_decode(struct checkpoint *checkpoint, struct bytes bytes,
                              struct error *error);
void checkpoint_free(struct checkpoint *checkpoint);
void checkpoint_free_settings(struct checkpoint *checkpoint);

/* Refuses a format that this program does not know, with a message of the same kind. */
enum status format_require_known(size_t version, struct error *error);

#endif
