/* Pajek's networks, and its projects of one network with partitions and vectors. */
#include "input/network/graph/elements.h"

#include "input/text/number.h"

#include <stdio.h>
#include <string.h>

enum section {
    SECTION_VERTICES,
    SECTION_EDGES,
    SECTION_ARCS,
    SECTION_EDGES_LIST,
    SECTION_ARCS_LIST,
    SECTION_MATRIX,
    SECTION_PARTITION,
    SECTION_VECTOR,
    SECTION_NETWORK,
    SECTION_OTHER,
};

struct pajek {
    struct elements *elements;
    struct table *table;
    enum section section;
    size_t nodes, first_mode; /* the latter is 0 for one mode */
    size_t count;             /* of the values so far in a matrix, a partition or a vector */
    struct field attribute;   /* that a partition or a vector gives */
    struct field relation;    /* such as ":1", in a file that numbers its kinds of tie */
};

static void begin(struct pajek *file, enum element_kind kind, size_t from, size_t to)
{
    struct elements *elements = file->elements;
    element_begin(elements, kind);
    snprintf(elements->ends[0].text, sizeof(struct field), "%zu", from);
    snprintf(elements->ends[1].text, sizeof(struct field), "%zu", to);
    elements->is_arc = file->section == SECTION_ARCS || file->section == SECTION_ARCS_LIST ||
                       (file->section == SECTION_MATRIX && !file->first_mode);
}

static enum status read_number(struct pajek *file, size_t column, size_t *node)
{
    const char *text = table_text(file->table, column);
    if (!count_parse(text, node) || *node < 1 || *node > file->nodes)
        return BAD_ROW(file->table, "expected a vertex's number from 1 to %zu, not '%s'",
                       file->nodes, SHOWN(text));
    return STATUS_OK;
}

static bool is_number(const char *text)
{
    return number_parse(text, '.', &(double){0}) || number_parse(text, ',', &(double){0});
}

/* Keys and values, as in ic Red. A cell in brackets says when the element exists. */
static enum status read_parameters(struct pajek *file, size_t column)
{
    const struct table *table = file->table;
    for (; column + 1 < table->filled && *table_text(table, column) != '['; column += 2)
        TRY(element_set_named(file->elements, table_text(table, column),
                              table_text(table, column + 1)));
    return element_end(file->elements);
}

static enum status read_vertex(struct pajek *file)
{
    static const char *const axes[] = {"x", "y", "z"};
    static const char *const shapes[] = {"ellipse", "box",   "diamond", "triangle", "cross",
                                         "empty",   "house", "man",     "woman",    NULL};
    const struct table *table = file->table;
    size_t node, column = 2;
    TRY(read_number(file, 0, &node));
    begin(file, ELEMENT_NODE, node, 0);
    struct field label;
    field_decode(&label, table_text(table, 1), strchr(table_text(table, 1), '\0'));
    if (*label.text)
        TRY(element_set_named(file->elements, "label", label.text));
    for (; column < 5 && is_number(table_text(table, column)); column++)
        TRY(element_set_named(file->elements, axes[column - 2], table_text(table, column)));
    const bool has_shape = word_index(table_text(table, column), shapes) >= 0;
    if (column == 2 && table->filled > 2 && !table->cells[1].is_quoted && !has_shape &&
        *table_text(table, 2) != '[')
        return BAD_ROW(file->table, "put a label that holds spaces in double quotes");
    if (has_shape)
        TRY(element_set_named(file->elements, "shape", table_text(table, column++)));
    return read_parameters(file, column);
}

static enum status read_edge(struct pajek *file)
{
    size_t from, to;
    TRY(read_number(file, 0, &from));
    TRY(read_number(file, 1, &to));
    begin(file, ELEMENT_EDGE, from, to);
    const char *third = table_text(file->table, 2);
    const bool has_weight =
        *third && (cell_kind(third) != CELL_TEXT || (file->table->filled == 3 && *third != '['));
    if (has_weight)
        TRY(element_set_named(file->elements, "weight", third));
    return read_parameters(file, 2 + has_weight);
}

static enum status read_partners(struct pajek *file)
{
    size_t from, to;
    TRY(read_number(file, 0, &from));
    for (size_t j = 1; j < file->table->filled; j++) {
        TRY(read_number(file, j, &to));
        begin(file, ELEMENT_EDGE, from, to);
        TRY(element_end(file->elements));
    }
    return STATUS_OK;
}

/* How many values the section has, if it is one of values alone. */
static size_t values_wanted(const struct pajek *file)
{
    if (file->section == SECTION_MATRIX)
        return (file->first_mode ? file->first_mode : file->nodes) *
               (file->nodes - file->first_mode);
    return file->section == SECTION_PARTITION || file->section == SECTION_VECTOR ? file->nodes : 0;
}

static enum status read_value(struct pajek *file, const char *text)
{
    const size_t index = file->count++, columns = file->nodes - file->first_mode;
    const bool is_matrix = file->section == SECTION_MATRIX;
    double value;
    if (index == values_wanted(file))
        return BAD_ROW(file->table, "more values than the %zu that the vertices call for", index);
    if (is_matrix && cell_read(text, &value) == CELL_BINARY && value == 0)
        return STATUS_OK;
    if (is_matrix)
        begin(file, ELEMENT_EDGE, index / columns + 1, file->first_mode + index % columns + 1);
    else
        begin(file, ELEMENT_NODE, index + 1, 0);
    TRY(element_set_named(file->elements, is_matrix ? "weight" : file->attribute.text, text));
    return element_end(file->elements);
}

