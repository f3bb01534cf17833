/* Opens a table, and keeps what holds for all of it: titles, margin and decimal mark. */
#include "input/table/table.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/text/unicode.h"

#include <stdlib.h>
#include <string.h>

enum status table_refuse_other_formats(struct table *table)
{
    static const struct {
        const char *start, *what;
    } formats[] = {
        {"<?xml", "XML, such as GraphML"},
        {"<graphml", "GraphML"},
        {"<!DOCTYPE", "a web page"},
        {"<html", "a web page"},
        {"*Vertices", "a Pajek file"},
        {"graph [", "GML"},
        {"graph\n[", "GML"},
        {"{\"", "JSON"},
        {"{\n", "JSON"},
        {"[[", "a list in brackets"},
        {"[\n", "a list in brackets"},
        {"version https://git-lfs", "a Git LFS pointer"},
    };
    const char *text = table->source.text + strspn(table->source.text, " \n");
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strncasecmp(text, formats[i].start, strlen(formats[i].start)) == 0)
            return BAD_TABLE(table, "this is %s, not a table; save the data as CSV",
                             formats[i].what);
    return STATUS_OK;
}

static enum status choose_delimiter(struct table *table)
{
    /* Excel's own way to name it. */
    const char *text = table->source.text;
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr("\t;,|", text[4]) &&
        text[5] == '\n') {
        table->start = (struct place){text + 6, 2};
        if (table->delimiter == DELIMITER_UNKNOWN)
            table->delimiter = text[4];
    }
    if (table->delimiter == DELIMITER_UNKNOWN)
        table->delimiter = delimiter_detect(text);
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
    table->start = (struct place){table->source.text, 1};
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
        return BAD_TABLE(table, "holds no data%s",
                         table->tag_line
                             ? "; a line that begins with # or % is a comment, so put such a "
                               "name in double quotes"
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
    text_append(text, " (%s", delimiter_name(table->delimiter));
    if (table->comma.line)
        text_append(text, ", decimal commas");
    if (table->source.encoding)
        text_append(text, ", %s", table->source.encoding);
    text_append(text, "%s)\n", table->source.was_packed ? ", gzip" : "");
    if (table->titles)
        text_append(text, "  skipped %zu title line%s, from '%s'\n", table->titles,
                    plural(table->titles), table->title.text);
}
