/* The getters of vectors and matrices. */
#include "input/config/store.h"

#include "base/memory.h"
#include "input/table/numeric_table.h"
#include "input/text/number.h"
#include "input/text/words.h"

#include <math.h>
#include <stdlib.h>

static enum status answer_inline(struct config *config, const char *key,
                                 const struct matrix *matrix, bool as_rows, struct error *error)
{
    struct text yaml = {0};
    const size_t count = matrix->values ? matrix->rows * matrix->columns : 0;
    for (size_t i = 0; i < count; i++) {
        const bool begins_row = as_rows && i % matrix->columns == 0;
        text_append(&yaml, "%s", i == 0 ? (as_rows ? "[[" : "[") : begins_row ? "], [" : ", ");
        if (isnan(matrix->values[i]))
            text_append(&yaml, "null");
        else
            number_write(&yaml, matrix->values[i]);
    }
    if (count)
        text_append(&yaml, "%s", as_rows ? "]]" : "]");
    return config_answer(config, key, &yaml, error);
}

static bool node_cell(const struct node *node, double *value)
{
    static const char *const words[] = {"false", "true", "NA", "NaN", ".nan", NULL};
    const int word = word_index(node->text, words);
    *value = word == 0 || word == 1 ? (double)word : NAN;
    return node->kind == NODE_NULL || word >= 0 || node_number(node, value);
}

static enum status fill(struct matrix *matrix, const struct node *list, bool allows_words,
                        struct error *error)
{
    const bool has_rows = list->items[0]->kind == NODE_LIST;
    matrix->rows = has_rows ? list->count : 1;
    matrix->columns = has_rows ? list->items[0]->count : list->count;
    for (size_t i = 0; has_rows && i < matrix->rows; i++) {
        const struct node *row = list->items[i];
        if (row->kind != NODE_LIST || row->count == 0)
            return BAD_INPUT(error, "row %zu is not a list of numbers such as [1, 0]", i + 1);
        if (row->count != matrix->columns)
            return BAD_INPUT(error, "row %zu has %zu number%s, but row 1 has %zu", i + 1,
                             row->count, plural(row->count), matrix->columns);
    }
    matrix->values = doubles_allocate(matrix->rows * matrix->columns);
    if (!matrix->values)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < matrix->rows; i++) {
        for (size_t j = 0; j < matrix->columns; j++) {
            const struct node *cell = (has_rows ? list->items[i] : list)->items[j];
            if (!(allows_words ? node_cell : node_number)(cell,
                                                          &matrix->values[i * matrix->columns + j]))
                return BAD_INPUT(error, "row %zu, column %zu: expected a number, not '%s'", i + 1,
                                 j + 1, cell->kind == NODE_NULL ? "null" : SHOWN(cell->text));
        }
    }
    return STATUS_OK;
}

static enum status read_inline(struct config *config, const char *key, bool allows_words,
                               struct matrix *matrix, struct error *error)
{
    const struct node *list = config_take(config, key);
    if (!list || list->kind != NODE_LIST || list->count == 0)
        return EXPECTED(config, key, "a list of numbers or of rows, or the path of a file", error);
    return config_located(config, key, fill(matrix, list, allows_words, error), error);
}

enum status config_inline_cells(struct config *config, const char *key, struct matrix *cells,
                                struct error *error)
{
    *cells = (struct matrix){0};
    TRY(read_inline(config, key, true, cells, error));
    return answer_inline(config, key, cells, true, error);
}

static enum status read_file(struct config *config, const char *key, bool is_vector,
                             struct matrix *matrix, struct error *error)
{
    const char *path = NULL;
    TRY(config_file(config, key, &path, error));
    return config_located(config, key, numeric_table_read(matrix, path, is_vector, error), error);
}

static enum status read_given(struct config *config, const char *key, const struct node *node,
                              bool is_vector, struct matrix *matrix, struct error *error)
{
    double number;
    const bool is_number = node_number(node, &number);
    const bool is_file = node->kind == NODE_SCALAR && !is_number;
    if (is_number) {
        *matrix = (struct matrix){1, 1, doubles_allocate(1)};
        if (!matrix->values)
            return OUT_OF_MEMORY(error);
        matrix->values[0] = number;
    } else {
        TRY(is_file ? read_file(config, key, is_vector, matrix, error)
                    : read_inline(config, key, false, matrix, error));
    }
    const size_t count = matrix->rows * matrix->columns;
    if (is_vector && matrix->rows > 1 && matrix->columns > 1)
        return BAD_KEY(config, key, error, "expected one row or one column, not %zu by %zu numbers",
                       matrix->rows, matrix->columns);
    if (is_vector)
        *matrix = (struct matrix){1, count, matrix->values};
    if (!is_file)
        return answer_inline(config, key, matrix, !is_vector, error);
    const uint64_t rows = matrix->rows, start = checksum_add(CHECKSUM_START, &rows, sizeof rows);
    config_answer_contents(config, key,
                           checksum_add(start, matrix->values, count * sizeof(double)));
    return STATUS_OK;
}

static enum status get(struct config *config, const char *key, bool is_vector, struct matrix *value,
                       struct error *error)
{
    const struct node *node = config_take(config, key);
    if (!node)
        return answer_inline(config, key, value, !is_vector, error);
    struct matrix matrix = {0};
    const enum status status = read_given(config, key, node, is_vector, &matrix, error);
    if (status == STATUS_OK)
        *value = matrix;
    else
        free(matrix.values);
    return status;
}

enum status config_vector(struct config *config, const char *key, struct matrix *value,
                          struct error *error)
{
    return get(config, key, true, value, error);
}

enum status config_matrix(struct config *config, const char *key, struct matrix *value,
                          struct error *error)
{
    return get(config, key, false, value, error);
}
