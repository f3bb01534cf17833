/* How much input is accepted. docs/input.md states the same figures. */
#ifndef INPUT_BOUNDS_H
#define INPUT_BOUNDS_H

#include <stddef.h>

#define MIB ((size_t)1 << 20)

#define MAX_FILE_BYTES (256 * MIB) /* unpacked, and as UTF-8 */
#define MAX_LINE_BYTES (4 * MIB)
#define MAX_COLUMNS ((size_t)200000)
#define MAX_NAME_BYTES ((size_t)1000)
#define MAX_NODES ((size_t)500000)
#define MAX_MATRIX_NODES ((size_t)10000) /* where every pair is written out, or has a covariate */
#define MAX_LISTED_PAIRS ((size_t)50000000) /* that are edges or unobserved */
#define MAX_LEVELS ((size_t)32)
#define MAX_COVARIATE_NODES ((size_t)5000) /* whose pairs are MAX_MATRIX_ENTRIES */
#define MAX_ATTRIBUTES ((size_t)1000)      /* of nodes, and of edges */
#define MAX_PLAYERS ((size_t)10000)
#define MAX_MATRIX_ENTRIES ((size_t)25000000)

#define MAX_CONFIG_BYTES (32 * MIB)
#define MAX_CONFIG_VALUES ((size_t)1000000) /* with aliases expanded */
#define MAX_CONFIG_DEPTH ((size_t)16)
#define MAX_CONFIG_KEYS ((size_t)1000)
#define MAX_CONFIG_ANCHORS ((size_t)100)
#define MAX_KEY_BYTES ((size_t)200)

#endif
