#include "input/network/two_mode.h"

#include "base/memory.h"

#include <stdio.h>

#define FEWEST_TELLING_EDGES ((size_t)10)

struct mode_name two_mode_name(size_t mode, const char *number)
{
    struct mode_name name;
    snprintf(name.text, sizeof name.text, "%s %s", mode ? "column" : "row", number);
    return name;
}

enum status two_mode_begin(struct network_reader *reader, const struct names sides[2],
                           enum pair_form form, double fill)
{
    bool is_numbered_apart = false;
    for (size_t i = 0; i < sides[0].count; i++) {
        const char *name = sides[0].items[i];
        if (names_find(&sides[1], name) == NAME_ABSENT)
            continue;
        if (cell_kind(name) == CELL_TEXT)
            return BAD_INPUT(reader->error,
                             "'%s' names a row and a column, but %s.two_mode is true", SHOWN(name),
                             reader->section);
        is_numbered_apart = true;
    }
    const size_t n = sides[0].count + sides[1].count;
    TRY(reader_allocate(reader, n, form, fill));
    reader->first_mode = sides[0].count;
    reader->order = ORDER_STATED;
    reader->modes = memory_allocate(n, 1);
    if (!reader->modes)
        return OUT_OF_MEMORY(reader->error);
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; i < sides[k].count; i++) {
            const char *name = sides[k].items[i];
            reader->modes[reader->names.count] = k ? MODE_SECOND : MODE_FIRST;
            TRY(names_add_new(&reader->names,
                              is_numbered_apart ? two_mode_name(k, name).text : name,
                              reader->error));
        }
    }
    return STATUS_OK;
}

static bool is_tied(const struct held_pair *pair)
{
    return !isnan(pair->forth) && pair->forth != 0;
}

/* A few edges, or a tree, may keep to two sides by chance. */
static void warn(struct network_reader *reader, const size_t *sizes)
{
    const size_t n = reader->values.nodes;
    size_t edges = 0;
    if (!sizes[MODE_FIRST] || !sizes[MODE_SECOND] || sizes[MODE_FIRST | MODE_SECOND])
        return;
    for (struct held_pair pair = {0}; pair_values_next(&reader->values, &pair);) {
        if (is_tied(&pair) && reader->modes[pair.i] == reader->modes[pair.j])
            return;
        edges += is_tied(&pair);
    }
    if (reader->states_modes || (edges >= FEWEST_TELLING_EDGES && edges >= n - sizes[0]))
        text_warn(&reader->warnings,
                  "%s looks two-mode: every edge joins one of %zu nodes to one of %zu others, and "
                  "pairs of one kind count as no edge; set model.two_mode to true to leave them "
                  "unobserved, or to false",
                  reader->table.name.text, sizes[MODE_FIRST], sizes[MODE_SECOND]);
}

static enum status separate(struct network_reader *reader)
{
    char *const *names = reader->names.items;
    for (size_t i = 0; i < reader->values.nodes; i++)
        if (!reader->modes[i])
            return BAD_TABLE(&reader->table,
                             "does not say which mode '%s' is of; leave it out of "
                             "model.nodes",
                             SHOWN(names[i]));
    for (struct held_pair pair = {0}; pair_values_next(&reader->values, &pair);) {
        if (reader->modes[pair.i] != reader->modes[pair.j])
            continue;
        if (reader->is_list && reader->ties.kind != TIES_REAL && is_tied(&pair))
            return BAD_TABLE(&reader->table,
                             "'%s' and '%s' are of one mode and tied, but "
                             "%s.two_mode is true",
                             SHOWN(names[pair.i]), SHOWN(names[pair.j]), reader->section);
        pair_values_settle(&reader->values, &pair, NAN);
    }
    return STATUS_OK;
}

enum status two_mode_finish(struct network_reader *reader)
{
    size_t sizes[4] = {0};
    if (!reader->modes || reader->two_mode == TWO_MODE_NO)
        return STATUS_OK;
    for (size_t i = 0; i < reader->values.nodes; i++)
        sizes[reader->modes[i]]++;
    if (reader->two_mode == TWO_MODE_AUTO) {
        if (reader->ties.kind != TIES_REAL)
            warn(reader, sizes);
        return STATUS_OK;
    }
    text_append(&reader->notes,
                "  two modes of %zu and %zu nodes; pairs within a mode are unobserved\n",
                sizes[MODE_FIRST], sizes[MODE_SECOND]);
    return separate(reader);
}

struct kept_modes {
    const uint8_t *modes;
    const size_t *positions;
};

static enum status hide_in_row(void *context, size_t i, int8_t *levels, struct error *error)
{
    (void)error;
    const struct kept_modes *kept = context;
    for (size_t j = 0; j < i; j++)
        if (kept->modes[kept->positions[i]] == kept->modes[kept->positions[j]])
            levels[j] = PAIR_UNOBSERVED;
    return STATUS_OK;
}

enum status two_mode_hide(struct network *network, const uint8_t *modes, struct error *error)
{
    size_t sizes[4] = {0}, pairs = 0;
    for (size_t i = 0; i < network->nodes; i++)
        pairs += sizes[modes[network->positions[i]]]++;
    if (pairs > MAX_LISTED_PAIRS)
        return BAD_INPUT(error,
                         "modes of %zu and %zu nodes leave %zu pairs unobserved, and the limit is "
                         "%zu because each takes memory; take a part of the network",
                         sizes[MODE_FIRST], sizes[MODE_SECOND], pairs, MAX_LISTED_PAIRS);
    return tie_rows_edit(&network->rows, hide_in_row,
                         &(struct kept_modes){modes, network->positions}, error);
}
