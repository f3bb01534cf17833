/* Opens a table, and keeps what holds for all of it: titles, margin and decimal mark. */
#include "input/table/table.h"

#include "input/bounds.h"
#include "input/table/foreign.h"
#include "input/text/unicode.h"

#include <stdlib.h>
#include <string.h>

enum status table_refuse_other_formats(struct table *table)
{
    const struct foreign *foreign = foreign_detect(table->source.text);
    if (foreign)
        return BAD_TABLE(table, "this is %s, not a table; %s", foreign->name, foreign->advice);
    return STATUS_OK;
}

static enum status choose_delimiter(struct table *table)
{
    /* Excel's own way to name it. */
    const char *text = table->source.text;
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr("\t;,|", text[4]) &&
        text[5] == '\n') {
        table->origin = table->start = (struct place){text + 6, 2};
        if (table->delimiter == DELIMITER_UNKNOWN)
            table->delimiter = text[4];
    }
    if (table->delimiter == DELIMITER_UNKNOWN)
        table->delimiter = delimiter_detect(text, !table->has_no_comments);
    if (table->delimiter == DELIMITER_UNKNOWN)
        return BAD_TABLE(table,
                         "every line has both commas and semicolons, and either could "
                         "separate the cells; put text in double quotes%s%s%s",
                         table->section ? ", or set " : "", table->section ? table->section : "",
                         table->section ? ".delimiter" : "");
    return STATUS_OK;
}

static enum status load(struct table *table, const char *path)
{
    TRY(source_read(&table->source, path, MAX_FILE_BYTES, table->error));
    if (!table->source.is_ascii)
        table->source.length = unicode_simplify(table->source.text);
    const size_t length = table->source.length;
    table->origin = table->start = (struct place){table->source.text, 1};
    table->buffer = malloc((length < MAX_LINE_BYTES ? length : MAX_LINE_BYTES) + 2);
    table->storage = calloc(length < MAX_COLUMNS ? length + 1 : MAX_COLUMNS, sizeof(struct cell));
    return table->buffer && table->storage ? STATUS_OK : OUT_OF_MEMORY(table->error);
}

enum status table_load(struct table *table, const char *path, struct error *error)
{
    *table = (struct table){.name = excerpt_of(path, 300), .error = error};
    table->status = load(table, path);
    return table->status;
}

enum status table_begin(struct table *table, char delimiter)
{
    table->delimiter = delimiter;
    TRY(choose_delimiter(table));
    if (!table_seek(table, 0))
        return BAD_TABLE(
            table, "holds no data%s",
            table->tag_line ? "; a line that begins with # or % is a comment, so put such a "
                              "name in double quotes or, for a network, set model.comments to false"
                            : "");
    table_rewind(table);
    return STATUS_OK;
}

enum status table_open(struct table *table, const char *path, char delimiter, struct error *error)
{
    TRY(table_load(table, path, error));
    TRY(table_refuse_other_formats(table));
    return table_begin(table, delimiter);
}

void table_close(struct table *table)
{
    source_free(&table->source);
    free(table->buffer);
    free(table->storage);
    *table = (struct table){0};
}

struct table table_probe(const struct table *table, struct error *error)
{
    return (struct table){.source = table->source,
                          .error = error,
                          .delimiter = table->delimiter,
                          .has_no_comments = table->has_no_comments,
                          .has_heads = table->has_heads,
                          .origin = table->origin,
                          .start = table->origin,
                          .next = table->origin,
                          .buffer = table->buffer,
                          .storage = table->storage};
}

static size_t first_filled(const struct table *table)
{
    size_t column = 0;
    while (column < table->filled && !*table->cells[column].text)
        column++;
    return column;
}

void table_skip_titles(struct table *table, size_t count)
{
    table->margin = 0;
    for (size_t i = 0; i < count && table_seek(table, 0); i++) {
        if (table->titles++ == 0)
            table->title = excerpt_of(table_text(table, first_filled(table)), 60);
        table->start = table->next;
    }
    size_t margin = SIZE_MAX;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && margin && table_next(table); i++)
        margin = first_filled(table) < margin ? first_filled(table) : margin;
    table->margin = margin == SIZE_MAX ? 0 : margin;
    table_rewind(table);
}

size_t table_usual_width(struct table *table, size_t skip)
{
    size_t width = 0, lead = 0, widest = 0;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++) {
        if (i < skip)
            continue;
        width = lead ? width : table->count;
        lead = table->count == width ? lead + 1 : lead - 1;
        widest = table->filled > widest ? table->filled : widest;
    }
    return widest < width ? widest : width;
}

static void note_mark(const struct table *table, struct mark_use *use, const char *text, char mark)
{
    if (use->is_certain || !strchr(text, mark))
        return;
    if (!use->line)
        *use = (struct mark_use){table->row.line, excerpt_of(text, 60), false};
    use->is_certain = !cell_may_be_thousands(text, mark);
}

enum cell_kind table_value(struct table *table, size_t column, double *value)
{
    const char *text = table_text(table, column);
    const enum cell_kind kind = cell_read(text, value);
    if ((kind == CELL_BINARY || kind == CELL_NUMBER) && text[1]) {
        note_mark(table, &table->point, text, '.');
        note_mark(table, &table->comma, text, ',');
    }
    return kind;
}

enum status table_finish(struct table *table)
{
    const struct mark_use *point = &table->point, *comma = &table->comma;
    if (point->line && comma->line)
        table_fail(table, comma->line,
                   "'%s' has a comma, but '%s' on line %zu has a point; save the numbers with one "
                   "decimal mark and nothing between thousands",
                   comma->example.text, point->example.text, point->line);
    /* Semicolons come from countries where the comma is the decimal mark. */
    const struct mark_use *unusual = table->delimiter == ';' ? point : comma;
    if (unusual->line && !unusual->is_certain)
        table_fail(table, unusual->line,
                   "the mark in '%s' could be decimal or stand between thousands; save the numbers "
                   "with commas between cells, decimal points, and nothing between thousands",
                   unusual->example.text);
    return table->status;
}

void table_describe(const struct table *table, struct text *text)
{
    text_append(text, " (%s",
                table->delimiter         ? delimiter_name(table->delimiter)
                : table->source.encoding ? table->source.encoding
                                         : "UTF-8");
    if (table->comma.line)
        text_append(text, ", decimal commas");
    if (table->source.encoding && table->delimiter)
        text_append(text, ", %s", table->source.encoding);
    text_append(text, "%s)\n", table->source.was_packed ? ", gzip" : "");
    if (table->titles)
        text_append(text, "  skipped %zu title line%s, from '%s'\n", table->titles,
                    plural(table->titles), table->title.text);
}
