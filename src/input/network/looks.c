#include "input/network/looks.h"

#include "input/bounds.h"
#include "input/network/edge_list/edge_list.h"
#include "input/network/edge_list/known_headings.h"
#include "input/network/pair_values.h"
#include "input/text/names.h"

#include <math.h>
#include <string.h>

#define FORM_SAMPLE ((size_t)60)
#define SAMPLE_BYTES (8 * MIB)
#define CORNER ((size_t)6)
#define WIDEST_EDGE_LIST                                                                           \
    ((size_t)10) /* that is taken for a matrix, being as short as it is wide                       \
                  */

/* Of the first rows, from the first with a value after its first cell. */
struct first_rows {
    size_t rows, width;
    size_t kinds[2][CELL_TEXT + 1]; /* in the second and third columns that are not margin */
    size_t named_rows, zeros_on_diagonal;
    double corner[CORNER][CORNER]; /* the values of the first cells; NaN for a word */
    size_t word_rows;              /* above it, with two cells or more */
    size_t headings;               /* after an empty corner, in the row above */
    bool has_edge_header;
};

static struct first_rows sample_first_rows(struct table *table)
{
    struct first_rows top = {0};
    size_t ends[2];
    table_skip_titles(table, 0);
    for (size_t i = 0; i < FORM_SAMPLE && table_next(table); i++) {
        const enum cell_kind second = cell_kind(table_text(table, 1));
        const enum cell_kind third = cell_kind(table_text(table, 2));
        top.has_edge_header |= top.rows == 0 && headings_find_ends(table, ends);
        if (top.rows == 0 && (second == CELL_TEXT || (table->filled == 1 && i == 0))) {
            top.word_rows += table->filled > 1;
            top.headings = *table_text(table, 0) ? 0 : table->filled - 1;
            continue;
        }
        for (size_t j = 0; top.rows < CORNER && j < CORNER; j++)
            cell_read(table_text(table, j), &top.corner[top.rows][j]);
        double diagonal;
        cell_read(table_text(table, top.rows++), &diagonal);
        top.zeros_on_diagonal += diagonal == 0 || isnan(diagonal);
        top.kinds[0][second]++;
        top.kinds[1][third]++;
        top.named_rows += cell_kind(table_text(table, 0)) == CELL_TEXT;
        top.width = table->filled > top.width ? table->filled : top.width;
    }
    return top;
}

/* The second column of an edge list holds names; that of a matrix holds values. */
static bool is_matrix(const struct first_rows *top)
{
    const size_t *second = top->kinds[0], *third = top->kinds[1];
    const size_t rows = top->rows, width = top->width;
    const bool is_about_square = rows + 2 >= width && rows <= width + 2;
    if (2 * second[CELL_TEXT] >= rows || (top->has_edge_header && !is_about_square))
        return false;
    if (top->headings == rows && top->named_rows == rows)
        return true;
    /* Rows of names, and then some that lack their second. */
    if (top->word_rows > 1 && width <= 3 && second[CELL_MISSING] + second[CELL_TEXT] == rows)
        return false;
    const size_t names = second[CELL_TEXT] + second[CELL_NUMBER];
    const size_t slips = width > 3 ? 2 : 0; /* a header of numbers, and a diagonal */
    if (names <= slips && third[CELL_TEXT] + third[CELL_NUMBER] <= slips && 2 * names < rows)
        return width > 2 || (width == 2 && rows == 2);
    if (top->has_edge_header)
        return width > 5;
    if (width == 3)
        return rows == 3 && top->zeros_on_diagonal == 3 && !top->named_rows;
    return width > 3 && (is_about_square || width >= FORM_SAMPLE || 2 * top->named_rows > rows);
}

/* What the values below `row` and right of `column` have of a matrix. */
struct signs {
    bool is_symmetric, has_plain_diagonal;
};

static struct signs signs_from(const struct first_rows *top, size_t row, size_t column)
{
    size_t size = 0;
    while (row + size < top->rows && column + size < top->width && size + 1 < CORNER)
        size++;
    struct signs signs = {size >= 3, size >= 3};
    for (size_t i = 0; i < size; i++) {
        signs.has_plain_diagonal &=
            values_agree(top->corner[row + i][column + i], top->corner[row][column]) &&
            !(top->corner[row][column] > 1);
        for (size_t j = 0; j < i; j++)
            signs.is_symmetric &=
                values_agree(top->corner[row + i][column + j], top->corner[row + j][column + i]);
    }
    return signs;
}

