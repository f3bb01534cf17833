#include "trace/assemble.h"

#include "base/memory.h"
#include "trace/columns.h"
#include "trace/embedded_checkpoint.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BATCH_BYTES = 1 << 20
};

/* What can change from one job of a run to the next. */
static void write_history(struct netcdf *file, const struct checkpoint *checkpoint)
{
    struct path paths = {""};
    for (int simd = 0; simd < SIMD_PATH_COUNT; simd++)
        if (checkpoint->vector_paths >> simd & 1)
            paths = path_format("%s%s%s", simd_name(simd), paths.text[0] ? "," : "", paths.text);
    double cpu_time = 0;
    for (size_t i = 0; i < checkpoint->part_count; i++)
        cpu_time += checkpoint->parts[i].cpu_time;
    netcdf_set_integer(file->id, ".", "format_version", OUTPUT_FORMAT_VERSION);
    netcdf_set_text(file->id, ".", "program_version", MMHMC_VERSION);
    netcdf_set_text(file->id, ".", "config", checkpoint->config);
    netcdf_set_integer(file->id, ".", "mpi_size", checkpoint->ranks);
    netcdf_set_text(file->id, ".", "vector_path", paths.text);
    if (checkpoint->blas_kernels && *checkpoint->blas_kernels)
        netcdf_set_text(file->id, ".", "blas_kernel", checkpoint->blas_kernels);
    netcdf_set_integer(file->id, ".", "draws_requested", checkpoint->draws_requested);
    netcdf_set_real(file->id, "sample_stats", "sampling_time", checkpoint->sampling_time);
    netcdf_set_real(file->id, "sample_stats", "warmup_time", checkpoint->warmup_time);
    netcdf_set_real(file->id, "sample_stats", "sampling_cpu_time", cpu_time);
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

static enum status close_output(const struct assembly *assembly, struct netcdf *output,
                                enum status status, struct error *error)
{
    struct error cause;
    if (netcdf_close(output, &cause) != STATUS_OK && status == STATUS_OK)
        return FAILED(error, "cannot write %s: %s", assembly->name, cause.message);
    return status;
}

enum status assemble_begin(const struct assembly *assembly, int file, bool *has_places,
                           struct error *error)
{
    const struct checkpoint *checkpoint = assembly->checkpoint;
    enum status status = copy_base(folder_file(assembly->folder, FOLDER_BASE).text,
                                   checkpoint->base_checksum, file, assembly->name, error);
    if (close(file) != 0 && status == STATUS_OK)
        status = CANNOT(error, "write", assembly->name);
    TRY(status);

    struct netcdf output;
    netcdf_open(&output, assembly->path, NETCDF_UPDATE);
    write_history(&output, checkpoint);
    status = embedded_checkpoint_write(&output, assembly->folder, checkpoint, error);
    struct columns columns;
    columns_open(&columns, &output, &checkpoint->layout, -1);
    *has_places = columns_lengthen(&columns, checkpoint->base_draws, checkpoint_draws(checkpoint));
    columns_close(&columns);
    return close_output(assembly, &output, status, error);
}

/* Reads the whole of a part's journal for the sake of its checksum, also where it is ahead. */
static enum status copy_batches(struct columns *columns, const struct checkpoint *checkpoint,
                                const struct checkpoint_part *part, struct batch *batch,
                                const char *path, struct error *error)
{
    const int journal = open(path, O_RDONLY | O_CLOEXEC);
    if (journal < 0)
        return CANNOT(error, "read", path);
    const struct record_layout *layout = &checkpoint->layout;
    const size_t wanted = checkpoint_draws(checkpoint), held = part->scans - checkpoint->warmup;
    const size_t most = record_layout_batch(layout, part->ladders, BATCH_BYTES);
    uint32_t checksum = 0;
    enum status status = STATUS_OK;
    for (; status == STATUS_OK && !columns->file->failed && batch->first < held;
         batch->first += batch->count) {
        const size_t left = (batch->first < wanted ? wanted : held) - batch->first;
        batch->count = left < most ? left : most;
        const size_t size = sizeof(double) * record_layout_span(layout, batch->first, batch->count,
                                                                part->ladders * layout->rungs);
        if (!disk_read(journal, batch->records, size))
            status = CANNOT(error, "read", path);
        else if (batch->first < wanted)
            columns_write(columns, batch);
        checksum = disk_checksum(checksum, batch->records, size);
    }
    close(journal);
    if (status == STATUS_OK && !columns->file->failed && checksum != part->journal.checksum)
        return FAILED(error, "%s is damaged: its checksum does not match", path);
    return status;
}

static enum status copy_journal(struct columns *columns, const struct assembly *assembly,
                                const struct checkpoint_part *part, struct error *error)
{
    if (part->journal.size == 0)
        return STATUS_OK;
    const struct checkpoint *checkpoint = assembly->checkpoint;
    const struct record_layout *layout = &checkpoint->layout;
    const size_t room =
        record_layout_span(layout, 0, record_layout_batch(layout, part->ladders, BATCH_BYTES),
                           part->ladders * layout->rungs);
    struct batch batch = {
        .first_ladder = part->first_ladder,
        .ladders = part->ladders,
        .first = checkpoint->base_draws,
        .records = malloc(room * sizeof(double)),
        .values = malloc(room * sizeof(double)),
    };
    const struct path path = folder_journal(assembly->folder, part->first_ladder);
    const enum status status =
        batch.records && batch.values
            ? copy_batches(columns, checkpoint, part, &batch, path.text, error)
            : OUT_OF_MEMORY(error);
    free(batch.records);
    free(batch.values);
    return status;
}

enum status assemble_fill(const struct assembly *assembly, bool is_shared, struct error *error)
{
    const struct checkpoint *checkpoint = assembly->checkpoint;
    const int shared = is_shared ? open(assembly->path, O_WRONLY | O_CLOEXEC) : -1;
    if (is_shared && shared < 0)
        return CANNOT(error, "write", assembly->name);
    struct netcdf output;
    netcdf_open(&output, assembly->path, is_shared ? NETCDF_READ : NETCDF_UPDATE);
    struct columns columns;
    columns_open(&columns, &output, &checkpoint->layout, shared);
    enum status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < checkpoint->part_count; i++)
        status = copy_journal(&columns, assembly, &checkpoint->parts[i], error);
    columns_close(&columns);
    if (is_shared && !disk_sync(shared))
        netcdf_fail(&output, strerror(errno));
    if (is_shared && close(shared) != 0)
        netcdf_fail(&output, strerror(errno));
    return close_output(assembly, &output, status, error);
}

void assemble_forgo_exit_handler(void)
{
    H5dont_atexit();
}
