/* A YAML document as a tree of bounded size. libyaml's own loader sets no bounds. */
#ifndef INPUT_CONFIG_DOCUMENT_H
#define INPUT_CONFIG_DOCUMENT_H

#include "base/error.h"
#include "base/text.h"

enum node_kind {
    NODE_NULL,
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP,
};

struct node {
    enum node_kind kind;
    size_t line;
    char *text;          /* of a scalar; empty for the other kinds */
    struct node **items; /* of a list; of a map, keys and values in turn */
    size_t count;
    size_t weight, height; /* with aliases expanded */
    struct node *older;
};

/* Owns the nodes of any number of documents. All zeros is the empty one. */
struct forest {
    struct node *newest;
};

/* Messages begin with "name:line", or with `name` alone unless `has_lines`. */
enum status document_parse(struct forest *forest, const char *yaml, const char *name,
                           bool has_lines, const struct node **root, struct error *error);
void forest_free(struct forest *forest);

/* The value of a map's key, or NULL. */
const struct node *node_find(const struct node *map, const char *key);

/* Appends a string as a YAML scalar, quoted if it has to be. */
void scalar_write(struct text *yaml, const char *string);

#endif
