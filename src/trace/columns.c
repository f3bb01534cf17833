#include "trace/columns.h"

#include "base/memory.h"
#include "trace/chunk_writer.h"
#include "trace/disk.h"
#include "trace/series.h"

#include <stdlib.h>

enum {
    NUMBERS_AT_ONCE = 4096
};

/* The part of the records that one dataset holds. */
struct selection {
    size_t offset, size; /* within a record */
    size_t rungs;        /* 1 for rung 0 alone */
    size_t stride;       /* it takes the draws whose numbers are multiples of this */
    double (*convert)(double value);
};

struct column {
    hid_t dataset;
    struct selection selection;
    struct chunk_writer writer; /* only in a shared file */
};

static void add_column(struct columns *self, const char *group, const char *name,
                       struct selection selection)
{
    if (self->file->failed)
        return;
    const hid_t dataset =
        H5Dopen2(self->file->id, path_format("%s/%s", group, name).text, H5P_DEFAULT);
    struct column *column = &self->items[self->count++];
    *column = (struct column){.dataset = dataset, .selection = selection};
    if (self->shared >= 0)
        chunk_writer_create(&column->writer, self->file, dataset, self->shared);
}

static void add_series(struct columns *self, const char *group, const struct series *series,
                       size_t rungs)
{
    for (; series->name; series++)
        if (series->source < self->layout->statistics)
            add_column(self, group, series->name,
                       (struct selection){series->source, 1, rungs, 1, series->convert});
}

static size_t series_count(const struct series *series)
{
    size_t count = 0;
    while (series[count].name)
        count++;
    return count;
}

void columns_open(struct columns *columns, struct netcdf *file, const struct record_layout *layout,
                  int shared)
{
    const size_t most =
        series_count(cold_series) + series_count(rung_series) + 2 * layout->variable_count;
    *columns = (struct columns){file, layout, shared, calloc(most, sizeof(struct column)), 0};
    if (!columns->items) {
        netcdf_fail(file, "out of memory");
        return;
    }
    add_series(columns, "sample_stats", cold_series, 1);
    add_series(columns, "tempering", rung_series, layout->rungs);
    for (size_t i = 0; i < layout->variable_count; i++) {
        const struct stored_variable *variable = &layout->variables[i];
        struct selection selection = {record_layout_variable_offset(layout, i), variable->size, 1,
                                      variable->is_rare ? layout->thinning.rare : 1, NULL};
        add_column(columns, variable->is_rare ? THINNED_GROUP : "posterior", variable->name,
                   selection);
        selection.rungs = layout->rungs;
        selection.stride = is_large_size(variable->size) ? layout->thinning.tempered : 1;
        add_column(columns, "tempered", variable->name, selection);
    }
}

void columns_close(struct columns *columns)
{
    for (size_t i = 0; i < columns->count; i++) {
        chunk_writer_free(&columns->items[i].writer);
        H5Dclose(columns->items[i].dataset);
    }
    free(columns->items);
}

static void number_draws(struct netcdf *file, const char *axis, size_t first, size_t end,
                         size_t stride)
{
    double numbers[NUMBERS_AT_ONCE];
    const size_t last = kept_count(end, stride);
    for (size_t start = kept_count(first, stride); start < last; start += COUNT_OF(numbers)) {
        const size_t count = last - start < COUNT_OF(numbers) ? last - start : COUNT_OF(numbers);
        for (size_t i = 0; i < count; i++)
            numbers[i] = (double)((start + i) * stride);
        netcdf_write_slab(file, file->id, axis, (struct slab){{start}, {count}}, numbers, count);
    }
}

bool columns_lengthen(struct columns *columns, size_t first, size_t end)
{
    static const char *const axes[] = {"posterior/draw", "sample_stats/draw", "tempering/draw",
                                       "tempered/draw"};
    struct netcdf *file = columns->file;
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        number_draws(file, axes[i], first, end, 1);
    const struct record_layout *layout = columns->layout;
    if (layout->large_size + layout->rare_size > 0)
        number_draws(file, "tempered/thinned_draw", first, end, layout->thinning.tempered);
    if (layout->rare_size > 0)
        number_draws(file, THINNED_GROUP "/draw", first, end, layout->thinning.rare);
    bool has_places = true;
    for (size_t i = 0; !file->failed && i < columns->count; i++) {
        const struct column *column = &columns->items[i];
        netcdf_lengthen(column->dataset, kept_count(end, column->selection.stride));
        has_places &= chunk_writer_suits(column->dataset);
    }
    return has_places;
}

/* Copies one ladder's part of the batch to its values, and returns how many they are. */
static size_t select_ladder(const struct record_layout *layout, const struct batch *batch,
                            struct selection selection, size_t ladder)
{
    const double *records = batch->records;
    double *out = batch->values;
    for (size_t draw = batch->first; draw < batch->first + batch->count; draw++) {
        const size_t cold = record_layout_length(layout, draw, 0);
        const size_t hot = record_layout_length(layout, draw, 1);
        const size_t ladder_size = cold + (layout->rungs - 1) * hot;
        const double *from = records + ladder * ladder_size + selection.offset;
        records += batch->ladders * ladder_size;
        if (selection.stride > 1 && draw % selection.stride != 0)
            continue;
        for (size_t rung = 0; rung < selection.rungs; rung++) {
            if (selection.size > 1)
                out = mempcpy(out, from, selection.size * sizeof *out);
            else
                *out++ = selection.convert ? selection.convert(*from) : *from;
            from += rung == 0 ? cold : hot;
        }
    }
    return (size_t)(out - batch->values);
}

void columns_write(struct columns *columns, const struct batch *batch)
{
    for (struct column *column = columns->items; column < columns->items + columns->count; column++)
        for (size_t ladder = 0; ladder < batch->ladders; ladder++) {
            const size_t stride = column->selection.stride;
            const size_t start = kept_count(batch->first, stride);
            const struct slab slab = {{batch->first_ladder + ladder, start},
                                      {1, kept_count(batch->first + batch->count, stride) - start}};
            const size_t size = select_ladder(columns->layout, batch, column->selection, ladder);
            if (columns->shared >= 0)
                chunk_writer_write(&column->writer, slab, batch->values, size);
            else
                netcdf_write_slab(columns->file, column->dataset, ".", slab, batch->values, size);
        }
}
