/* Random networks, games and matrices, written in random dialects, must read back as they were. */
#include "base/memory.h"
#include "base/random.h"
#include "support/readings.h"

#include <stdio.h>
#include <string.h>

#define TRIALS 1500
#define MOST 12

static const char *const pool[] = {"b0185", "YAL001C", "Zoë",  "heat shock", "NA",
                                   "1e5",   "a,b",     "x;y",  "say \"hi\"", "TRUE",
                                   "007",   "=SUM(1)", "<b>€", "O'Neil",     "sp|P12",
                                   "RPL-3", "Šárka",   "p53",  "dnaK",       "groL"};

struct writer {
    struct random random;
    struct text file, expected;
    const char *delimiter, *line_end, *missing;
    bool quotes_names, trails, has_decimal_comma;
    size_t cells, size, spelling;
    const char *names[MOST];
    char numbers[MOST][8];
};

static size_t pick(struct writer *writer, size_t count)
{
    return random_below(&writer->random, count);
}

static bool has_spaces(const struct writer *writer)
{
    return *writer->delimiter == ' ';
}

static void put(struct writer *writer, const char *text)
{
    text_append(&writer->file, "%s%s", writer->cells++ ? writer->delimiter : "", text);
}

static void put_name(struct writer *writer, const char *name)
{
    const bool needs_quotes =
        strpbrk(name, "\"") || strchr(name, *writer->delimiter) || (!*name && has_spaces(writer));
    if (!writer->quotes_names && !needs_quotes) {
        put(writer, name);
        return;
    }
    put(writer, "\"");
    for (const char *c = name; *c; c++)
        text_append(&writer->file, "%s%c", *c == '"' ? "\"" : "", *c);
    text_append(&writer->file, "\"");
}

static void put_result(struct writer *writer, int result)
{
    static const char *const spellings[][2] = {
        {"0", "1"}, {"FALSE", "TRUE"}, {"0.0", "1.0"}, {"0.000e+00", "1.000e+00"}};
    const bool has_comma = writer->has_decimal_comma && writer->spelling >= 2;
    put(writer, result < 0  ? writer->missing
                : has_comma ? (result ? "1,0" : "0,0")
                            : spellings[writer->spelling][result]);
}

static void end_row(struct writer *writer)
{
    text_append(&writer->file, "%s%s", writer->trails ? writer->delimiter : "", writer->line_end);
    if (pick(writer, 20) == 0)
        text_append(&writer->file, "%s", writer->line_end);
    writer->cells = 0;
}

static void begin(struct writer *writer, size_t trial, bool is_named)
{
    static const char *const delimiters[] = {",", ";", "\t", " ", ", ", "   "};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"}, *const missing[] = {"NA", "nan",
                                                                                     ""};
    *writer = (struct writer){.random = random_stream(6, RANDOM_CHECK, is_named, 0, trial)};
    writer->delimiter = delimiters[pick(writer, COUNT_OF(delimiters))];
    writer->line_end = line_ends[pick(writer, COUNT_OF(line_ends))];
    writer->missing = missing[pick(writer, has_spaces(writer) ? 2 : 3)];
    writer->quotes_names = pick(writer, 2);
    writer->trails = pick(writer, 4) == 0;
    writer->has_decimal_comma = *writer->delimiter != ',' && pick(writer, 2);
    writer->spelling = pick(writer, 4);
    writer->size = 6 + pick(writer, MOST - 5);
    uint32_t order[COUNT_OF(pool)];
    random_permutation(&writer->random, COUNT_OF(pool), order);
    for (size_t i = 0; i < writer->size; i++) {
        snprintf(writer->numbers[i], sizeof writer->numbers[i], "%u", (unsigned)i % MOST + 1);
        writer->names[i] = is_named ? pool[order[i]] : writer->numbers[i];
    }
    if (pick(writer, 4) == 0)
        text_append(&writer->file, "%s%s", pick(writer, 2) ? "Results" : "# saved in May",
                    writer->line_end);
}

static void expect_names(struct writer *writer)
{
    for (size_t i = 0; i < writer->size; i++)
        text_append(&writer->expected, "%s%c", writer->names[i], i + 1 < writer->size ? ',' : ':');
}

static void finish(struct writer *writer, enum subject subject)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16", "WINDOWS-1252"};
    const char *encoding = encodings[pick(writer, COUNT_OF(encodings))];
    scratch_write_encoded("f", writer->file.data, encoding, pick(writer, 4) == 0);
    ck_assert_msg(reading_holds(subject, &(struct reading){NULL, writer->expected.data, ""}),
                  "misread:\n%s", writer->file.data);
    text_free(&writer->file);
    text_free(&writer->expected);
}

