#include "trace/assemble.h"

#include "base/memory.h"
#include "trace/embedded_checkpoint.h"
#include "trace/series.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH_BYTES = 2 << 20
};

/* Some consecutive draws of the journal, on their way into the file. */
struct batch {
    struct netcdf *file;
    const struct record_layout *layout;
    size_t first, count;
    double *records, *values; /* as the journal has them, and as one dataset does */
};

/* The part of the records that one dataset holds. */
struct selection {
    size_t offset, size; /* within a record */
    size_t rungs;        /* 1 for rung 0 alone */
    size_t stride;       /* it takes the draws whose numbers are multiples of this */
    double (*convert)(double value);
};

/* Copies one ladder's part of the batch to `out`, and returns the end of it. */
static double *select_ladder(const struct batch *batch, struct selection selection, size_t ladder,
                             double *out)
{
    const struct record_layout *layout = batch->layout;
    const size_t brief = layout->statistics + layout->small_size, full = brief + layout->large_size;
    const double *records = batch->records;
    for (size_t draw = batch->first; draw < batch->first + batch->count; draw++) {
        const size_t hot = draw % layout->thinning == 0 ? full : brief;
        const size_t ladder_size = full + (layout->rungs - 1) * hot;
        const double *from = records + ladder * ladder_size + selection.offset;
        records += layout->ladders * ladder_size;
        if (draw % selection.stride != 0)
            continue;
        for (size_t rung = 0; rung < selection.rungs; rung++) {
            for (size_t i = 0; i < selection.size; i++)
                *out++ = selection.convert ? selection.convert(from[i]) : from[i];
            from += rung == 0 ? full : hot;
        }
    }
    return out;
}

static size_t multiples_below(size_t limit, size_t stride)
{
    return (limit + stride - 1) / stride;
}

static void write_selection(const struct batch *batch, const char *group, const char *name,
                            struct selection selection)
{
    double *end = batch->values;
    for (size_t ladder = 0; ladder < batch->layout->ladders; ladder++)
        end = select_ladder(batch, selection, ladder, end);
    const size_t start = multiples_below(batch->first, selection.stride);
    const size_t count = multiples_below(batch->first + batch->count, selection.stride) - start;
    netcdf_write_slab(batch->file, batch->file->id, path_format("%s/%s", group, name).text,
                      (struct slab){{0, start}, {batch->layout->ladders, count}}, batch->values,
                      (size_t)(end - batch->values));
}

static void write_draw_numbers(const struct batch *batch, const char *axis, size_t stride)
{
    const size_t start = multiples_below(batch->first, stride);
    const size_t count = multiples_below(batch->first + batch->count, stride) - start;
    for (size_t i = 0; i < count; i++)
        batch->values[i] = (double)((start + i) * stride);
    netcdf_write_slab(batch->file, batch->file->id, axis, (struct slab){{start}, {count}},
                      batch->values, count);
}

static void write_series(const struct batch *batch, const char *group, const struct series *series,
                         size_t rungs)
{
    write_draw_numbers(batch, path_format("%s/draw", group).text, 1);
    for (; series->name; series++)
        if (series->source < batch->layout->statistics)
            write_selection(batch, group, series->name,
                            (struct selection){series->source, 1, rungs, 1, series->convert});
}

static void write_batch(const struct batch *batch)
{
    const struct record_layout *layout = batch->layout;
    write_series(batch, "sample_stats", cold_series, 1);
    write_series(batch, "tempering", rung_series, layout->rungs);
    write_draw_numbers(batch, "posterior/draw", 1);
    write_draw_numbers(batch, "tempered/draw", 1);
    if (layout->large_size > 0)
        write_draw_numbers(batch, "tempered/thinned_draw", layout->thinning);
    for (size_t i = 0; i < layout->variable_count; i++) {
        const struct stored_variable *variable = &layout->variables[i];
        struct selection selection = {record_layout_variable_offset(layout, i), variable->size, 1,
                                      1, NULL};
        write_selection(batch, "posterior", variable->name, selection);
        selection.rungs = layout->rungs;
        selection.stride = is_large_size(variable->size) ? layout->thinning : 1;
        write_selection(batch, "tempered", variable->name, selection);
    }
}

