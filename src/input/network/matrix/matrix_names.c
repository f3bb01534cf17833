#include "input/network/matrix/matrix_names.h"

#include "base/memory.h"
#include "input/network/two_mode.h"
#include "input/text/number.h"
#include "input/text/unicode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define NO_COLUMN SIZE_MAX

/* A name in lower case and as after R's make.names: "X1a" for "1a", "a.b" for "a-b" and "NA." for
 * "NA". */
static struct excerpt r_name(const char *name)
{
    struct excerpt key = {""};
    size_t length = 0;
    name += name[0] == 'X' && name[1] && !isalpha((unsigned char)name[1]);
    for (; *name && length + 1 < sizeof key.text; name++)
        key.text[length++] = isalnum((unsigned char)*name) || *name & 0x80 ? *name : '.';
    unicode_lower(key.text);
    while (length > 1 && key.text[length - 1] == '.')
        key.text[--length] = '\0';
    return key;
}

/* 0, 1, 2... or club1, club2, club3... */
static bool count_up(const struct names *names)
{
    const size_t prefix = strcspn(names->items[0], DIGITS);
    size_t first = 0, number = 0;
    for (size_t i = 0; i < names->count; i++) {
        if (strncmp(names->items[i], names->items[0], prefix) != 0 ||
            !count_parse(names->items[i] + prefix, &number))
            return false;
        first = i ? first : number;
        if (first > 1 || number != first + i)
            return false;
    }
    return true;
}

/* What a program writes for want of names. */
static bool are_defaults(const struct names *names)
{
    static const char *const prefixes[] = {"",     "V",      "X",       "Var",     "...", "col",
                                           "col_", "column", "column ", "column_", "row", "row ",
                                           "node", "node ",  "node_",   "n",       NULL};
    struct excerpt prefix = excerpt_of(names->items[0], 60);
    prefix.text[strcspn(prefix.text, DIGITS)] = '\0';
    return count_up(names) && word_index(prefix.text, prefixes) >= 0;
}

struct sides {
    struct names rows, headings;
    struct names keys; /* the headings as r_name has them */
};

static bool is_heading(const struct sides *sides, const char *name)
{
    return names_find(&sides->headings, name) != NAME_ABSENT ||
           names_find(&sides->keys, r_name(name).text) != NAME_ABSENT;
}

static size_t count_headings(struct table *table, const struct sides *sides, size_t column)
{
    size_t count = 0;
    for (table_rewind(table); table_next(table);)
        count += is_heading(sides, table_text(table, column));
    return count;
}

/* The first column, unless a column of words at the right has more of the headings. */
static size_t find_row_names(struct table *table, const struct table_body *body,
                             const struct sides *sides)
{
    size_t best = body->name_columns ? 0 : NO_COLUMN;
    size_t most = body->name_columns && body->remarks ? count_headings(table, sides, 0) : 0;
    for (size_t k = 0; k < body->remarks && k < MAX_TITLE_ROWS; k++) {
        const size_t column = body->name_columns + body->columns + k,
                     count = count_headings(table, sides, column);
        if (count > most && 2 * count > body->rows) {
            best = column;
            most = count;
        }
    }
    return best;
}

static enum status read_sides(struct sides *sides, struct network_reader *reader,
                              const struct table_body *body)
{
    struct table *table = &reader->table;
    TRY(body_column_names(body, table, &sides->headings));
    for (size_t j = 0; j < sides->headings.count; j++)
        TRY(names_add(&sides->keys, r_name(sides->headings.items[j]).text, &(size_t){0},
                      reader->error));
    const size_t column = find_row_names(table, body, sides);
    if (column == NO_COLUMN)
        return table->status;
    if (column > 0)
        text_append(&reader->notes, "  but took the rows' names from column %zu\n",
                    table->margin + column + 1);
    table_rewind(table);
    for (size_t i = 0; i < body->rows && table_next(table); i++)
        TRY(table_locate(table,
                         names_add_new(&sides->rows, table_text(table, column), reader->error)));
    return table->status;
}

static void sides_free(struct sides *sides)
{
    names_free(&sides->rows);
    names_free(&sides->headings);
    names_free(&sides->keys);
}

static bool share_a_name(const struct sides *sides)
{
    for (size_t i = 0; i < sides->rows.count; i++)
        if (is_heading(sides, sides->rows.items[i]))
            return true;
    return false;
}

