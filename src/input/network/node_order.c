#include "input/network/node_order.h"

#include "base/memory.h"
#include "input/text/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct ranked {
    double value;
    size_t index;
};

static int compare_ranked(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Reads 7, 1,250 or 1'250'000, and says whether it has marks between its thousands. */
static bool parse_grouped(const char *name, double *value, size_t *groups)
{
    static const char *const marks[] = {",", ".", " ", "'", "\u2019", "\u202f", "\u2009"};
    const size_t lead = strspn(name, DIGITS);
    const char *mark = "";
    for (size_t k = 0; k < COUNT_OF(marks); k++)
        if (strncmp(name + lead, marks[k], strlen(marks[k])) == 0)
            mark = marks[k];
    if (lead == 0 || (name[lead] && (lead > 3 || *name == '0' || !*mark)))
        return false;
    *value = 0;
    *groups = 0;
    for (const char *c = name; *c; c++) {
        if (!strchr(DIGITS, *c)) {
            if (strncmp(c, mark, strlen(mark)) != 0 || strspn(c + strlen(mark), DIGITS) != 3)
                return false;
            c += strlen(mark);
            ++*groups;
        }
        *value = 10 * *value + (*c - '0');
    }
    return true;
}

/* Whether the names are whole numbers, some with marks between thousands. Beside 999, 1.000 is a
 * thousand; among its like, it is how some programs write 1. */
static bool rank_grouped(const struct names *spellings, struct ranked *order)
{
    bool has_mark = false, is_certain = false;
    for (size_t i = 0; i < spellings->count; i++) {
        size_t groups;
        if (!parse_grouped(spellings->items[i], &order[i].value, &groups))
            return false;
        has_mark |= groups > 0;
        is_certain |= groups != 1 || !strchr(spellings->items[i], '.');
    }
    return has_mark && is_certain;
}

/* Whether the names are numbers, and whether all are whole. */
static bool rank_numbers(struct network_reader *reader, const struct names *spellings,
                         struct ranked *order, bool *are_whole)
{
    size_t words = 0;
    const char *word = "";
    *are_whole = true;
    for (size_t i = 0; i < spellings->count; i++) {
        const char *name = spellings->items[i];
        double *value = &order[i].value;
        if (!number_parse(name, '.', value) && !number_parse(name, ',', value) && words++ == 0)
            word = name;
        *are_whole &= words == 0 && *value == floor(*value) && fabs(*value) < 0x1p53;
    }
    if (words && 2 * words < spellings->count)
        text_warn(&reader->warnings, "most nodes are numbers, but '%s' is a node too", SHOWN(word));
    return words == 0;
}

static bool is_spelt_otherwise(const struct names *spellings, const struct ranked *order, size_t i)
{
    return (i > 0 && order[i - 1].value == order[i].value) ||
           (i + 1 < spellings->count && order[i + 1].value == order[i].value);
}

static enum status add_in_order(struct network_reader *reader, const struct names *spellings,
                                struct ranked *order, size_t *node_of)
{
    const size_t count = spellings->count;
    bool are_whole = false;
    const bool are_grouped = rank_grouped(spellings, order);
    if (are_grouped || rank_numbers(reader, spellings, order, &are_whole)) {
        qsort(order, count, sizeof *order, compare_ranked);
        reader->order = ORDER_STATED;
    }
    for (size_t i = 0; i < count; i++) {
        const char *name = spellings->items[order[i].index];
        char whole[24];
        /* numpy and pandas write the node 7 as 7.0 or 7.000e+00. R writes 100000 as 1e+05 in some
         * columns, and that stays its name unless the file has both. */
        if (are_whole) {
            snprintf(whole, sizeof whole, "%.0f", order[i].value);
            const bool has_twin = strchr(name + 1, '+') && is_spelt_otherwise(spellings, order, i);
            name = strpbrk(name, ".,") || has_twin ? whole : name;
        }
        if (are_grouped && i > 0 && order[i].value == order[i - 1].value)
            text_warn(&reader->warnings, "'%s' and '%s' look alike, but are read as two nodes",
                      SHOWN(spellings->items[order[i - 1].index]), SHOWN(name));
        TRY(names_add(&reader->names, name, &node_of[order[i].index], reader->error));
    }
    const double first = order[0].value, last = order[count - 1].value;
    if ((are_whole || are_grouped) && last - first + 1 > reader->names.count &&
        reader->ties.kind != TIES_REAL && !config_has(reader->config, "model.nodes"))
        text_append(&reader->notes,
                    "  the numbers from %.0f to %.0f have gaps, which are not nodes unless "
                    "model.nodes lists them\n",
                    first, last);
    return STATUS_OK;
}

enum status node_order_choose(struct network_reader *reader, const struct names *spellings,
                              size_t *node_of)
{
    struct ranked *order = memory_allocate(spellings->count, sizeof *order);
    if (!order)
        return OUT_OF_MEMORY(reader->error);
    for (size_t i = 0; i < spellings->count; i++)
        order[i].index = i;
    const enum status status = add_in_order(reader, spellings, order, node_of);
    free(order);
    return status;
}