enum likelihood looks_like_matrix(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    const struct first_rows top = sample_first_rows(&probe);
    if (is_matrix(&top) || looks_like_named_values(table))
        return EVIDENT;
    /* R heads both a matrix and an edge list with V1, V2 and V3. */
    if (top.has_edge_header && top.rows == 3 && top.width == 4 &&
        signs_from(&top, 0, 1).is_symmetric)
        return PLAUSIBLE;
    if (top.width != 3 || top.has_edge_header || top.named_rows || top.kinds[0][CELL_TEXT] ||
        top.kinds[1][CELL_TEXT])
        return UNLIKELY;
    /* Three nodes, perhaps below a header of numbers. */
    const struct signs signs = signs_from(&top, 1, 0);
    return top.rows == 3 || (top.rows == 4 && signs.is_symmetric && !top.word_rows) ? PLAUSIBLE
                                                                                    : UNLIKELY;
}

/* The only column of the row that holds a word, or SIZE_MAX. */
static size_t only_word(const struct table *table)
{
    size_t column = SIZE_MAX, words = 0;
    for (size_t j = 0; j < table->filled && words < 2; j++)
        if (cell_kind(table_text(table, j)) == CELL_TEXT && words++ == 0)
            column = j;
    return words == 1 && table->filled >= 3 ? column : SIZE_MAX;
}

bool looks_like_named_values(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    struct names names = {0};
    size_t rows = 0, numbered = 0, binary = 0, equal = 0, column = SIZE_MAX, ends[2];
    bool fits = true;
    for (size_t i = 0; fits && i < FORM_SAMPLE && table_next(&probe); i++) {
        column = rows ? column : only_word(&probe);
        if (column == SIZE_MAX) {
            fits = !headings_find_ends(&probe, ends);
            continue;
        }
        /* Without a header, a word after two numbers is likelier an edge's label. */
        fits = only_word(&probe) == column && (column == 0 || i > rows) &&
               names_add_new(&names, table_text(&probe, column), &ignored) == STATUS_OK;
        /* The first may be a header of numbers, such as years. */
        if (rows++ == 0 && column == 0 && cell_kind(table_text(&probe, 1)) == CELL_NUMBER)
            numbered = 1;
        const char *a = table_text(&probe, column == 0),
                   *b = table_text(&probe, column < 2 ? 2 : 1);
        binary += cell_kind(a) != CELL_NUMBER && cell_kind(b) != CELL_NUMBER;
        equal += strcmp(a, b) == 0;
    }
    names_free(&names);
    return fits && rows > 1 + numbered &&
           (4 * binary >= 3 * (rows - numbered) || 4 * equal >= rows);
}

/* What the lines hold after their first cell, their head. */
struct partners {
    size_t rows, narrowest, widest;
    size_t cells[2],
        heads[2]; /* in the second column and beyond it: all, and those that are heads */
    size_t numbers[2], binary; /* likewise; and the second cells that are 0, 1 or missing */
    size_t loops;
    size_t width,
        steps[2]; /* of the last row; rows that are one narrower, or wider, than that above */
    bool repeats_head;
    bool has_values; /* a fraction, a missing cell, or one that comes twice in a row */
};

static bool next_in_sample(struct table *table)
{
    return (size_t)(table->next.at - table->origin.at) < SAMPLE_BYTES && table_next(table);
}

static void count_row(struct partners *partners, const struct table *table,
                      const struct names *heads)
{
    if (partners->rows++ == 0 || table->filled < partners->narrowest)
        partners->narrowest = table->filled;
    partners->widest = table->filled > partners->widest ? table->filled : partners->widest;
    partners->steps[0] += table->filled + 1 == partners->width;
    partners->steps[1] += partners->width && table->filled == partners->width + 1;
    partners->width = table->filled;
    partners->loops += strcmp(table_text(table, 0), table_text(table, 1)) == 0;
    for (size_t j = 1; j < table->filled && j < FORM_SAMPLE; j++) {
        const char *text = table_text(table, j);
        const enum cell_kind kind = cell_kind(text);
        partners->cells[j > 1]++;
        partners->heads[j > 1] += names_find(heads, text) != NAME_ABSENT;
        partners->numbers[j > 1] += kind == CELL_NUMBER || kind == CELL_BINARY;
        partners->binary += j == 1 && kind != CELL_NUMBER && kind != CELL_TEXT;
        partners->has_values |= kind == CELL_MISSING || (kind == CELL_NUMBER && strchr(text, '.'));
        for (size_t k = j > 2 ? j - 2 : 1; k < j; k++)
            partners->has_values |= strcmp(text, table_text(table, k)) == 0;
    }
}

