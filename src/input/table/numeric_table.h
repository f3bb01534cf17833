/* A file of finite numbers: a table with or without names, or Matrix Market. */
#ifndef INPUT_TABLE_NUMERIC_TABLE_H
#define INPUT_TABLE_NUMERIC_TABLE_H

#include "base/error.h"
#include "base/matrix.h"

#include <stdbool.h>

/* The caller frees the values whether or not this succeeds. */
enum status numeric_table_read(struct matrix *matrix, const char *path, bool is_vector,
                               struct error *error);

#endif
