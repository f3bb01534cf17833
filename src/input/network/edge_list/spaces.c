#include "input/network/edge_list/columns.h"

#include <string.h>

enum status spaces_check_attributes(struct table *table)
{
    for (table_rewind(table); table->delimiter == DELIMITER_SPACES && table_next(table);) {
        const char *last = table_text(table, table->filled - 1);
        if (strcmp(last, "{}") != 0 && strncmp(last, "{'", 2) != 0)
            break;
        if (table->filled > 3)
            return BAD_ROW(table,
                           "%zu words stand before the braces, where two names belong, so there "
                           "are spaces in names; put them in double quotes, or save the list with "
                           "commas or tabs between the cells",
                           table->filled - 1);
    }
    return table->status;
}

/* Whether a cell of the first column always has the same cell after it. */
static bool decides_next(struct table *table, size_t column)
{
    struct names firsts = {0}, seconds = {0};
    struct error unusable;
    size_t second_of[SAMPLE_ROWS], first = 0, second = 0;
    bool decides = true;
    table_rewind(table);
    for (size_t i = 0; decides && i < SAMPLE_ROWS && table_next(table); i++) {
        const size_t known = firsts.count;
        if (names_add(&firsts, table_text(table, column), &first, &unusable) != STATUS_OK ||
            names_add(&seconds, table_text(table, column + 1), &second, &unusable) != STATUS_OK)
            continue;
        if (first == known)
            second_of[first] = second;
        decides = second_of[first] == second;
    }
    names_free(&firsts);
    names_free(&seconds);
    return decides;
}

bool spaces_halve_names(struct table *table)
{
    return table->delimiter == DELIMITER_SPACES && !column_is_numeric(table, 0, 0) &&
           columns_share_names(table, 0, 2) && columns_share_names(table, 1, 3) &&
           !columns_share_names(table, 0, 1);
}

enum status spaces_check_ends(struct table *table, const struct columns *columns)
{
    if (table->delimiter != DELIMITER_SPACES || columns->width < 3)
        return STATUS_OK;
    const bool has_header = columns->header.at && table_visit(table, columns->header);
    const size_t headed = has_header ? table->filled + columns->shift : 0;
    if (headed >= columns->width)
        return STATUS_OK;
    /* In "Ann Lee Bo Chan", the first names alone would do only if no two people shared one. */
    const bool is_cut =
        columns->width >= 4 && spaces_halve_names(table) &&
        !(columns->ends[1] == 2 && decides_next(table, 0) && decides_next(table, 2));
    const bool has_unheaded_words = has_header && !column_is_numeric(table, headed, 0) &&
                                    !columns_share_names(table, columns->ends[0], columns->ends[1]);
    if (is_cut || has_unheaded_words)
        return BAD_TABLE(table,
                         "its %zu columns look like two names cut at their spaces; " SPACES_ADVICE,
                         columns->width);
    return table->status;
}
