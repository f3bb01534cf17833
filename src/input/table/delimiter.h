/* Finds what separates the cells of a table. */
#ifndef INPUT_TABLE_DELIMITER_H
#define INPUT_TABLE_DELIMITER_H

#include <stdbool.h>

#define DELIMITER_UNKNOWN '\0'
#define DELIMITER_SPACES ' ' /* any run of spaces and tabs */

/* DELIMITER_UNKNOWN if commas and semicolons fit equally well. */
char delimiter_detect(const char *text, bool has_comments);
const char *delimiter_name(char delimiter);

bool line_is_comment(const char *line);
/* The ``` around text that was copied from Markdown. */
bool line_is_fence(const char *line);

#endif
