/* The bytes are the magic line, the format version, the fields in the order of transfer_checkpoint,
 * and a CRC-32 of all before it. The first two and the last keep their places in every version.
 * Numbers are little-endian; a string or a list follows its length. */
#include "trace/checkpoint.h"

#include "base/memory.h"
#include "trace/disk.h"

#include <stdlib.h>

_Static_assert(sizeof(size_t) == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "checkpoints and journals are written as this kind of machine holds them");

static const char magic[16] = "mmhmc checkpoint";

/* One description of the format serves to read it from bytes, to write it to a file, and, with no
 * file, to size it. */
struct codec {
    struct bytes bytes;
    FILE *file;
    size_t position;
    uint32_t checksum; /* of what was written */
    bool is_reading, failed;
};

static void transfer(struct codec *codec, void *value, size_t size)
{
    codec->failed |= codec->is_reading && size > codec->bytes.size - codec->position;
    if (codec->failed || !value)
        return;
    if (codec->is_reading) {
        memcpy(value, codec->bytes.data + codec->position, size);
    } else if (codec->file) {
        codec->checksum = disk_checksum(codec->checksum, value, size);
        codec->failed = fwrite(value, 1, size, codec->file) < size;
    }
    codec->position += size;
}

#define TRANSFER(codec, field) transfer(codec, &(field), sizeof(field))

/* Transfers the length of a list. A reader gets zeroed room for the items and one more. */
static void *transfer_list(struct codec *codec, void *items, size_t *count, size_t size)
{
    TRANSFER(codec, *count);
    if (!codec->is_reading)
        return items;
    items = codec->failed || *count > codec->bytes.size ? NULL : memory_allocate(*count + 1, size);
    if (!items) {
        codec->failed = true;
        *count = 0;
    }
    return items;
}

static void transfer_string(struct codec *codec, char **string)
{
    size_t length = *string ? strlen(*string) : 0;
    *string = transfer_list(codec, *string, &length, 1);
    transfer(codec, *string, length);
}

static void transfer_settings(struct codec *codec, struct checkpoint *checkpoint)
{
    transfer_string(codec, &checkpoint->config);
    checkpoint->settings = transfer_list(codec, checkpoint->settings, &checkpoint->setting_count,
                                         sizeof *checkpoint->settings);
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        transfer_string(codec, &checkpoint->settings[i].key);
        transfer_string(codec, &checkpoint->settings[i].value);
        transfer_string(codec, &checkpoint->settings[i].contents);
    }
    TRANSFER(codec, checkpoint->data_checksum);
}

static void transfer_layout(struct codec *codec, struct record_layout *layout)
{
    TRANSFER(codec, layout->ladders);
    TRANSFER(codec, layout->rungs);
    TRANSFER(codec, layout->thinning.tempered);
    layout->variables =
        transfer_list(codec, layout->variables, &layout->variable_count, sizeof *layout->variables);
    for (size_t i = 0; i < layout->variable_count; i++) {
        transfer_string(codec, &layout->variables[i].name);
        TRANSFER(codec, layout->variables[i].size);
    }
}

static void transfer_archive(struct codec *codec, struct archive *archive)
{
    archive->entries =
        transfer_list(codec, archive->entries, &archive->count, sizeof *archive->entries);
    for (size_t i = 0; i < archive->count; i++) {
        struct archive_entry *entry = &archive->entries[i];
        transfer_string(codec, &entry->name);
        entry->values = transfer_list(codec, entry->values, &entry->length, sizeof(double));
        transfer(codec, entry->values, entry->length * sizeof(double));
    }
}

static void transfer_seal(struct codec *codec, struct seal *seal)
{
    TRANSFER(codec, seal->size);
    TRANSFER(codec, seal->checksum);
}

static void transfer_part(struct codec *codec, struct checkpoint_part *part)
{
    TRANSFER(codec, part->first_ladder);
    TRANSFER(codec, part->ladders);
    TRANSFER(codec, part->scans);
    TRANSFER(codec, part->cpu_time);
    transfer_seal(codec, &part->journal);
    transfer_archive(codec, &part->state);
}

/* The last fields, which only a run with rare variables has. */
static void transfer_rarity(struct codec *codec, struct record_layout *layout)
{
    if (codec->is_reading ? codec->position == codec->bytes.size : layout->thinning.rare <= 1)
        return;
    TRANSFER(codec, layout->thinning.rare);
    for (size_t i = 0; i < layout->variable_count; i++) {
        uint8_t is_rare = layout->variables[i].is_rare;
        TRANSFER(codec, is_rare);
        if (codec->is_reading)
            layout->variables[i].is_rare = is_rare;
    }
}