/* Returns how many columns, from the first, have a row of their own. */
static size_t match(size_t *node_of_column, const struct names *rows, const struct names *headings)
{
    for (size_t j = 0; j < headings->count; j++) {
        node_of_column[j] = names_find(rows, headings->items[j]);
        if (node_of_column[j] == NAME_ABSENT)
            return j;
    }
    return headings->count;
}

static bool match_as_in_r(size_t *node_of_column, const struct sides *sides)
{
    struct names keys = {0};
    struct error clash;
    for (size_t i = 0; i < sides->rows.count; i++)
        names_add_new(&keys, r_name(sides->rows.items[i]).text, &clash);
    const bool is_match =
        keys.count == sides->rows.count && match(node_of_column, &keys, &sides->keys) == keys.count;
    names_free(&keys);
    return is_match;
}

enum status matrix_names_refuse_two_mode(struct network_reader *reader)
{
    return BAD_TABLE(&reader->table,
                     "no column's name is a row's name, so this is two-mode data; " TWO_MODE_ADVICE,
                     reader->section);
}

static enum status refuse_column(struct table *table, const struct table_body *body,
                                 const char *heading)
{
    table_visit(table, body->header);
    return BAD_ROW(table, "column '%s' has no row of that name", SHOWN(heading));
}

/* Leaves the nodes' names in sides->rows. */
static enum status choose_names(struct matrix_names *found, struct network_reader *reader,
                                const struct table_body *body, struct sides *sides)
{
    const bool has_both = sides->rows.count && body->header.at;
    if (has_both) {
        const size_t matched = match(found->node_of_column, &sides->rows, &sides->headings);
        if (matched == body->rows || match_as_in_r(found->node_of_column, sides))
            return STATUS_OK;
        const size_t counting = (size_t)count_up(&sides->rows) + count_up(&sides->headings);
        found->are_apart = !share_a_name(sides);
        found->are_defaults = are_defaults(&sides->rows) || are_defaults(&sides->headings);
        if (found->are_apart && counting == 0 && reader->two_mode == TWO_MODE_AUTO)
            return matrix_names_refuse_two_mode(reader);
        if (counting < 2 && (counting == 0 || !found->are_apart))
            return refuse_column(&reader->table, body, sides->headings.items[matched]);
    }
    for (size_t j = 0; j < body->rows; j++)
        found->node_of_column[j] = j;
    if (!sides->rows.count && !body->header.at)
        reader->order = ORDER_NAMELESS;
    if (!sides->rows.count || (has_both && !count_up(&sides->headings))) {
        const struct names unused = sides->rows;
        sides->rows = sides->headings;
        sides->headings = unused;
    }
    return STATUS_OK;
}

enum status matrix_names_find(struct matrix_names *found, struct network_reader *reader,
                              const struct table_body *body)
{
    struct sides sides = {0};
    *found = (struct matrix_names){.node_of_column = memory_allocate(body->rows, sizeof(size_t))};
    reader->order = ORDER_STATED;
    enum status status =
        found->node_of_column ? read_sides(&sides, reader, body) : OUT_OF_MEMORY(reader->error);
    if (status == STATUS_OK)
        status = choose_names(found, reader, body, &sides);
    reader->names = sides.rows;
    sides.rows = (struct names){0};
    sides_free(&sides);
    return status;
}

static enum status explain(struct network_reader *reader, const struct table_body *body,
                           const struct sides *sides)
{
    struct table *table = &reader->table;
    if (!share_a_name(sides))
        return matrix_names_refuse_two_mode(reader);
    if (count_up(&sides->rows) && count_up(&sides->headings))
        return STATUS_OK;
    for (size_t i = 0; i < sides->rows.count; i++)
        if (!is_heading(sides, sides->rows.items[i]) && table_seek(table, i))
            return BAD_ROW(table, "row '%s' has no column of that name, and a matrix is square",
                           SHOWN(sides->rows.items[i]));
    for (size_t j = 0; j < sides->headings.count; j++)
        if (names_find(&sides->rows, sides->headings.items[j]) == NAME_ABSENT)
            return refuse_column(table, body, sides->headings.items[j]);
    return STATUS_OK;
}

enum status matrix_names_explain(struct network_reader *reader, const struct table_body *body)
{
    if (!body->header.at)
        return STATUS_OK;
    struct sides sides = {0};
    enum status status = read_sides(&sides, reader, body);
    if (status == STATUS_OK && sides.rows.count)
        status = explain(reader, body, &sides);
    sides_free(&sides);
    return status;
}
