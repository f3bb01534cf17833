/* Tells the titles and the header at the top of a table from its first row of values. */
#ifndef INPUT_TABLE_TOP_H
#define INPUT_TABLE_TOP_H

#include "input/table/table.h"

/* What the values should be, which is how names that look like numbers are told from them. */
enum body_kind {
    BODY_NUMBERS,
    BODY_GAMES,
    BODY_ADJACENCY,
};

/* What a row holds, or the first column. */
struct tally {
    size_t kinds[CELL_TEXT + 1];
    size_t cells; /* that are not empty */
    size_t quoted, fractions;
    size_t repeats; /* of the first or the previous cell; names have none */
    double first, previous;
    bool counts_up; /* 0, 1, 2... or 1, 2, 3... */
};

void tally_add(struct tally *tally, struct cell cell);
/* Numbers that tell things apart. Of three or more, one at least is neither 0 nor 1. */
bool tally_has_numbers_as_names(const struct tally *tally);

/* Text that could be a name or a heading, as against a value or a slip in one. */
bool top_is_word(const char *text, enum body_kind kind);
/* Values, perhaps after a name. A stray word is a slip to report, or stands on a diagonal. */
bool top_row_has_values(const struct table *table, enum body_kind kind);
/* A first row that passes for values may still be a header, of numbers or of names such as NA. */
bool top_is_header_of_values(struct table *table, enum body_kind kind);
/* Skips the titles. Returns whether a row of words is left above the values. */
bool top_skip_titles(struct table *table, enum body_kind kind);

#endif
