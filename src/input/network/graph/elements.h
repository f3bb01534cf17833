/* The nodes and edges of a graph's file, one at a time. A parser fills in each element, and a
 * listener takes it; the file is parsed again for each listener, so no list of edges is held. */
#ifndef INPUT_NETWORK_GRAPH_ELEMENTS_H
#define INPUT_NETWORK_GRAPH_ELEMENTS_H

#include "input/bounds.h"
#include "input/table/table.h"
#include "input/text/names.h"

enum element_kind {
    ELEMENT_NODE,
    ELEMENT_EDGE,
};

/* Without the spaces around it. Cut short, but so that a name that is too long still is. */
struct field {
    char text[MAX_NAME_BYTES + 8];
};
void field_set(struct field *field, const char *text, size_t length);
/* The same, with references such as &amp; and &#235; turned into their characters. */
void field_decode(struct field *field, const char *text, const char *end);

struct attribute {
    struct field value, fallback;
    size_t serial; /* of the element that `value` belongs to */
};

struct elements {
    struct table *table;   /* has the text, and the line of the element in `row` */
    struct names names[2]; /* of the attributes of nodes and of edges */
    struct attribute *attributes[2];
    bool is_directed;   /* for a file that says so once, perhaps after its edges */
    bool repeats_nodes; /* a node may come again, with more attributes */

    enum status (*listen)(void *listener, const struct elements *elements);
    void *listener;

    /* The present element. */
    enum element_kind kind;
    struct field ends[2]; /* the id of a node, or those at the ends of an edge */
    bool is_arc;
    size_t serial, given[MAX_ATTRIBUTES], given_count;
};

/* Free them whether or not this succeeds. */
enum status elements_create(struct elements *elements, struct table *table);
void elements_free(struct elements *elements);

/* Finds an attribute by its name, or adds it. */
enum status elements_declare(struct elements *elements, enum element_kind kind, const char *name,
                             size_t *index);
void element_begin(struct elements *elements, enum element_kind kind);
void element_set(struct elements *elements, size_t index, const char *text);
enum status element_set_named(struct elements *elements, const char *name, const char *text);
/* Hands the element to the listener. */
enum status element_end(struct elements *elements);

/* Empty if the element has none, or if `index` is NAME_ABSENT. */
const char *element_value(const struct elements *elements, size_t index);

/* Each leaves a failure in the table. */
enum status graphml_parse(struct elements *elements);
enum status gml_parse(struct elements *elements);
enum status pajek_parse(struct elements *elements);

#endif