static enum status read_line(struct pajek *file)
{
    struct table *table = file->table;
    if (file->section == SECTION_VERTICES)
        return read_vertex(file);
    if (file->section == SECTION_EDGES || file->section == SECTION_ARCS)
        return read_edge(file);
    if (file->section == SECTION_EDGES_LIST || file->section == SECTION_ARCS_LIST)
        return read_partners(file);
    if (file->section == SECTION_NETWORK)
        return BAD_ROW(table, "expected *Vertices and their number");
    for (size_t j = 0; file->section != SECTION_OTHER && j < table->filled; j++)
        TRY(read_value(file, table_text(table, j)));
    return STATUS_OK;
}

/* A vertex needs no line of its own, so all are announced here. */
static enum status open_vertices(struct pajek *file)
{
    struct table *table = file->table;
    if (!count_parse(table_text(table, 1), &file->nodes) || file->nodes == 0 ||
        (table->filled > 2 && (!count_parse(table_text(table, 2), &file->first_mode) ||
                               file->first_mode >= file->nodes)))
        return BAD_ROW(table,
                       "expected the number of vertices, and for two modes that of the first");
    for (size_t node = 1; node <= file->nodes; node++) {
        begin(file, ELEMENT_NODE, node, 0);
        if (file->first_mode)
            TRY(element_set_named(file->elements, "bipartite",
                                  node > file->first_mode ? "1" : "0"));
        TRY(element_end(file->elements));
    }
    return STATUS_OK;
}

/* "*Partition sex.clu" gives the attribute sex. */
static void name_attribute(struct pajek *file)
{
    const struct table *table = file->table;
    const char *name = table->filled > 2 ? table->row.at + strcspn(table->row.at, "*") +
                                               strlen(table_text(table, 0))
                                         : table_text(table, 1);
    size_t length = strcspn(name, "\n");
    if (length > 4 && (strncasecmp(name + length - 4, ".clu", 4) == 0 ||
                       strncasecmp(name + length - 4, ".vec", 4) == 0))
        length -= 4;
    field_set(&file->attribute, name, length);
    if (!*file->attribute.text)
        file->attribute = file->section == SECTION_VECTOR ? (struct field){"vector"}
                                                          : (struct field){"partition"};
}

static enum status check_relation(struct pajek *file)
{
    const char *relation = table_text(file->table, 1);
    if (*relation != ':')
        return STATUS_OK;
    if (*file->relation.text && strcmp(file->relation.text, relation) != 0)
        return BAD_ROW(file->table, "a second kind of tie begins here; keep the sections of one");
    field_set(&file->relation, relation, strlen(relation));
    return STATUS_OK;
}

static enum status close_section(struct pajek *file)
{
    if (file->count < values_wanted(file))
        return BAD_ROW(file->table, "the section above ends after %zu of its %zu values",
                       file->count, values_wanted(file));
    file->count = 0;
    return STATUS_OK;
}

static enum status open_section(struct pajek *file)
{
    static const char *const words[] = {"*Vertices", "*Edges",  "*Arcs",      "*Edgeslist",
                                        "*Arcslist", "*Matrix", "*Partition", "*Vector",
                                        "*Network",  NULL};
    static const char *const unused[] = {"*Permutation", "*Cluster", "*Hierarchy", "*Description",
                                         NULL};
    struct table *table = file->table;
    const int word = word_index(table_text(table, 0), words);
    if (word < 0 && word_index(table_text(table, 0), unused) < 0)
        return BAD_ROW(table, "'%s' begins no section of a Pajek network",
                       SHOWN(table_text(table, 0)));
    /* A partition and its like state the number of vertices again. */
    if (word == SECTION_VERTICES && file->nodes && file->section >= SECTION_PARTITION &&
        file->count == 0)
        return STATUS_OK;
    TRY(close_section(file));
    file->section = word < 0 ? SECTION_OTHER : (enum section)word;
    if (word == SECTION_VERTICES || word == SECTION_NETWORK) {
        if (file->nodes)
            return BAD_ROW(table, "a second network begins here; save each in a file of its own");
        return word == SECTION_VERTICES ? open_vertices(file) : STATUS_OK;
    }
    if (word >= 0 && !file->nodes)
        return BAD_ROW(table, "expected *Vertices and their number");
    if (word == SECTION_PARTITION || word == SECTION_VECTOR)
        name_attribute(file);
    return check_relation(file);
}

enum status pajek_parse(struct elements *elements)
{
    struct table *table = elements->table;
    struct pajek file = {.elements = elements, .table = table, .section = SECTION_NETWORK};
    elements->repeats_nodes = true;
    table->delimiter = DELIMITER_SPACES;
    for (table_rewind(table); table_next(table);)
        TRY(*table_text(table, 0) == '*' ? open_section(&file) : read_line(&file));
    TRY(table->status);
    return close_section(&file);
}
