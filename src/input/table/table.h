/* The one reader of delimited text. It holds the file and one row, so memory does not grow with
 * the number of cells; a caller that needs a second look rewinds.
 *
 * The first failure sticks: it stays in `status` and `*error`, and no more rows come. */
#ifndef INPUT_TABLE_TABLE_H
#define INPUT_TABLE_TABLE_H

#include "base/text.h"
#include "input/table/cell.h"
#include "input/table/delimiter.h"
#include "input/text/source.h"
#include "input/text/words.h"

#define SAMPLE_ROWS ((size_t)1000) /* that a guess about a column rests on */
#define MAX_TITLE_ROWS ((size_t)30)

struct place {
    const char *at;
    size_t line;
};

/* What the numbers so far say of one decimal mark. */
struct mark_use {
    size_t line; /* of the first, or 0 */
    struct excerpt example;
    bool is_certain; /* some number cannot be read with the mark between thousands */
};

struct table {
    struct source source;
    struct excerpt name;
    const char *section; /* of the keys that messages may advise, or NULL if there are none */
    enum status status;
    struct error *error;

    char delimiter;
    size_t margin;         /* empty columns on the left, which rows leave out */
    bool keeps_empty_rows; /* those of delimiters only */
    bool dash_is_missing;  /* a cell that is a dash alone comes as NA */
    bool has_no_comments;  /* a line that begins with # is a row */
    bool has_heads;        /* a colon or a tab ends the first cell, as in "a: b, c" */
    struct place origin;   /* of the first line */
    struct place start;    /* where table_rewind goes */
    size_t titles;         /* rows skipped above `start` */
    struct excerpt title;  /* the first cell of the first */

    /* The current row. `filled` leaves out the empty cells at its end. */
    struct cell *cells;
    size_t count, filled;
    struct place row, next;
    struct place comment;         /* the text of a comment just above it, if `at` is set */
    size_t tag_line;              /* of the first comment that may be a name, such as #tag */
    const char *commented_header; /* the text of a comment that was taken for the header */

    struct mark_use point, comma;
    char *buffer;
    struct cell *storage;
};

/* `delimiter` may be DELIMITER_UNKNOWN. Close the table whether or not this succeeds. */
enum status table_open(struct table *table, const char *path, char delimiter, struct error *error);
/* The steps of table_open, for a caller that looks at the text in between. */
enum status table_load(struct table *table, const char *path, struct error *error);
enum status table_refuse_other_formats(struct table *table);
enum status table_begin(struct table *table, char delimiter);
void table_close(struct table *table);
/* A second view from the first line, whose failures go to `error` alone. It shares the room for
 * cells, so the table's current row is lost. Do not close it. */
struct table table_probe(const struct table *table, struct error *error);

/* Moves to the next row that holds something. False at the end and after a failure. */
bool table_next(struct table *table);
void table_rewind(struct table *table);
/* Moves to the row with this index, counting from `start`. */
bool table_seek(struct table *table, size_t index);
/* Reads the row at a place. table_next goes on from there. */
bool table_visit(struct table *table, struct place place);
/* Moves `start` past some rows, and sets `margin` for the rest. */
void table_skip_titles(struct table *table, size_t count);
/* The commonest width of the first rows after `skip`, without delimiters that trail on all of them.
 */
size_t table_usual_width(struct table *table, size_t skip);
/* Where has_heads would end the first cell of a line, or NULL. */
const char *head_end(const char *line);

/* Empty past the end of the row. */
static inline const char *table_text(const struct table *table, size_t column)
{
    return column < table->count ? table->cells[column].text : "";
}

/* As cell_read, and notes the decimal mark for table_finish. */
enum cell_kind table_value(struct table *table, size_t column, double *value);
/* The status, after refusing numbers whose decimal mark is in doubt. */
enum status table_finish(struct table *table);

/* Writes "FILE:LINE: ...", or "FILE: ..." for line 0, unless the table has failed already. */
void table_fail(struct table *table, size_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define BAD_TABLE(table, ...) (table_fail(table, 0, __VA_ARGS__), STATUS_BAD_INPUT)
#define BAD_ROW(table, ...) (table_fail(table, (table)->row.line, __VA_ARGS__), STATUS_BAD_INPUT)
/* Puts the current row's "FILE:LINE: " before the message of a call that failed. */
enum status table_locate(struct table *table, enum status status);
/* The same without a line. */
enum status table_blame(struct table *table, enum status status);

/* Appends " (commas, gzip)" and the like, then a line end, then a line on any title. */
void table_describe(const struct table *table, struct text *text);

#endif
