#include "tempering/slot_table.h"

#include "base/memory.h"
#include "base/vector.h"

#include <stdlib.h>

#define HEAD_LENGTH (sizeof(struct row_head) / sizeof(double))
#define IN_HEAD(member) (offsetof(struct row_head, member) / sizeof(double))

enum status slot_table_create(struct slot_table *table, const struct sampler_settings *sampler,
                              const struct space *space, size_t ladders, size_t rungs,
                              size_t reference_size, struct error *error)
{
    const size_t tuning = tuning_length(sampler, space);
    const size_t width = HEAD_LENGTH + tuning + reference_size + space->size;
    *table = (struct slot_table){
        .sampler = sampler,
        .space = space,
        .ladders = ladders,
        .rungs = rungs,
        .tuning_length = tuning,
        .reference_size = reference_size,
        .width = width,
        .values = doubles_allocate(ladders * rungs * width),
        .references = doubles_allocate(ladders * reference_size),
    };
    return table->values && table->references ? STATUS_OK : OUT_OF_MEMORY(error);
}

void slot_table_free(struct slot_table *table)
{
    free(table->values);
    free(table->references);
    *table = (struct slot_table){0};
}

struct row slot_table_row(const struct slot_table *table, size_t slot)
{
    double *head = table->values + slot * table->width, *tuning = head + HEAD_LENGTH;
    double *statistics = tuning + table->tuning_length;
    return (struct row){(struct row_head *)head, (struct tuning *)tuning, statistics,
                        statistics + table->reference_size};
}

double *slot_table_reference(const struct slot_table *table, size_t ladder)
{
    return table->references + ladder * table->reference_size;
}

void slot_table_clear_sums(struct slot_table *table)
{
    for (size_t slot = 0; slot < table->ladders * table->rungs; slot++) {
        const struct row row = slot_table_row(table, slot);
        row.head->term_sum = row.head->rejection_sum = row.head->swaps_tried = 0;
        vector_clear(table->reference_size, row.statistics);
    }
}

/* The names are part of the checkpoint's format; the layout of a row is not. Past the last column
 * the name is NULL. */
static struct column column_at(const struct slot_table *table, size_t index)
{
    const size_t size = table->space->size;
    const struct column columns[] = {
        {"beta", IN_HEAD(beta), .width = 1},
        {"replica", IN_HEAD(replica), .width = 1},
        {"kinetic_energy", IN_HEAD(kinetic_energy), .width = 1},
        {"swap_level", IN_HEAD(swap_level), .width = 1},
        {"term_sum", IN_HEAD(term_sum), .width = 1},
        {"rejection_sum", IN_HEAD(rejection_sum), .width = 1},
        {"swaps_tried", IN_HEAD(swaps_tried), .width = 1},
        {"statistic_sums", table->width - size - table->reference_size,
         .width = table->reference_size},
        {"position", table->width - size, .width = size},
    };
    if (index < COUNT_OF(columns))
        return columns[index];
    struct column column = tuning_column(table->sampler, table->space, index - COUNT_OF(columns));
    column.offset += HEAD_LENGTH;
    return column;
}

enum status slot_table_save(const struct slot_table *table, struct archive *saved,
                            struct error *error)
{
    const size_t slots = table->ladders * table->rungs;
    struct column column;
    for (size_t i = 0; (column = column_at(table, i)).name; i++) {
        double *values = archive_add(saved, column.name, slots * column.width);
        if (!values)
            return OUT_OF_MEMORY(error);
        for (size_t slot = 0; slot < slots; slot++)
            vector_copy(column.width, table->values + slot * table->width + column.offset,
                        values + slot * column.width);
    }
    const size_t length = table->ladders * table->reference_size;
    double *references = archive_add(saved, "reference", length);
    if (!references)
        return OUT_OF_MEMORY(error);
    vector_copy(length, table->references, references);
    return STATUS_OK;
}

enum status slot_table_load(struct slot_table *table, const struct archive *saved,
                            struct error *error)
{
    const size_t slots = table->ladders * table->rungs;
    const double *values;
    struct column column;
    for (size_t i = 0; (column = column_at(table, i)).name; i++) {
        if (column.is_optional && !archive_has(saved, column.name))
            continue;
        TRY(archive_get(saved, column.name, slots * column.width, &values, error));
        for (size_t slot = 0; slot < slots; slot++)
            vector_copy(column.width, values + slot * column.width,
                        table->values + slot * table->width + column.offset);
    }
    const size_t length = table->ladders * table->reference_size;
    TRY(archive_get(saved, "reference", length, &values, error));
    vector_copy(length, values, table->references);
    return STATUS_OK;
}