/* Of the first rows; the heads are those of many more. */
static struct partners count_partners(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    struct partners partners = {0};
    struct names heads = {0};
    for (size_t row = 0, index = 0; row < MAX_NODES && next_in_sample(&probe); row++)
        partners.repeats_head |=
            names_add(&heads, table_text(&probe, 0), &index, &ignored) != STATUS_OK || index != row;
    for (table_rewind(&probe); partners.rows < SAMPLE_ROWS && next_in_sample(&probe);)
        count_row(&partners, &probe, &heads);
    names_free(&heads);
    return partners;
}

/* The two ends draw on the same names. A matrix of small counts does too, but it repeats them. */
static bool has_two_ends(const struct partners *partners)
{
    return partners->narrowest >= 2 && partners->heads[0] &&
           partners->binary + 1 < partners->rows && 4 * partners->loops <= partners->rows;
}

bool looks_like_edges(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    const struct first_rows top = sample_first_rows(&probe);
    if (top.width > WIDEST_EDGE_LIST)
        return false;
    /* A header of numbers and a column of them may stand before the values. */
    for (size_t k = 0; k < 4; k++) {
        const struct signs signs = signs_from(&top, k / 2, k % 2);
        if (signs.is_symmetric || signs.has_plain_diagonal)
            return false;
    }
    const struct partners partners = count_partners(table);
    return has_two_ends(&partners) && 2 * partners.binary < partners.rows;
}

bool looks_like_ncol(const struct table *table)
{
    const struct partners partners = count_partners(table);
    return partners.narrowest == 2 && partners.widest == 3 && partners.heads[0] &&
           partners.numbers[1] == partners.cells[1] &&
           (partners.repeats_head || partners.heads[1] < partners.cells[1]);
}

/* The second cells of SIF are kinds of interaction, and a line never ends with one. */
static bool has_few_kinds(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    struct names kinds = {0};
    size_t rows = 0;
    bool fits = true;
    for (; fits && rows < SAMPLE_ROWS && next_in_sample(&probe); rows++)
        fits = probe.filled == 1 ||
               (probe.filled > 2 &&
                names_add(&kinds, table_text(&probe, 1), &(size_t){0}, &ignored) == STATUS_OK);
    fits &= 2 * kinds.count <= rows;
    names_free(&kinds);
    return fits;
}

bool looks_like_sif(const struct table *table)
{
    const struct partners partners = count_partners(table);
    return partners.widest > 2 && !partners.heads[0] && !partners.numbers[0] &&
           4 * partners.heads[1] >= partners.cells[1] && has_few_kinds(table);
}

enum likelihood looks_like_adjacency_list(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    struct partners first = {0};
    adjacency_list_find_heads(&probe);
    table_rewind(&probe);
    /* Spares matrices and plain edge lists the pass over the whole file. */
    while (first.rows < SAMPLE_ROWS && !first.has_values && next_in_sample(&probe))
        count_row(&first, &probe, &(struct names){0});
    if (first.widest < 3 || first.has_values)
        return UNLIKELY;
    const struct partners partners = count_partners(&probe);
    const size_t *heads = partners.heads, *cells = partners.cells;
    if (partners.repeats_head)
        return UNLIKELY;
    const bool is_closed = heads[0] == cells[0] && heads[1] == cells[1];
    const bool is_ragged = probe.has_heads || partners.widest >= partners.narrowest + 2 ||
                           (partners.widest > 3 && partners.widest > partners.narrowest);
    const bool is_triangle =
        partners.steps[0] + 1 == partners.rows || partners.steps[1] + 1 == partners.rows;
    if (is_closed)
        return is_ragged && !is_triangle ? EVIDENT : PLAUSIBLE;
    /* Among numbers, a weight may be a head by chance. */
    const bool is_telling = is_ragged || partners.numbers[1] == 0;
    return is_telling && 3 * heads[0] >= cells[0] && heads[1] ? PLAUSIBLE : UNLIKELY;
}
