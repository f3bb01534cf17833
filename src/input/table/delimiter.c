#include "input/table/delimiter.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/text/number.h"

#include <string.h>

#define SAMPLE_LINES 200

/* In order of preference: a name is likelier to hold a comma than a tab. */
static const char marks[] = "\t;,|";
enum {
    TAB,
    SEMICOLON,
    COMMA,
    BAR,
    MARK_COUNT
};

struct line_facts {
    size_t marks[MARK_COUNT]; /* outside quotes, and with something on both sides */
    size_t words;
    bool has_tight_comma; /* with no space after it, so not as in "Smith, J." */
};

struct line_counts {
    size_t lines, lines_with[MARK_COUNT], steady[MARK_COUNT];
    size_t tight_comma_lines, spaced_lines;
    char trailing;                        /* the last character of the last line */
    bool is_lost[MARK_COUNT], words_vary; /* below the first line, which may be a title */
};

bool line_is_comment(const char *line)
{
    static const char *const spreadsheet_errors[] = {"#N/A",  "#NV",    "#DIV/0!", "#VALUE!",
                                                     "#REF!", "#NAME?", "#NUM!",   "#NULL!"};
    line += strspn(line, " ");
    for (size_t i = 0; *line == '#' && i < COUNT_OF(spreadsheet_errors); i++)
        if (strncmp(line, spreadsheet_errors[i], strlen(spreadsheet_errors[i])) == 0)
            return false;
    return *line == '#' || *line == '%' || (line[0] == '/' && line[1] == '/');
}

bool line_is_fence(const char *line)
{
    line += strspn(line, " \t\"");
    return strncmp(line, "```", 3) == 0 || strncmp(line, "~~~", 3) == 0;
}

static bool is_number_with_comma(const char *word, size_t length)
{
    char copy[40];
    double value;
    if (length >= sizeof copy || *word == ',' || word[length - 1] == ',')
        return false;
    memcpy(copy, word, length);
    copy[length] = '\0';
    return number_parse(copy, ',', &value);
}

/* Whether the line has other separators, and every comma between them is a decimal mark. */
static bool has_decimal_commas(const char *line, const char *end)
{
    size_t words = 0;
    for (const char *c = line; c < end; c++) {
        const size_t length = strcspn(c, " \t;|\n");
        if (memchr(c, ',', length) && !is_number_with_comma(c, length))
            return false;
        words += length > 0;
        c += length;
    }
    return words > 1;
}

static struct line_facts examine(const char *line, const char *end)
{
    struct line_facts facts = {.words = 1};
    line += strspn(line, " \t;,|");
    while (end > line && strchr(" \t;,|", end[-1]))
        end--;
    bool is_quoted = false;
    for (const char *c = line; c < end; c++) {
        /* Braces hold the attributes that networkx writes after an edge. */
        if (!is_quoted && *c == '{' && c > line && c[-1] == ' ' && end[-1] == '}')
            break;
        is_quoted ^= *c == '"';
        if (is_quoted || c == line)
            continue;
        const char *mark = strchr(marks, *c);
        const bool is_padding = *c == '\t' && (c[-1] == ',' || c[-1] == ';');
        if (mark && !is_padding)
            facts.marks[mark - marks]++;
        facts.has_tight_comma |= *c == ',' && c[1] != ' ';
        facts.words += strchr(" \t", *c) && !strchr(" \t|", c[-1]) && !strchr("|", c[1]);
    }
    if (facts.marks[COMMA] && has_decimal_commas(line, end))
        facts.marks[COMMA] = 0;
    return facts;
}

static struct line_counts count_lines(const char *text, bool has_comments)
{
    struct line_counts counts = {0};
    struct line_facts above = {0};
    size_t bytes = 0;
    for (const char *end; *text && counts.lines < SAMPLE_LINES; text = end + (*end != '\0')) {
        end = strchrnul(text, '\n');
        if (text + strspn(text, " \t;,|") == end || line_is_fence(text) ||
            (has_comments && line_is_comment(text)))
            continue;
        bytes += (size_t)(end - text);
        if (bytes > 3 * MAX_LINE_BYTES)
            break;
        const struct line_facts facts = examine(text, end);
        counts.words_vary |= counts.lines > 1 && facts.words != above.words;
        for (int i = 0; i < MARK_COUNT; i++) {
            counts.is_lost[i] |= counts.lines > 0 && facts.marks[i] == 0;
            counts.lines_with[i] += facts.marks[i] > 0;
            counts.steady[i] += facts.marks[i] > 0 && facts.marks[i] == above.marks[i];
        }
        counts.tight_comma_lines += facts.marks[COMMA] && facts.has_tight_comma;
        counts.spaced_lines += facts.words > 1;
        counts.trailing = end[-1];
        counts.lines++;
        above = facts;
    }
    return counts;
}

char delimiter_detect(const char *text, bool has_comments)
{
    const struct line_counts counts = count_lines(text, has_comments);
    size_t scores[MARK_COUNT];
    int best = TAB;
    for (int i = 0; i < MARK_COUNT; i++) {
        const bool is_common = 2 * counts.lines_with[i] >= counts.lines;
        scores[i] = is_common ? counts.lines_with[i] + counts.steady[i] : 0;
        best = scores[i] > scores[best] && (i != BAR || !scores[best]) ? i : best;
    }
    const bool spaces_fit_better = counts.is_lost[best] && !counts.words_vary &&
                                   counts.spaced_lines + 1 >= counts.lines &&
                                   counts.spaced_lines > 1;
    const bool has_bars_in_names = best == BAR && counts.spaced_lines == counts.lines;
    const bool is_one_column = !scores[best] && counts.spaced_lines <= 1;
    if ((is_one_column || best == COMMA) && counts.trailing == ';' && counts.lines > 1)
        return ';';
    if (is_one_column && counts.trailing == ',')
        return ',';
    if (!scores[best] || spaces_fit_better || has_bars_in_names)
        return DELIMITER_SPACES;
    if (best == SEMICOLON && scores[COMMA] == scores[best] &&
        counts.tight_comma_lines == counts.lines)
        return DELIMITER_UNKNOWN;
    return marks[best];
}

const char *delimiter_name(char delimiter)
{
    static const char *const names[] = {"tabs", "semicolons", "commas", "bars"};
    const char *mark = delimiter ? strchr(marks, delimiter) : NULL;
    return mark ? names[mark - marks] : "spaces";
}
