#include "input/table/cell.h"

#include "input/text/number.h"
#include "input/text/words.h"

#include <math.h>
#include <string.h>

/* Neither "-" nor "." is here: some write them for missing and some for zero. */
static const char *const missing_words[] = {"NA",   "NaN",  "N/A",     "#N/A", "#NV", "<NA>",
                                            "null", "None", "missing", "-nan", "?",   NULL};
/* False and true in turn. Spreadsheets translate them. */
static const char *const truth_words[] = {"false", "true",      "F",    "T",    "no",
                                          "yes",   "falsch",    "wahr", "faux", "vrai",
                                          "falso", "verdadero", NULL};

enum cell_kind cell_read(const char *text, double *value)
{
    *value = NAN;
    if (!*text)
        return CELL_EMPTY;
    if (number_parse(text, '.', value) || (strchr(text, ',') && number_parse(text, ',', value)))
        return *value == 0 || *value == 1 ? CELL_BINARY : CELL_NUMBER;
    if (cell_is_missing(text))
        return CELL_MISSING;
    const int truth = word_index(text, truth_words);
    if (truth < 0)
        return CELL_TEXT;
    *value = truth % 2;
    return CELL_BINARY;
}

bool cell_may_be_thousands(const char *text, char mark)
{
    text += *text == '-' || *text == '+';
    const size_t before = strspn(text, DIGITS);
    return before >= 1 && before <= 3 && *text != '0' && text[before] == mark &&
           strspn(text + before + 1, DIGITS) == 3 && !text[before + 4];
}

bool cell_is_missing(const char *text)
{
    for (size_t i = 0; missing_words[i]; i++)
        if ((*text | 0x20) == (*missing_words[i] | 0x20) && strcasecmp(text, missing_words[i]) == 0)
            return true;
    return false;
}

bool cell_is_truth(const char *text)
{
    return word_index(text, truth_words) >= 0;
}

bool cell_is_total(const char *text)
{
    static const char *const words[] = {"total", "totals", "grand total", "sum",
                                        "all",   "summe",  "gesamt",      NULL};
    return word_index(text, words) >= 0;
}
