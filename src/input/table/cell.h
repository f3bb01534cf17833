/* What one cell of a table holds. */
#ifndef INPUT_TABLE_CELL_H
#define INPUT_TABLE_CELL_H

#include <stdbool.h>

struct cell {
    const char *text; /* without its quotes or the spaces around it */
    bool is_quoted;
};

enum cell_kind {
    CELL_EMPTY,
    CELL_MISSING, /* NA and the like */
    CELL_BINARY,  /* 0, 1, FALSE or TRUE */
    CELL_NUMBER,  /* any other, with either decimal mark */
    CELL_TEXT,
};

/* `*value` is NaN unless the cell holds a number. */
enum cell_kind cell_read(const char *text, double *value);

static inline enum cell_kind cell_kind(const char *text)
{
    double value;
    return cell_read(text, &value);
}

/* CELL_MISSING, at little cost. */
bool cell_is_missing(const char *text);
/* TRUE, no and the like, as against 1 and 0. */
bool cell_is_truth(const char *text);
/* What spreadsheets, R and pandas call a row of totals. */
bool cell_is_total(const char *text);

/* Whether a number reads as well with its mark between thousands, as 1,250 does. */
bool cell_may_be_thousands(const char *text, char mark);

#endif
