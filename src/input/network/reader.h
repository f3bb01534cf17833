/* What the readers of a network's forms share. */
#ifndef INPUT_NETWORK_READER_H
#define INPUT_NETWORK_READER_H

#include "input/config/store.h"
#include "input/network/network.h"
#include "input/table/body.h"

#define NETWORK_KEY "model.network"

enum symmetry_rule {
    SYMMETRY_REQUIRED,
    SYMMETRY_EITHER,
    SYMMETRY_BOTH,
};

struct network_reader {
    struct config *config;
    struct error *error;
    struct table table;
    bool is_located; /* the error names a key already */

    enum header_rule header;
    enum symmetry_rule symmetry;
    double threshold; /* NaN without one */
    bool keeps_largest;

    struct names names;
    size_t nodes;
    int8_t *adjacency;
    struct text form;     /* such as "an edge list with a header" */
    struct text notes;    /* lines on what was dropped or assumed */
    struct text warnings; /* on what may have been misread */
    size_t self_loops;
    bool has_value[2], has_nonzero[2]; /* above and below the diagonal of a matrix */
};

#define TOO_MANY_NODES                                                                             \
    "more than %zu nodes, which is the limit because the model visits every pair; take a part of " \
    "the network"

/* Makes room for the pairs, all set to `fill`. Refuses too many nodes. */
enum status reader_allocate(struct network_reader *reader, size_t nodes, int8_t fill);
/* What a value says of a pair. False for a weight, unless there is a threshold. */
bool reader_judge(const struct network_reader *reader, double value, int8_t *pair);
/* For failures that name a key other than model.network. */
static inline enum status reader_key(struct network_reader *reader, enum status status)
{
    reader->is_located = status != STATUS_OK;
    return status;
}

/* Stores one entry of a matrix. Messages leave the file and line to the caller. */
enum status adjacency_put(struct network_reader *reader, size_t i, size_t j, double value);
/* Mirrors a triangle, applies model.symmetrise, or refuses an asymmetric matrix. `lines` has the
 * line of each row, or is NULL. */
enum status adjacency_symmetrise(struct network_reader *reader, const size_t *lines);

enum status network_read_file(struct network_reader *reader);
enum status adjacency_read_inline(struct network_reader *reader);
enum status adjacency_read_market(struct network_reader *reader);
enum status adjacency_read_table(struct network_reader *reader);
enum status edge_list_read(struct network_reader *reader, bool is_sif);

/* Reads model.nodes, if it is given, into `listed`. It must include the names in the reader. */
enum status node_list_read(struct network_reader *reader, struct names *listed);

#endif
