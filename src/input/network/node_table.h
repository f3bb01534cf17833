/* Named columns with a cell for each node, as text and as a number. */
#ifndef INPUT_NETWORK_NODE_TABLE_H
#define INPUT_NETWORK_NODE_TABLE_H

#include "input/config/config.h"
#include "input/text/names.h"

struct node_column {
    char *name;
    const char **texts; /* NULL where missing; equal texts are one pointer */
    double *numbers;    /* NaN where missing or a word; true and false are 1 and 0 */
    const char *word;   /* a cell that is no number, or NULL if there is none */
    struct names distinct;
};

/* All zeros is the empty table. Set `nodes` before adding a column. */
struct node_table {
    size_t nodes, count;
    struct node_column *columns;
    struct text description, warnings;
};

struct network;

/* The columns of model.node_covariates, if it is given, and then the attributes in the network's
 * own file that have other names. Rows are the network's nodes; one that the file lacks is missing
 * throughout. Free the table whether or not this succeeds. */
enum status node_covariates_read(struct node_table *table, const struct network *network,
                                 struct config *config, struct error *error);

/* NULL if there is none of that name. */
const struct node_column *node_table_find(const struct node_table *table, const char *name);
/* Appends a column in which every cell is missing. */
enum status node_table_add(struct node_table *table, const char *name, struct error *error);
/* A long text is cut to the length of a name. */
enum status node_column_set(struct node_column *column, size_t node, const char *text,
                            struct error *error);
/* Appends "'age', 'sex' (words)" and the like, for the columns from `first` on. */
void node_table_list(const struct node_table *table, size_t first, struct text *text);
uint64_t node_table_checksum(const struct node_table *table, uint64_t checksum);
void node_table_free(struct node_table *table);

#endif
