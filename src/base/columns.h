/* Saves and loads rows of doubles column by column, so that a checkpoint depends on the columns'
 * names and not on the layout of a row. */
#ifndef BASE_COLUMNS_H
#define BASE_COLUMNS_H

#include "base/archive.h"

#include <stdbool.h>

struct rows {
    double *values;
    size_t count, width;
};

/* A run of doubles in each row. */
struct column {
    const char *name;
    size_t offset, width;
    bool is_optional; /* an older checkpoint lacks it, and then it is left as it is */
};

enum status column_save(struct column column, struct rows rows, struct archive *saved,
                        struct error *error);
enum status column_load(struct column column, struct rows rows, const struct archive *saved,
                        struct error *error);

#endif
