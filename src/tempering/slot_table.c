#include "tempering/slot_table.h"

#include "base/memory.h"

#include <stdlib.h>

#define HEAD_LENGTH (sizeof(struct row_head) / sizeof(double))
#define IN_HEAD(member) (offsetof(struct row_head, member) / sizeof(double))

enum status slot_table_create(struct slot_table *table, const struct sampler_settings *sampler,
                              const struct space *space, size_t ladders, size_t rungs,
                              size_t reference_size, struct error *error)
{
    const size_t tuning = tuning_length(sampler, space);
    const size_t width = HEAD_LENGTH + tuning + space->size;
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
    return (struct row){(struct row_head *)head, (struct tuning *)tuning,
                        tuning + table->tuning_length};
}

double *slot_table_reference(const struct slot_table *table, size_t ladder)
{
    return table->references + ladder * table->reference_size;
}

double row_mean_potential(const struct row_head *head)
{
    return head->last_potential +
           (head->scans_summed > 0 ? head->potential_sum / head->scans_summed : 0);
}

void slot_table_clear_sums(struct slot_table *table)
{
    for (size_t slot = 0; slot < table->ladders * table->rungs; slot++) {
        struct row_head *head = slot_table_row(table, slot).head;
        *head = (struct row_head){.beta = head->beta,
                                  .replica = head->replica,
                                  .kinetic_energy = head->kinetic_energy,
                                  .swap_level = head->swap_level,
                                  .last_potential = row_mean_potential(head)};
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
        {"scans_summed", IN_HEAD(scans_summed), 1, true},
        {"mode_sums", IN_HEAD(mode_sums), 1 + MOST_MODES, true},
        {"potential_sum", IN_HEAD(potential_sum), 1, true},
        {"potential_square_sum", IN_HEAD(potential_square_sum), 1, true},
        {"last_potential", IN_HEAD(last_potential), 1, true},
        {"position", table->width - size, .width = size},
    };
    if (index < COUNT_OF(columns))
        return columns[index];
    struct column column = tuning_column(table->sampler, table->space, index - COUNT_OF(columns));
    column.offset += HEAD_LENGTH;
    return column;
}

static struct rows rows_of(const struct slot_table *table)
{
    return (struct rows){table->values, table->ladders * table->rungs, table->width};
}

enum status slot_table_save(const struct slot_table *table, struct archive *saved,
                            struct error *error)
{
    struct column column;
    for (size_t i = 0; (column = column_at(table, i)).name; i++)
        TRY(column_save(column, rows_of(table), saved, error));
    return archive_put(saved, "reference", table->ladders * table->reference_size,
                       table->references, error);
}

enum status slot_table_load(struct slot_table *table, const struct archive *saved,
                            struct error *error)
{
    struct column column;
    for (size_t i = 0; (column = column_at(table, i)).name; i++)
        TRY(column_load(column, rows_of(table), saved, error));
    const struct column references = {"reference", .width = table->ladders * table->reference_size};
    return column_load(references, (struct rows){table->references, 1, 0}, saved, error);
}