static void transfer_checkpoint(struct codec *codec, struct checkpoint *checkpoint)
{
    TRANSFER(codec, checkpoint->warmup);
    TRANSFER(codec, checkpoint->uncounted_scans);
    TRANSFER(codec, checkpoint->draws_requested);
    uint8_t is_automatic = checkpoint->is_automatic;
    TRANSFER(codec, is_automatic);
    checkpoint->is_automatic = is_automatic;
    TRANSFER(codec, checkpoint->first_ranks);
    TRANSFER(codec, checkpoint->ranks);
    TRANSFER(codec, checkpoint->vector_paths);
    transfer_string(codec, &checkpoint->blas_kernels);
    TRANSFER(codec, checkpoint->warmup_time);
    TRANSFER(codec, checkpoint->sampling_time);
    TRANSFER(codec, checkpoint->saving_time);
    transfer_settings(codec, checkpoint);
    transfer_layout(codec, &checkpoint->layout);
    TRANSFER(codec, checkpoint->layout.statistics);
    TRANSFER(codec, checkpoint->base_draws);
    TRANSFER(codec, checkpoint->base_checksum);
    checkpoint->parts =
        transfer_list(codec, checkpoint->parts, &checkpoint->part_count, sizeof *checkpoint->parts);
    for (size_t i = 0; i < checkpoint->part_count; i++)
        transfer_part(codec, &checkpoint->parts[i]);
    transfer_rarity(codec, &checkpoint->layout);
}

static void read_format_1(struct codec *codec, struct checkpoint *checkpoint)
{
    struct checkpoint_part *part = checkpoint->parts = calloc(1, sizeof *part);
    codec->failed |= !part;
    if (!part)
        return;
    checkpoint->part_count = 1;
    TRANSFER(codec, part->scans);
    TRANSFER(codec, checkpoint->warmup);
    TRANSFER(codec, checkpoint->draws_requested);
    TRANSFER(codec, checkpoint->first_ranks);
    TRANSFER(codec, checkpoint->ranks);
    TRANSFER(codec, checkpoint->vector_paths);
    TRANSFER(codec, checkpoint->warmup_time);
    TRANSFER(codec, checkpoint->sampling_time);
    TRANSFER(codec, part->cpu_time);
    TRANSFER(codec, checkpoint->saving_time);
    transfer_settings(codec, checkpoint);
    transfer_layout(codec, &checkpoint->layout);
    TRANSFER(codec, checkpoint->base_draws);
    TRANSFER(codec, checkpoint->base_checksum);
    transfer_seal(codec, &part->journal);
    transfer_archive(codec, &part->state);
    checkpoint->layout.statistics = STATISTIC_MODE;
    part->ladders = checkpoint->layout.ladders;
    for (size_t i = 0; !codec->failed && i < part->state.count; i++) {
        char **name = &part->state.entries[i].name;
        if (strcmp(*name, "run.probe") != 0)
            continue;
        free(*name);
        *name = strdup(CHECKPOINT_PROBE);
        codec->failed = !*name;
    }
}

static bool fits_together(const struct checkpoint *checkpoint)
{
    const struct record_layout *layout = &checkpoint->layout;
    bool fits = layout->rungs && layout->thinning.tempered && layout->thinning.rare &&
                layout->thinning.tempered % layout->thinning.rare == 0 &&
                layout->statistics >= STATISTIC_MODE && layout->statistics <= STATISTIC_COUNT &&
                checkpoint->part_count > 0 &&
                checkpoint->base_draws <= checkpoint_draws(checkpoint);
    for (size_t i = 0; fits && i < checkpoint->part_count; i++) {
        const struct checkpoint_part *part = &checkpoint->parts[i];
        fits = part->first_ladder < layout->ladders && part->ladders > 0 &&
               part->ladders <= layout->ladders - part->first_ladder &&
               (i == 0 || part->first_ladder == part[-1].first_ladder + part[-1].ladders);
    }
    return fits;
}

static struct codec write_whole(struct checkpoint checkpoint, FILE *file)
{
    struct codec codec = {.file = file};
    uint32_t version = OUTPUT_FORMAT_VERSION;
    transfer(&codec, (void *)magic, sizeof magic);
    TRANSFER(&codec, version);
    transfer_checkpoint(&codec, &checkpoint);
    uint32_t checksum = codec.checksum;
    TRANSFER(&codec, checksum);
    return codec;
}

bool checkpoint_write(const struct checkpoint *checkpoint, FILE *file)
{
    const bool failed = write_whole(*checkpoint, file).failed;
    return fclose(file) == 0 && !failed;
}

/* A stream in memory ends with a zero byte of its own. */
enum status checkpoint_encode(const struct checkpoint *checkpoint, struct bytes *bytes,
                              struct error *error)
{
    const size_t size = write_whole(*checkpoint, NULL).position;
    *bytes = (struct bytes){malloc(size + 1), size};
    FILE *file = bytes->data ? fmemopen(bytes->data, size + 1, "w") : NULL;
    return file && checkpoint_write(checkpoint, file) ? STATUS_OK : OUT_OF_MEMORY(error);
}

