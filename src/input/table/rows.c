/* Splits a table's text into rows and cells, and blames a row for a failure. */
#include "input/table/table.h"

#include "input/bounds.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void table_fail(struct table *table, size_t line, const char *format, ...)
{
    if (table->status != STATUS_OK)
        return;
    table->status = STATUS_BAD_INPUT;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(table->error->message, sizeof table->error->message, format, arguments);
    va_end(arguments);
    if (line)
        error_prefix(table->error, "%s:%zu", table->name.text, line);
    else
        error_prefix(table->error, "%s", table->name.text);
}

enum status table_locate(struct table *table, enum status status)
{
    if (status != STATUS_OK && table->status == STATUS_OK) {
        error_prefix(table->error, "%s:%zu", table->name.text, table->row.line);
        table->status = status;
    }
    return status;
}

enum status table_blame(struct table *table, enum status status)
{
    if (status != STATUS_OK && table->status == STATUS_OK) {
        error_prefix(table->error, "%s", table->name.text);
        table->status = status;
    }
    return status;
}

static bool is_padding(char c, char delimiter)
{
    return c == ' ' || (c == '\t' && delimiter != '\t');
}

static const char *skip_padding(const char *c, char delimiter)
{
    while (is_padding(*c, delimiter))
        c++;
    return c;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\0';
}

static bool ends_cell(char c, char delimiter)
{
    return c == delimiter || ends_line(c) || (c == '\t' && delimiter == DELIMITER_SPACES);
}

/* The quote that closes the one at `open`, or NULL. `escape` comes before a quote inside. */
static const char *closing_quote(const char *open, char escape)
{
    for (const char *c = open + 1; *c; c++) {
        if (c[0] == escape && c[1] == '"')
            c++;
        else if (*c == '"')
            return c;
    }
    return NULL;
}

static bool closes_cell(const char *quote, char delimiter)
{
    return quote && (ends_cell(quote[1], delimiter) ||
                     ends_cell(*skip_padding(quote + 1, delimiter), delimiter));
}

/* The text of one cell in the file. */
struct span {
    const char *begin, *end, *after;
    char escape; /* 0 unless it is quoted */
};

const char *head_end(const char *line)
{
    for (const char *c = line; !ends_line(*c); c++)
        if (*c == '\t' || (*c == ':' && strchr(" \t\n", c[1])))
            return c;
    return NULL;
}

static bool find_span(struct table *table, const char *at, struct span *span)
{
    const char delimiter = table->delimiter;
    /* CSV doubles a quote inside a cell; R's write.table puts a backslash before it. */
    for (const char *escape = "\\\""; *at == '"' && *escape; escape++) {
        const char *quote = closing_quote(at, *escape);
        if (closes_cell(quote, delimiter)) {
            const char *after =
                delimiter == DELIMITER_SPACES ? quote + 1 : skip_padding(quote + 1, delimiter);
            *span = (struct span){at + 1, quote, after, *escape};
            return true;
        }
    }
    if (*at == '"' && at[1 + strcspn(at + 1, "\"\n")] != '"') {
        table_fail(table, table->next.line, "a quote opens here and is never closed");
        return false;
    }
    const char *end = at;
    if (delimiter == DELIMITER_SPACES && at[0] == '{' && at[1] == '\'')
        end = strchrnul(at, '\n');
    while (!ends_cell(*end, delimiter))
        end++;
    if (table->has_heads && table->count == 0)
        end = head_end(at) ? head_end(at) : end;
    *span = (struct span){at, end, end, 0};
    return true;
}

/* Returns the byte after the copy's terminator. */
static char *copy_span(struct table *table, struct span span, char *out)
{
    while (span.begin < span.end && is_padding(*span.begin, '\0'))
        span.begin++;
    while (span.begin < span.end && is_padding(span.end[-1], '\0'))
        span.end--;
    for (const char *c = span.begin; c < span.end; c++) {
        c += span.escape && c[0] == span.escape && c[1] == '"' && c + 1 < span.end;
        table->next.line += *c == '\n';
        *out++ = *c;
    }
    *out = '\0';
    return out + 1;
}

static bool fits(struct table *table, const char *end)
{
    if ((size_t)(end - table->row.at) > MAX_LINE_BYTES)
        table_fail(table, table->row.line,
                   "this line is longer than %zu MiB, which is the limit; each row of a table "
                   "needs a line of its own",
                   MAX_LINE_BYTES / MIB);
    else if (table->count == MAX_COLUMNS)
        table_fail(table, table->row.line,
                   "this line has more than %zu cells, which is the limit; each row of a table "
                   "needs a line of its own, and a long vector can be a column",
                   MAX_COLUMNS);
    return table->status == STATUS_OK;
}

static bool is_dash(const char *text)
{
    return strcmp(text, "-") == 0 || strcmp(text, "\u2013") == 0;
}

static bool split_row(struct table *table)
{
    const char *at = table->row.at;
    char *out = table->buffer;
    table->cells = table->storage;
    table->count = table->filled = 0;
    for (;; at++) {
        at = skip_padding(at, table->delimiter);
        if (table->delimiter == DELIMITER_SPACES) {
            if (table->count && at[0] == '#' && at[1] == ' ' && !table->has_no_comments)
                at = strchrnul(at, '\n');
            if (ends_line(*at))
                break;
        }
        struct span span;
        if (!find_span(table, at, &span) || !fits(table, span.after))
            return false;
        const char *text = out;
        out = copy_span(table, span, out);
        if (table->dash_is_missing && is_dash(text))
            text = "NA";
        table->cells[table->count++] = (struct cell){text, span.escape != 0};
        table->filled = *text ? table->count : table->filled;
        at = span.after;
        if (ends_line(*at))
            break;
    }
    table->next = (struct place){at + (*at == '\n'), table->next.line + 1};
    return true;
}

static bool drop_margin(struct table *table)
{
    for (size_t i = 0; i < table->margin && table->count; i++) {
        if (*table->cells->text) {
            table_fail(table, table->row.line, "column %zu is filled here but empty above", i + 1);
            return false;
        }
        table->cells++;
        table->count--;
        table->filled -= table->filled > 0;
    }
    return true;
}

static void skip_comments_and_blank_lines(struct table *table)
{
    struct place *next = &table->next;
    while (*next->at) {
        const char *first = *next->at == '\n' ? next->at : skip_padding(next->at, table->delimiter);
        if (strchr("`~\"", *first) && line_is_fence(first)) {
            first = strchrnul(first, '\n');
        } else if (!ends_line(*first)) {
            if (table->has_no_comments || !line_is_comment(first))
                return;
            table->comment = (struct place){first + strspn(first, "#%/"), next->line};
            if (!table->tag_line && *first != '/' && !strchr("#% \t\n", first[1]))
                table->tag_line = next->line;
            first = strchrnul(first, '\n');
        }
        *next = (struct place){first + (*first == '\n'), next->line + 1};
    }
}

bool table_next(struct table *table)
{
    table->comment.at = NULL;
    while (table->status == STATUS_OK) {
        skip_comments_and_blank_lines(table);
        table->row = table->next;
        if (!*table->row.at || !split_row(table) || !drop_margin(table))
            break;
        if (table->filled || table->keeps_empty_rows)
            return true;
    }
    table->count = table->filled = 0;
    return false;
}

bool table_visit(struct table *table, struct place place)
{
    table->next = place;
    return table_next(table);
}

void table_rewind(struct table *table)
{
    table->next = table->start;
}

bool table_seek(struct table *table, size_t index)
{
    table_rewind(table);
    while (table_next(table))
        if (index-- == 0)
            return true;
    return false;
}