static enum status copy_journal(struct netcdf *file, const char *path,
                                const struct checkpoint *checkpoint, struct error *error)
{
    const struct record_layout *layout = &checkpoint->layout;
    const size_t draws = checkpoint_draws(checkpoint), slots = layout->ladders * layout->rungs;
    const size_t most = record_layout_batch(layout, BATCH_BYTES),
                 room = record_layout_span(layout, 0, most, slots);
    struct batch batch = {
        file, layout, checkpoint->base_draws, 0, doubles_allocate(room), doubles_allocate(room)};
    enum status status = batch.records && batch.values ? STATUS_OK : OUT_OF_MEMORY(error);
    const int journal = open(path, O_RDONLY | O_CLOEXEC);
    if (journal < 0 && batch.first < draws)
        status = CANNOT(error, "read", path);
    uint32_t checksum = 0;
    for (; status == STATUS_OK && !file->failed && batch.first < draws;
         batch.first += batch.count) {
        batch.count = draws - batch.first < most ? draws - batch.first : most;
        const size_t size =
            record_layout_span(layout, batch.first, batch.count, slots) * sizeof(double);
        if (disk_read(journal, batch.records, size)) {
            checksum = disk_checksum(checksum, batch.records, size);
            write_batch(&batch);
        } else {
            status = CANNOT(error, "read", path);
        }
    }
    if (status == STATUS_OK && !file->failed && checksum != checkpoint->journal.checksum)
        status = FAILED(error, "%s is damaged: its checksum does not match", path);
    if (journal >= 0)
        close(journal);
    free(batch.records);
    free(batch.values);
    return status;
}

/* What can change from one part of a run to the next. */
static void write_history(struct netcdf *file, const struct checkpoint *checkpoint)
{
    struct path paths = {""};
    for (int simd = 0; simd < SIMD_PATH_COUNT; simd++)
        if (checkpoint->vector_paths >> simd & 1)
            paths = path_format("%s%s%s", simd_name(simd), paths.text[0] ? "," : "", paths.text);
    netcdf_set_integer(file->id, ".", "format_version", OUTPUT_FORMAT_VERSION);
    netcdf_set_text(file->id, ".", "program_version", MMHMC_VERSION);
    netcdf_set_text(file->id, ".", "config", checkpoint->config);
    netcdf_set_integer(file->id, ".", "mpi_size", checkpoint->ranks);
    netcdf_set_text(file->id, ".", "vector_path", paths.text);
    netcdf_set_integer(file->id, ".", "draws_requested", checkpoint->draws_requested);
    netcdf_set_real(file->id, "sample_stats", "sampling_time", checkpoint->sampling_time);
    netcdf_set_real(file->id, "sample_stats", "warmup_time", checkpoint->warmup_time);
    netcdf_set_real(file->id, "sample_stats", "sampling_cpu_time", checkpoint->sampling_cpu_time);
    netcdf_set_real(file->id, "sample_stats", "checkpoint_time", checkpoint->saving_time);
}

static enum status copy_base(const char *base, uint32_t expected, int file, const char *name,
                             struct error *error)
{
    const int source = open(base, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return CANNOT(error, "read", base);
    uint32_t checksum = 0;
    enum status status = STATUS_OK;
    if (!disk_stream(source, SIZE_MAX, file, &checksum))
        status = CANNOT(error, "write", name);
    else if (checksum != expected)
        status = FAILED(error, "%s is damaged: its checksum does not match", base);
    close(source);
    return status;
}

enum status assemble(const struct folder *folder, const struct checkpoint *checkpoint, int file,
                     const char *path, const char *name, struct error *error)
{
    enum status status = copy_base(folder_file(folder, FOLDER_BASE).text, checkpoint->base_checksum,
                                   file, name, error);
    if (close(file) != 0 && status == STATUS_OK)
        status = CANNOT(error, "write", name);
    TRY(status);

    struct netcdf output;
    netcdf_open(&output, path, NETCDF_UPDATE);
    write_history(&output, checkpoint);
    embedded_checkpoint_write(&output, checkpoint);
    status = copy_journal(&output, folder_file(folder, FOLDER_JOURNAL).text, checkpoint, error);
    struct error cause;
    if (netcdf_close(&output, &cause) != STATUS_OK && status == STATUS_OK)
        status = FAILED(error, "cannot write %s: %s", name, cause.message);
    return status;
}

void assemble_forgo_exit_handler(void)
{
    H5dont_atexit();
}
