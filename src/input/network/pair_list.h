/* From the pairs that a file lists, in whatever form, to a network. */
#ifndef INPUT_NETWORK_PAIR_LIST_H
#define INPUT_NETWORK_PAIR_LIST_H

#include "input/network/reader.h"

enum direction {
    DIRECTION_UNSTATED, /* as in an edge list, where one row is enough for an edge */
    DIRECTION_NONE,
    DIRECTION_FORWARD,
};

struct listed_pair {
    const char *ends[2]; /* one is NULL for a node that is listed alone */
    double tie;
    enum direction direction;
};

struct pair_list;
/* Takes one pair of a visit. Messages leave the file and line to the caller. */
enum status pair_list_take(struct pair_list *list, struct listed_pair pair);

struct pair_source {
    /* Hands every pair to pair_list_take. It is called more than once: for the names, and then
     * for the ties. */
    enum status (*visit)(void *self, struct pair_list *list);
    /* For a file that lists its nodes apart from its edges: hands on each alone. Or NULL. */
    enum status (*visit_nodes)(void *self, struct pair_list *list);
    void *self;
    bool has_scores;
};

enum status pair_list_read(struct network_reader *reader, const struct pair_source *source);

#endif
