/* All that is needed to continue a run, or to assemble its output, and its form as bytes. */
#ifndef TRACE_CHECKPOINT_H
#define TRACE_CHECKPOINT_H

#include "base/archive.h"
#include "trace/record_layout.h"

#include <stdio.h>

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

/* Where some consecutive ladders are. Until the first draw one part has them all, as it always has
 * in format 1; afterwards each goes at its own pace, and is a part of its own. */
struct checkpoint_part {
    size_t first_ladder, ladders;
    size_t scans;
    double cpu_time; /* of sampling */
    struct seal journal;
    struct archive state;
};

/* All zeros is a run that has not begun. */
struct checkpoint {
    size_t warmup;          /* SIZE_MAX while an automatic one is going on */
    size_t uncounted_scans; /* those of a search for modes, which come on top of a part's */
    size_t draws_requested;
    bool is_automatic;         /* so the draws requested are only those of the next review */
    size_t first_ranks, ranks; /* when the run began, and now */
    size_t vector_paths;       /* a bit for each enum simd_path that any rank has used */
    char *blas_kernels;        /* that any rank has used, with commas; NULL if none is known */
    double warmup_time, sampling_time;
    double saving_time; /* the part of those two that earlier checkpoints took */

    char *config;
    struct saved_setting *settings;
    size_t setting_count;
    uint32_t data_checksum;

    /* Once warm-up is over, a part's draws are those of the base file and then its journal's. */
    struct record_layout layout;
    size_t base_draws;
    uint32_t base_checksum;

    struct checkpoint_part *parts; /* in order, for some or all of the ladders */
    size_t part_count;
};

/* In a part's state: a point and its potential, by which a changed model is noticed. */
#define CHECKPOINT_PROBE "common/probe"

struct bytes {
    unsigned char *data; /* the holder frees it */
    size_t size;
};

/* These two are of the part that is furthest behind. */
size_t checkpoint_scans(const struct checkpoint *checkpoint);
size_t checkpoint_draws(const struct checkpoint *checkpoint);
size_t checkpoint_most_draws(const struct checkpoint *checkpoint);
bool checkpoint_is_warm(const struct checkpoint *checkpoint);
/* The part that holds a ladder, or NULL. */
const struct checkpoint_part *checkpoint_find(const struct checkpoint *checkpoint, size_t ladder);
/* Takes over the parts of `other`, which follow its own. */
enum status checkpoint_take_parts(struct checkpoint *checkpoint, struct checkpoint *other,
                                  struct error *error);

/* Closes the file. False, with errno set, if it could not be written. */
bool checkpoint_write(const struct checkpoint *checkpoint, FILE *file);
enum status checkpoint_encode(const struct checkpoint *checkpoint, struct bytes *bytes,
                              struct error *error);
/* Damage gives STATUS_FAILED, and a newer format STATUS_BAD_INPUT. The message is a predicate, to
 * follow a file's name. Call checkpoint_free whether or not this succeeds. */
enum status checkpoint_decode(struct checkpoint *checkpoint, struct bytes bytes,
                              struct error *error);
void checkpoint_free(struct checkpoint *checkpoint);
void checkpoint_free_parts(struct checkpoint *checkpoint);
void checkpoint_free_settings(struct checkpoint *checkpoint);

/* Refuses a format that this program does not know, with a message of the same kind. */
enum status format_require_known(size_t version, struct error *error);

#endif
