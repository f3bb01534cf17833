/* What the readers of a network's forms share. They read pair covariates too. */
#ifndef INPUT_NETWORK_READER_H
#define INPUT_NETWORK_READER_H

#include "input/config/store.h"
#include "input/network/ties.h"
#include "input/table/body.h"

enum symmetry_rule {
    SYMMETRY_REQUIRED,
    SYMMETRY_EITHER, /* the larger value */
    SYMMETRY_BOTH,   /* the smaller */
};

enum two_mode_rule {
    TWO_MODE_AUTO,
    TWO_MODE_YES,
    TWO_MODE_NO,
};

enum node_order {
    ORDER_OF_APPEARANCE,
    ORDER_STATED,   /* by a list of the nodes, or by their names being numbers */
    ORDER_NAMELESS, /* as the rows of a matrix without names */
};

struct network_reader {
    struct config *config;
    struct error *error;
    const char *section; /* that holds the keys, such as "model" */
    const char *key;     /* that holds the path or the matrix, such as "model.network" */
    struct table table;
    bool is_located; /* the error names a key already */

    enum header_rule header;
    enum symmetry_rule symmetry;
    enum two_mode_rule two_mode;
    struct tie_rule ties;
    double unlisted; /* the value of a pair that a list of values leaves out */
    bool keeps_largest;

    struct names names;
    enum node_order order;
    bool is_form_guessed;
    bool is_list;      /* of pairs, and no matrix */
    uint8_t *modes;    /* the ends of an edge that each node has been at, or NULL; see two_mode.h */
    bool states_modes; /* in so many words */
    size_t first_mode; /* the rows of a two-mode matrix, which come before its columns; or 0 */
    struct pair_values values;
    struct node_table attributes;
    struct excerpt score; /* the heading of the values, if they have one */
    struct text form;     /* such as "an edge list with a header" */
    struct text notes;    /* lines on what was dropped or assumed */
    struct text warnings; /* on what may have been misread */
    size_t self_loops;
    bool has_value[2], has_nonzero[2]; /* above and below the diagonal of a matrix */
};

/* Frees the reader, and passes a status on with the key before its message. */
enum status reader_close(struct network_reader *reader, enum status status);
/* Appends "FILE, FORM (commas)" or the like, as a line. */
void reader_describe(const struct network_reader *reader, struct text *text);

/* "SECTION.NAME". */
struct excerpt reader_key_name(const struct network_reader *reader, const char *name);
#define KEY_OF(reader, name) (reader_key_name(reader, name).text)
/* For failures that name a key other than reader->key. */
static inline enum status reader_key(struct network_reader *reader, enum status status)
{
    reader->is_located = status != STATUS_OK;
    return status;
}

#define TOO_MANY_NODES "more than %zu nodes, which is the limit; take a part of the network"

/* Whether a file names the pairs that it holds, or has a cell for each. */
enum pair_form {
    PAIRS_LISTED,
    PAIRS_TABULATED,
};

/* Refuses more nodes than that form may have. Messages leave the file and line to the caller. */
enum status reader_check_nodes(const struct network_reader *reader, size_t nodes,
                               enum pair_form form);
/* Does that, and makes room for the pairs, all set to `fill`. */
enum status reader_allocate(struct network_reader *reader, size_t nodes, enum pair_form form,
                            double fill);
/* Stores a tie in one direction. Refuses too many levels. */
static inline enum status reader_set(struct network_reader *reader, size_t i, size_t j, double tie)
{
    return pair_value_set(&reader->values, i, j, tie, reader->error);
}
/* The tie that a listed pair's score gives. Messages leave the file and line to the caller. */
enum status reader_weigh(struct network_reader *reader, const char *score, double *tie);
/* Warns of edges without a weight, which count as 1, if that matters. */
void reader_note_unweighted(struct network_reader *reader, size_t count);
/* "has an edge", "holds 2.5" and the like. */
struct excerpt reader_tie_words(const struct network_reader *reader, double tie);

/* Reads model.nodes, if it is given, into `listed`. It must include the names in the reader. */
enum status node_list_read(struct network_reader *reader, struct names *listed);

#endif