enum status format_require_known(size_t version, struct error *error)
{
    if (version <= OUTPUT_FORMAT_VERSION)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "has format version %zu, but mmhmc %s knows only up to %d; use a newer mmhmc",
                     version, MMHMC_VERSION, OUTPUT_FORMAT_VERSION);
}

enum status checkpoint_decode(struct checkpoint *checkpoint, struct bytes bytes,
                              struct error *error)
{
    *checkpoint = (struct checkpoint){0};
    uint32_t version = 0, checksum = 0;
    if (bytes.size < sizeof magic + sizeof version + sizeof checksum)
        return FAILED(error, "is damaged: it is too short to have a checksum");
    bytes.size -= sizeof checksum;
    memcpy(&checksum, bytes.data + bytes.size, sizeof checksum);
    if (checksum != disk_checksum(0, bytes.data, bytes.size) ||
        memcmp(bytes.data, magic, sizeof magic) != 0)
        return FAILED(error, "is damaged: its checksum does not match");

    struct codec codec = {.bytes = bytes, .position = sizeof magic, .is_reading = true};
    TRANSFER(&codec, version);
    TRY(format_require_known(version, error));
    checkpoint->layout.thinning.rare = 1;
    if (version == 1)
        read_format_1(&codec, checkpoint);
    else
        transfer_checkpoint(&codec, checkpoint);
    if (codec.failed || codec.position != bytes.size || !fits_together(checkpoint))
        return FAILED(error, "is damaged: its fields do not fit together");
    record_layout_measure(&checkpoint->layout);
    return STATUS_OK;
}

void checkpoint_free_settings(struct checkpoint *checkpoint)
{
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        free(checkpoint->settings[i].key);
        free(checkpoint->settings[i].value);
        free(checkpoint->settings[i].contents);
    }
    free(checkpoint->settings);
    free(checkpoint->config);
    checkpoint->settings = NULL;
    checkpoint->setting_count = 0;
    checkpoint->config = NULL;
}

void checkpoint_free_parts(struct checkpoint *checkpoint)
{
    for (size_t i = 0; i < checkpoint->part_count; i++)
        archive_free(&checkpoint->parts[i].state);
    free(checkpoint->parts);
    checkpoint->parts = NULL;
    checkpoint->part_count = 0;
}

void checkpoint_free(struct checkpoint *checkpoint)
{
    checkpoint_free_settings(checkpoint);
    checkpoint_free_parts(checkpoint);
    record_layout_free(&checkpoint->layout);
    free(checkpoint->blas_kernels);
    *checkpoint = (struct checkpoint){0};
}

size_t checkpoint_scans(const struct checkpoint *checkpoint)
{
    size_t least = 0;
    for (size_t i = 0; i < checkpoint->part_count; i++)
        if (i == 0 || checkpoint->parts[i].scans < least)
            least = checkpoint->parts[i].scans;
    return least;
}

bool checkpoint_is_warm(const struct checkpoint *checkpoint)
{
    return checkpoint->part_count > 0 && checkpoint_scans(checkpoint) >= checkpoint->warmup;
}

size_t checkpoint_draws(const struct checkpoint *checkpoint)
{
    return checkpoint_is_warm(checkpoint) ? checkpoint_scans(checkpoint) - checkpoint->warmup : 0;
}

size_t checkpoint_most_draws(const struct checkpoint *checkpoint)
{
    size_t most = checkpoint->warmup;
    for (size_t i = 0; i < checkpoint->part_count; i++)
        if (checkpoint->parts[i].scans > most)
            most = checkpoint->parts[i].scans;
    return most - checkpoint->warmup;
}

const struct checkpoint_part *checkpoint_find(const struct checkpoint *checkpoint, size_t ladder)
{
    for (size_t i = 0; i < checkpoint->part_count; i++) {
        const struct checkpoint_part *part = &checkpoint->parts[i];
        if (ladder >= part->first_ladder && ladder < part->first_ladder + part->ladders)
            return part;
    }
    return NULL;
}

enum status checkpoint_take_parts(struct checkpoint *checkpoint, struct checkpoint *other,
                                  struct error *error)
{
    struct checkpoint_part *parts =
        reallocarray(checkpoint->parts, checkpoint->part_count + other->part_count, sizeof *parts);
    if (!parts)
        return OUT_OF_MEMORY(error);
    memcpy(parts + checkpoint->part_count, other->parts, other->part_count * sizeof *parts);
    checkpoint->parts = parts;
    checkpoint->part_count += other->part_count;
    other->part_count = 0;
    return STATUS_OK;
}
