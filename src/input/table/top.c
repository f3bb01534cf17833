#include "input/table/top.h"

#include "input/text/number.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define SAMPLE_CELLS ((size_t)10000)

void tally_add(struct tally *tally, struct cell cell)
{
    double value;
    const enum cell_kind kind = cell_read(cell.text, &value);
    tally->kinds[kind]++;
    if (kind == CELL_EMPTY) {
        tally->counts_up = false;
        return;
    }
    tally->quoted += cell.is_quoted;
    tally->fractions += !isnan(value) && strpbrk(cell.text, ".,");
    if (tally->cells++ == 0) {
        tally->first = value;
        tally->counts_up = kind == CELL_BINARY && !tally->kinds[CELL_EMPTY];
    } else {
        tally->repeats += value == tally->first || value == tally->previous;
        tally->counts_up &= value == tally->previous + 1;
    }
    tally->previous = value;
}

static struct tally tally_row(const struct table *table, size_t from)
{
    struct tally tally = {0};
    for (size_t i = from; i < table->filled; i++)
        tally_add(&tally, table->cells[i]);
    return tally;
}

bool tally_has_numbers_as_names(const struct tally *tally)
{
    return tally->kinds[CELL_NUMBER] && tally->kinds[CELL_BINARY] <= 2 && !tally->repeats &&
           !tally->kinds[CELL_EMPTY] && tally->kinds[CELL_MISSING] <= 1;
}

bool top_is_word(const char *text, enum body_kind kind)
{
    /* Among numbers, "2x" and "Inf" are likelier slips than headings. */
    static const char *const infinities[] = {"inf", "infinity", NULL};
    const char *digit = text + strspn(text, "+-.");
    const bool is_slip =
        strspn(digit, DIGITS) || *text == '#' || word_index(digit, infinities) >= 0;
    return cell_kind(text) == CELL_TEXT && !(kind == BODY_NUMBERS && is_slip);
}

bool top_row_has_values(const struct table *table, enum body_kind kind)
{
    size_t words = 0, others = 0;
    for (size_t i = 1; i < table->filled; i++) {
        words += top_is_word(table_text(table, i), kind);
        others += *table_text(table, i) != '\0';
    }
    const char *first = table_text(table, 0);
    if (others == 0)
        return !top_is_word(first, kind);
    const enum cell_kind start = cell_kind(first);
    const bool begins_with_value =
        start == CELL_BINARY || (kind == BODY_NUMBERS && start == CELL_NUMBER);
    return 2 * words < others + 2 * begins_with_value + (others > 1 && !begins_with_value);
}

/* The first row of a lower triangle that leaves out the diagonal is a name alone, like a title. */
static bool is_tip_of_triangle(struct table *table, size_t row)
{
    table_seek(table, row);
    for (size_t filled = 1; filled <= 3; filled++, table_next(table))
        if (table->filled != filled || !*table_text(table, 0))
            return false;
    return true;
}

/* How many rows come before the first row of values. */
static size_t count_rows_of_words(struct table *table, enum body_kind kind)
{
    size_t count = 0, usual_width = 0;
    table_rewind(table);
    for (size_t i = 0; i <= MAX_TITLE_ROWS + 1 && table_next(table); i++)
        usual_width = table->count;
    for (table_rewind(table); count <= MAX_TITLE_ROWS && table_next(table); count++) {
        if (!top_row_has_values(table, kind))
            continue;
        /* "Table 1" looks like a named row, but it is of another width and no such row follows. */
        if (table->count == usual_width || !top_is_word(table_text(table, 0), kind) ||
            !table_next(table) ||
            (top_is_word(table_text(table, 0), kind) && top_row_has_values(table, kind)))
            return count -
                   (kind == BODY_ADJACENCY && count > 1 && is_tip_of_triangle(table, count - 1));
        table_seek(table, count);
    }
    return 1;
}

/* What the rows below the first hold, without their first cells. */
static struct tally tally_below(struct table *table)
{
    struct tally tally = {0};
    for (bool has_row = table_seek(table, 1); has_row && tally.cells < SAMPLE_CELLS;
         has_row = table_next(table))
        for (size_t i = 1; i < table->filled; i++)
            tally_add(&tally, table->cells[i]);
    return tally;
}

