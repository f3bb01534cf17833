/* The names of an adjacency matrix's nodes, and which column belongs to which row. */
#ifndef INPUT_NETWORK_MATRIX_MATRIX_NAMES_H
#define INPUT_NETWORK_MATRIX_MATRIX_NAMES_H

#include "input/network/reader.h"

struct matrix_names {
    size_t *node_of_column;
    /* Set if no column has a row's name, and they are matched by position for all that. */
    bool are_apart;
    bool are_defaults; /* those of one side are what a program writes for want of names */
};

/* For a square body. Fills reader->names; the caller frees `node_of_column`. */
enum status matrix_names_find(struct matrix_names *found, struct network_reader *reader,
                              const struct table_body *body);
/* For a body that is not square: a refusal that its names explain, or STATUS_OK if they do not. */
enum status matrix_names_explain(struct network_reader *reader, const struct table_body *body);
enum status matrix_names_refuse_two_mode(struct network_reader *reader);

#endif
