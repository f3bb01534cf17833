/* Two-mode data: ties between two kinds of node, such as people and clubs. A pair of one kind
 * cannot be tied, so it is unobserved. */
#ifndef INPUT_NETWORK_TWO_MODE_H
#define INPUT_NETWORK_TWO_MODE_H

#include "input/network/reader.h"

/* The bits of reader->modes. */
#define MODE_FIRST 1U
#define MODE_SECOND 2U

/* Follows "this is two-mode data, ...", and takes the section of the keys. */
#define TWO_MODE_ADVICE                                                                            \
    "set %s.two_mode to true to fit the ties between the two kinds of node, or project the data "  \
    "onto one kind"

/* "row 7" or "column 7", for modes that are numbered apart. */
struct mode_name {
    char text[MAX_NAME_BYTES + sizeof "column " + 1];
};
struct mode_name two_mode_name(size_t mode, const char *number);
/* Makes the rows and then the columns of a matrix the nodes, and allocates their pairs. */
enum status two_mode_begin(struct network_reader *reader, const struct names sides[2],
                           enum pair_form form, double fill);
/* After reading: makes the pairs within a mode unobserved, as far as the reader holds them, or
 * warns that the data has two modes. */
enum status two_mode_finish(struct network_reader *reader);
/* Makes all the pairs within a mode unobserved. `modes` are those of the nodes as they were read.
 */
enum status two_mode_hide(struct network *network, const uint8_t *modes, struct error *error);

#endif
