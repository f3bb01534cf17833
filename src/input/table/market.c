#include "input/table/market.h"

#include "input/text/number.h"

#include <stdio.h>
#include <string.h>

#define LARGEST_SIDE ((size_t)1 << 31) /* so that rows x columns cannot overflow */

static const char *banner_of(const struct table *table)
{
    const char *text = table->source.text + strspn(table->source.text, " \n");
    const size_t percents = strspn(text, "%"), length = strlen("MatrixMarket");
    const bool is_there = percents && strncasecmp(text + percents, "MatrixMarket", length) == 0;
    return is_there ? text + percents + length : NULL;
}

bool market_has_banner(const struct table *table)
{
    return banner_of(table) != NULL;
}

static enum status read_banner(struct market *market, struct table *table)
{
    static const char *const formats[] = {"coordinate", "array", NULL};
    static const char *const fields[] = {"pattern",          "real", "double", "integer",
                                         "unsigned-integer", NULL};
    static const char *const symmetries[] = {"skew-symmetric", "general", "symmetric", NULL};
    char line[128], words[4][24] = {""};
    const char *banner = banner_of(table);
    const size_t length = strcspn(banner, "\n");
    snprintf(line, sizeof line, "%.*s", (int)(length < sizeof line ? length : sizeof line), banner);
    sscanf(line, "%23s %23s %23s %23s", words[0], words[1], words[2], words[3]);
    const int format = word_index(words[1], formats), field = word_index(words[2], fields);
    const int symmetry = word_index(words[3], symmetries);
    if (format < 0 || field < 0 || symmetry < 0 || (format == 1 && field == 0))
        return BAD_TABLE(table, "the Matrix Market banner must say matrix; coordinate or array; "
                                "real, integer or pattern; general, symmetric or skew-symmetric");
    *market =
        (struct market){.is_array = format == 1, .is_pattern = field == 0, .mirror = symmetry - 1};
    return STATUS_OK;
}

enum status market_open(struct market *market, struct table *table)
{
    TRY(read_banner(market, table));
    table->delimiter = DELIMITER_SPACES;
    table_seek(table, 0);
    if (table->filled != (market->is_array ? 2 : 3) ||
        !count_parse(table_text(table, 0), &market->rows) ||
        !count_parse(table_text(table, 1), &market->columns) ||
        !(market->is_array || count_parse(table_text(table, 2), &market->entries)))
        return BAD_ROW(table, "expected the numbers of rows%s",
                       market->is_array ? " and columns" : ", columns and entries");
    const size_t n = market->rows;
    if (n == 0 || market->columns == 0 || n > LARGEST_SIDE || market->columns > LARGEST_SIDE ||
        (market->mirror && n != market->columns))
        return BAD_ROW(table, "this matrix cannot be %zu by %zu", n, market->columns);
    if (market->is_array)
        market->entries = !market->mirror      ? n * market->columns
                          : market->mirror > 0 ? n * (n + 1) / 2
                                               : n * (n - 1) / 2;
    return STATUS_OK;
}

/* An array goes down its columns; a symmetric one holds only the lower triangle. */
static void step_in_array(struct market *market)
{
    if (market->count > 0 && ++market->row < market->rows)
        return;
    market->column += market->count > 0;
    market->row = market->mirror ? market->column + (market->mirror < 0) : 0;
}

static enum status read_index(struct table *table, size_t column, size_t size, size_t *index)
{
    if (!count_parse(table_text(table, column), index) || *index < 1 || *index > size)
        return BAD_ROW(table, "expected an index from 1 to %zu, not '%s'", size,
                       SHOWN(table_text(table, column)));
    --*index;
    return STATUS_OK;
}

static enum status read_entry(struct market *market, struct table *table)
{
    const size_t width = market->is_array ? 1 : market->is_pattern ? 2 : 3;
    if (market->count == market->entries)
        return BAD_ROW(table, "more entries than the %zu that the file declares", market->entries);
    if (table->filled != width)
        return BAD_ROW(table, "expected %zu number%s on this line", width, plural(width));
    if (market->is_array) {
        step_in_array(market);
    } else {
        TRY(read_index(table, 0, market->rows, &market->row));
        TRY(read_index(table, 1, market->columns, &market->column));
    }
    market->value = 1;
    if (!market->is_pattern && table_value(table, width - 1, &market->value) == CELL_TEXT)
        return BAD_ROW(table, "'%s' is not a number", SHOWN(table_text(table, width - 1)));
    market->count++;
    return STATUS_OK;
}

bool market_next(struct market *market, struct table *table)
{
    if (table_next(table))
        return read_entry(market, table) == STATUS_OK;
    if (market->count < market->entries)
        table_fail(table, 0, "ends after %zu of the %zu entries that it declares", market->count,
                   market->entries);
    return false;
}
