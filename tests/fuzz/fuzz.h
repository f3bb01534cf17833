/* What the libFuzzer targets share. tools/dev/fuzz builds and runs them. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "input/config/config.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds)
{
    if (!holds)
        abort();
}

/* The path of a file in memory that now holds these bytes. There are two, 0 and 1. */
static inline const char *file_with(int which, const uint8_t *data, size_t size)
{
    static int files[2];
    static char paths[2][32];
    if (!*paths[which]) {
        files[which] = memfd_create("input", 0);
        snprintf(paths[which], sizeof paths[which], "/proc/self/fd/%d", files[which]);
    }
    require(ftruncate(files[which], 0) == 0 &&
            pwrite(files[which], data, size, 0) == (ssize_t)size);
    return paths[which];
}

/* Input is either read or refused, with one line that cannot drive a terminal. */
static inline bool succeeds(enum status status, const struct error *error)
{
    require(status == STATUS_OK || (status == STATUS_BAD_INPUT && *error->message));
    for (const char *c = error->message; status != STATUS_OK && *c; c++)
        require((unsigned char)*c >= ' ');
    return status == STATUS_OK;
}

static inline struct config *model_config(const char *key, const char *path, const char *more)
{
    char yaml[200];
    struct config *config;
    struct error error;
    snprintf(yaml, sizeof yaml, "model: {%s: %s, %s}", key, path, more);
    require(config_parse(&config, yaml, "c", ".", &error) == STATUS_OK);
    return config;
}

#endif
