/* Files for the tests of reading, in a temporary working folder. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

#include "input/config/config.h"
#include "support/support.h"

/* Makes the tests run in an empty folder, which is removed afterwards. */
void scratch_use(TCase *tests);

void scratch_write_bytes(const char *name, const void *bytes, size_t count);
void scratch_write(const char *name, const char *text);
/* `encoding` is a name that iconv knows. */
void scratch_write_encoded(const char *name, const char *text, const char *encoding, bool packs);

/* A config called c.yaml, which must be well formed. */
struct config *scratch_config(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