/* The path 0-1-2... is always there, so that an edge list brings the nodes in order. */
static void draw_network(struct writer *writer, int pairs[MOST][MOST], bool has_unobserved)
{
    const int diagonal = (int)pick(writer, 3) - 1;
    expect_names(writer);
    for (size_t i = 0; i < writer->size; i++) {
        pairs[i][i] = diagonal;
        for (size_t j = i + 1; j < writer->size; j++) {
            const size_t draw = pick(writer, 10);
            const int pair = j == i + 1 || draw < 2 ? 1 : draw == 2 && has_unobserved ? -1 : 0;
            pairs[i][j] = pairs[j][i] = pair;
            if (pair)
                text_append(&writer->expected, " %s%c%s", writer->names[i], pair > 0 ? '-' : '?',
                            writer->names[j]);
        }
    }
}

START_TEST(adjacency_matrices_read_back)
{
    for (size_t trial = 0; trial < TRIALS; trial++) {
        struct writer writer;
        const bool has_header = trial & 1, has_row_names = trial & 2;
        begin(&writer, trial, has_header || has_row_names);
        int pairs[MOST][MOST] = {{0}};
        draw_network(&writer, pairs, true);
        uint32_t order[MOST];
        random_permutation(&writer.random, writer.size, order);
        for (uint32_t j = 0; j < writer.size && !(has_header && has_row_names); j++)
            order[j] = j;
        const size_t corner = has_header && has_row_names ? pick(&writer, 3) : 0;
        if (corner)
            put_name(&writer, corner == 1 ? "" : "protein");
        for (size_t j = 0; has_header && j < writer.size; j++)
            put_name(&writer, writer.names[order[j]]);
        if (has_header)
            end_row(&writer);
        for (size_t i = 0; i < writer.size; i++) {
            if (has_row_names)
                put_name(&writer, writer.names[i]);
            for (size_t j = 0; j < writer.size; j++)
                put_result(&writer, pairs[i][order[j]]);
            end_row(&writer);
        }
        finish(&writer, A_NETWORK);
    }
}

static void put_edge(struct writer *writer, const char *a, const char *b, const char *kind)
{
    put_name(writer, a);
    put_name(writer, b);
    if (kind)
        put_name(writer, kind);
    end_row(writer);
}

START_TEST(edge_lists_read_back)
{
    for (size_t trial = 0; trial < TRIALS; trial++) {
        struct writer writer;
        begin(&writer, trial, trial & 1);
        int pairs[MOST][MOST] = {{0}};
        draw_network(&writer, pairs, false);
        const char *kind = trial & 4 ? "binds" : NULL;
        if (trial & 2)
            put_edge(&writer, "source", "target", kind ? "type" : NULL);
        for (size_t j = 1; j < writer.size; j++) {
            for (size_t i = 0; i <= j; i++) {
                if (pairs[i][j] == 1)
                    put_edge(&writer, writer.names[i], writer.names[j], kind);
                if (pairs[i][j] == 1 && pick(&writer, 3) == 0)
                    put_edge(&writer, writer.names[j], writer.names[i], kind);
            }
        }
        finish(&writer, A_NETWORK);
    }
}

START_TEST(games_read_back)
{
    for (size_t trial = 0; trial < TRIALS; trial++) {
        struct writer writer;
        begin(&writer, trial, true);
        expect_names(&writer);
        if (trial & 1)
            put_name(&writer, "");
        for (size_t j = 0; j < writer.size; j++)
            put_name(&writer, writer.names[j]);
        end_row(&writer);
        for (size_t i = 0; i < 3 + trial % 7; i++) {
            const size_t winner = pick(&writer, writer.size), loser = (winner + 1) % writer.size;
            if (trial & 1)
                put_name(&writer, (char[]){(char)('1' + i), '\0'});
            for (size_t j = 0; j < writer.size; j++) {
                const int result = j == winner ? 1 : j == loser ? 0 : (int)pick(&writer, 3) - 1;
                put_result(&writer, result);
                text_append(&writer.expected, "%s%c", j ? "" : " ", ".LW"[result + 1]);
            }
            end_row(&writer);
        }
        finish(&writer, SOME_GAMES);
    }
}

START_TEST(matrices_read_back_exactly)
{
    for (size_t trial = 0; trial < TRIALS; trial++) {
        struct writer writer;
        begin(&writer, trial, false);
        const size_t rows = 1 + pick(&writer, 5), columns = 2 + pick(&writer, 4);
        for (size_t i = 0; i < rows * columns; i++) {
            char number[32];
            const double scale = pick(&writer, 2) ? 1e-9 : 100;
            const double value = scale * random_normal(&writer.random);
            snprintf(number, sizeof number, "%.17g", value);
            text_append(&writer.expected, "%s%s", i == 0 ? "" : i % columns ? " " : "; ", number);
            if (writer.has_decimal_comma && strchr(number, '.'))
                *strchr(number, '.') = ',';
            put(&writer, number);
            if ((i + 1) % columns == 0)
                end_row(&writer);
        }
        finish(&writer, A_MATRIX);
    }
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, adjacency_matrices_read_back);
    tcase_add_test(tests, edge_lists_read_back);
    tcase_add_test(tests, games_read_back);
    tcase_add_test(tests, matrices_read_back_exactly);
}
