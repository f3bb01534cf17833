#include "input/table/comments.h"

#include "input/bounds.h"

#include <stdio.h>
#include <string.h>

/* A comment that people write has a space after its mark. */
static bool may_be_row(const struct table *table, const char *line, size_t length)
{
    size_t quotes = 0;
    for (size_t i = 0; i < length; i++)
        quotes += line[i] == '"';
    const char *header = table->commented_header;
    const bool is_header = header && strncmp(line + 1, header, length - 1) == 0;
    return length > 1 && strchr("#%", *line) && !strchr("#% \t", line[1]) &&
           line_is_comment(line) && length < MAX_COLUMNS && quotes % 2 == 0 && !is_header;
}

struct excerpt comments_doubt(const struct table *table)
{
    struct excerpt doubt = {""};
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    if (!table->tag_line || !table_seek(&probe, 0))
        return doubt;
    const size_t top = probe.row.line, width = table_usual_width(&probe, 0);
    if (!table_seek(&probe, 1))
        table_seek(&probe, 0);
    const bool has_word_second = cell_kind(table_text(&probe, 1)) == CELL_TEXT;
    size_t count = 0, first = 0;
    probe.has_no_comments = true;
    for (struct place place = table->origin; *place.at; place.line++) {
        const size_t length = strcspn(place.at, "\n");
        if (may_be_row(table, place.at, length) && table_visit(&probe, place)) {
            const char *colon = strrchr(table_text(&probe, 0), ':');
            /* Above the table, remarks such as "#Nodes: 5" are common. */
            const bool is_alike =
                probe.count == width && !(colon && !colon[1]) &&
                (cell_kind(table_text(&probe, 1)) == CELL_TEXT) == has_word_second;
            if ((is_alike || (place.line > top && probe.filled > 1)) && count++ == 0)
                first = place.line;
        } else if (place.line < top && length && line_is_comment(place.at)) {
            count = 0; /* what came before is part of a preamble */
        }
        place.at += length + (place.at[length] != '\0');
    }
    if (count)
        snprintf(doubt.text, sizeof doubt.text,
                 "skipped %zu line%s beginning with # or %%, first line %zu, that may be data; if "
                 "so, put such names in double quotes%s%.120s%s",
                 count, plural(count), first, table->section ? ", or set " : "",
                 table->section ? table->section : "", table->section ? ".comments to false" : "");
    return doubt;
}

void comments_warn(const struct table *table, struct text *warnings)
{
    const struct excerpt doubt = comments_doubt(table);
    if (*doubt.text)
        text_warn(warnings, "%s: %s", table->name.text, doubt.text);
}