static size_t count_rows(struct table *table, size_t most)
{
    size_t rows = 0;
    for (table_rewind(table); rows <= most && table_next(table);)
        rows++;
    return rows;
}

/* pandas numbers the columns from 0 and writes the values with a decimal point. */
static bool is_header_above_numbers(struct table *table)
{
    table_seek(table, 1);
    const struct tally below = tally_row(table, 0);
    table_seek(table, 0);
    const struct tally all = tally_row(table, 0);
    if (!*table_text(table, 0))
        return tally_row(table, 1).counts_up || below.kinds[CELL_TEXT];
    return all.counts_up && all.first == 0 && all.cells > 1 && !all.fractions &&
           (below.fractions == below.cells || below.cells == all.cells + 1);
}

static bool is_header_above_results(struct table *table, enum body_kind kind)
{
    const struct tally below = tally_below(table);
    table_seek(table, 1);
    const bool has_empty_diagonal = !*table_text(table, 1),
               has_name = top_is_word(table_text(table, 0), kind);
    table_seek(table, 0);
    const struct tally all = tally_row(table, 0), rest = tally_row(table, 1);
    const enum cell_kind corner = cell_kind(table_text(table, 0));
    const size_t width = table->filled;
    if (all.kinds[CELL_TEXT] >= 2 && !all.repeats && all.kinds[CELL_BINARY] <= 2)
        return true;
    if (!tally_has_numbers_as_names(&rest) || rest.fractions)
        return false;
    if (kind == BODY_GAMES)
        return all.counts_up || 2 * all.kinds[CELL_NUMBER] > all.cells || corner == CELL_EMPTY;
    /* Years, say, above a two-mode table of 0 and 1. */
    if (corner == CELL_TEXT && has_name && !below.kinds[CELL_NUMBER] && !rest.kinds[CELL_BINARY])
        return true;
    /* A matrix of counts may begin with distinct numbers too, but then no row is to spare. */
    if (corner != CELL_EMPTY && (corner != CELL_TEXT || has_name))
        return count_rows(table, width + 1) == width + 1 ||
               (all.counts_up && width > 3 && !below.kinds[CELL_NUMBER]);
    if (corner == CELL_EMPTY && has_empty_diagonal && below.kinds[CELL_NUMBER] && !rest.counts_up)
        table_fail(table, table->row.line,
                   "these numbers could be names or values; set %s.header to true or false",
                   table->section);
    return true;
}

bool top_is_header_of_values(struct table *table, enum body_kind kind)
{
    if (!table_seek(table, 1))
        return false;
    const struct tally below = tally_row(table, 0);
    table_seek(table, 0);
    const struct tally rest = tally_row(table, 1);
    if (rest.quoted == rest.cells && rest.cells && below.quoted <= 1 && below.cells > 1)
        return true;
    return kind == BODY_NUMBERS ? is_header_above_numbers(table)
                                : is_header_above_results(table, kind);
}

static bool is_lone_cell(const struct table *table)
{
    return tally_row(table, 0).cells == 1 && (*table_text(table, 0) || table->filled > 2);
}

/* In one column, only its looks tell a heading below a title from a first value gone wrong. */
static bool is_slip_below_heading(struct table *table, size_t above)
{
    if (above < 2 || !table_seek(table, above) || table->filled > 1)
        return false;
    table_seek(table, above - 1);
    const char *text = table_text(table, 0);
    return table->filled > 1 || !isalpha((unsigned char)*text) || strpbrk(text, ".,");
}

bool top_skip_titles(struct table *table, enum body_kind kind)
{
    size_t above = count_rows_of_words(table, kind);
    above -= is_slip_below_heading(table, above);
    table_skip_titles(table, above > 1 ? above - 1 : 0);
    if (above && table_seek(table, 0) && is_lone_cell(table) && table_next(table) &&
        table->filled > 2) {
        table_skip_titles(table, 1);
        above = count_rows_of_words(table, kind);
    }
    return above > 0;
}
