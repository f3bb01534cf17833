#include "search/ledger.h"

#include "base/memory.h"
#include "base/vector.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH_OF(type) (sizeof(type) / sizeof(double))
#define FIELD(type, member)                                                                        \
    {                                                                                              \
#member, offsetof(struct type, member) / sizeof(double), .width = 1                        \
    }

static size_t draws_length(const struct ledger *ledger)
{
    return KEPT_DRAWS * ledger->plan.model->space.size;
}

static size_t sample_length(const struct ledger *ledger)
{
    return KEPT_DRAWS + ledger->tuning_length + draws_length(ledger);
}

static struct sample sample_at(const struct ledger *ledger, double *values, bool has_draws)
{
    double *tuning = values + KEPT_DRAWS;
    return (struct sample){values, (struct tuning *)tuning,
                           has_draws ? tuning + ledger->tuning_length : NULL};
}

static size_t searcher_width(const struct ledger *ledger)
{
    return LENGTH_OF(struct searcher_head) + sample_length(ledger) + ledger->plan.model->space.size;
}

/* A mode's row is its head, statistics, means, part and sample. So the draws come last. */
static size_t mode_sample_offset(const struct ledger *ledger)
{
    return LENGTH_OF(struct mode_head) + ledger->statistics_size +
           model_value_count(ledger->plan.model) + ledger->part_size;
}

static size_t common_mode_width(const struct ledger *ledger)
{
    return mode_sample_offset(ledger) + KEPT_DRAWS + ledger->tuning_length;
}

static size_t mode_width(const struct ledger *ledger)
{
    return common_mode_width(ledger) + (ledger->is_whole ? draws_length(ledger) : 0);
}

double ledger_greatest_bytes(const struct search_plan *plan)
{
    const struct space *space = &plan->model->space;
    const struct ledger ledger = {*plan, .tuning_length = tuning_length(plan->sampler, space),
                                  .is_whole = true};
    const size_t modes = plan->most_starts < MOST_MODES ? plan->most_starts : MOST_MODES;
    return sizeof(double) * (double)(plan->searchers * searcher_width(&ledger) +
                                     modes * mode_width(&ledger) + plan->most_starts * space->size);
}

enum status ledger_create(struct ledger *ledger, const struct search_plan *plan, size_t first,
                          size_t end, struct error *error)
{
    const struct model *model = plan->model;
    *ledger = (struct ledger){.plan = *plan,
                              .tuning_length = tuning_length(plan->sampler, &model->space),
                              .is_whole = first == 0 && end > 0,
                              .first_searcher = first};
    if (plan->purpose == SEARCH_WEIGH) {
        ledger->family = mode_family_of(model);
        ledger->reference = reference_family_of(model);
        ledger->statistics_size = ledger->reference->size(model);
        ledger->part_size = ledger->family ? ledger->family->size(model) : 0;
    }
    const size_t searchers = ledger->is_whole ? plan->searchers : end - first;
    ledger->searchers = doubles_allocate(searchers * searcher_width(ledger));
    ledger->modes = doubles_allocate(0);
    ledger->ends = calloc(ledger->is_whole ? MOST_STARTS * model->space.size : 1, sizeof(double));
    ledger->reference_parameters = doubles_allocate(ledger->statistics_size);
    ledger->broad_part = doubles_allocate(ledger->part_size);
    ledger->work = doubles_allocate(mixture_work_size(model));
    return ledger->searchers && ledger->modes && ledger->ends && ledger->reference_parameters &&
                   ledger->broad_part && ledger->work
               ? STATUS_OK
               : OUT_OF_MEMORY(error);
}

void ledger_free(struct ledger *ledger)
{
    free(ledger->searchers);
    free(ledger->modes);
    free(ledger->ends);
    free(ledger->reference_parameters);
    free(ledger->broad_part);
    free(ledger->work);
    *ledger = (struct ledger){0};
}

double *ledger_end(const struct ledger *ledger, size_t start)
{
    return ledger->ends + start * ledger->plan.model->space.size;
}

struct searcher ledger_searcher(const struct ledger *ledger, size_t index)
{
    double *head = ledger->searchers + (index - ledger->first_searcher) * searcher_width(ledger);
    double *sample = head + LENGTH_OF(struct searcher_head);
    return (struct searcher){(struct searcher_head *)head, sample_at(ledger, sample, true),
                             sample + sample_length(ledger)};
}

struct found_mode ledger_mode(const struct ledger *ledger, size_t index)
{
    double *head = ledger->modes + index * mode_width(ledger);
    double *statistics = head + LENGTH_OF(struct mode_head);
    double *means = statistics + ledger->statistics_size;
    const struct sample sample =
        sample_at(ledger, head + mode_sample_offset(ledger), ledger->is_whole);
    return (struct found_mode){(struct mode_head *)head, sample, statistics, means,
                               means + model_value_count(ledger->plan.model)};
}

struct rows ledger_mode_rows(const struct ledger *ledger)
{
    return (struct rows){ledger->modes, ledger_mode_count(ledger), mode_width(ledger)};
}

enum status ledger_set_mode_count(struct ledger *ledger, size_t count, struct error *error)
{
    const size_t former = ledger_mode_count(ledger), width = mode_width(ledger);
    if (count > former) {
        double *modes = reallocarray(ledger->modes, count * width, sizeof(double));
        if (!modes)
            return OUT_OF_MEMORY(error);
        vector_clear((count - former) * width, modes + former * width);
        ledger->modes = modes;
    }
    ledger->head.mode_count = (double)count;
    return STATUS_OK;
}

void ledger_swap_modes(struct ledger *ledger, size_t a, size_t b)
{
    const size_t width = mode_width(ledger);
    vector_swap(width, ledger->modes + a * width, ledger->modes + b * width);
    for (struct start_entry *s = ledger->starts; s < ledger->starts + MOST_STARTS; s++)
        if (s->mode == (double)a || s->mode == (double)b)
            s->mode = (double)(a + b) - s->mode;
}

void ledger_copy_sample(const struct ledger *ledger, struct sample from, struct sample to)
{
    vector_copy(sample_length(ledger), from.values, to.values);
}

void ledger_collect_searchers(struct ledger *ledger, struct cluster *cluster, const size_t *first)
{
    cluster_collect(cluster, ledger->searchers, searcher_width(ledger), first);
}

enum status ledger_broadcast(struct ledger *ledger, struct cluster *cluster, const size_t *first,
                             struct error *error)
{
    struct ledger_head head = ledger->head;
    cluster_broadcast(cluster, &head, sizeof head);
    TRY(cluster_agree(cluster, ledger_set_mode_count(ledger, (size_t)head.mode_count, error),
                      error));
    ledger->head = head;
    cluster_broadcast(cluster, ledger->starts, sizeof ledger->starts);
    cluster_broadcast(cluster, ledger->reference_parameters,
                      ledger->statistics_size * sizeof(double));
    cluster_broadcast(cluster, ledger->broad_part, ledger->part_size * sizeof(double));
    for (size_t k = 0; k < ledger_mode_count(ledger); k++)
        cluster_broadcast(cluster, ledger_mode(ledger, k).head,
                          common_mode_width(ledger) * sizeof(double));
    cluster_deal(cluster, ledger->searchers, searcher_width(ledger), first);
    return STATUS_OK;
}

/* Saves the columns if `to` is set, and else loads them. */
struct transfer {
    struct archive *to;
    const struct archive *from;
    bool is_warm;
    struct error *error;
};

static enum status transfer_columns(struct transfer transfer, const char *prefix, struct rows rows,
                                    const struct column *columns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char name[96];
        struct column column = columns[i];
        snprintf(name, sizeof name, "common/%s/%s", prefix, column.name);
        column.name = name;
        TRY(transfer.to ? column_save(column, rows, transfer.to, transfer.error)
                        : column_load(column, rows, transfer.from, transfer.error));
    }
    return STATUS_OK;
}

static enum status transfer_sample(const struct ledger *ledger, struct transfer transfer,
                                   const char *prefix, struct rows rows, size_t offset)
{
    const struct space *space = &ledger->plan.model->space;
    const struct column columns[] = {
        {"values", offset, .width = KEPT_DRAWS},
        {"draws", offset + KEPT_DRAWS + ledger->tuning_length, .width = draws_length(ledger)}};
    TRY(transfer_columns(transfer, prefix, rows, columns, COUNT_OF(columns)));
    struct column column;
    for (size_t i = 0; (column = tuning_column(ledger->plan.sampler, space, i)).name; i++) {
        column.offset += offset + KEPT_DRAWS;
        TRY(transfer_columns(transfer, prefix, rows, &column, 1));
    }
    return STATUS_OK;
}

static enum status transfer_head(const struct ledger *ledger, struct transfer transfer,
                                 struct ledger_head *head)
{
    static const struct column fields[] = {
        FIELD(ledger_head, stage),      FIELD(ledger_head, is_at_hot_end),
        FIELD(ledger_head, sweeps),     FIELD(ledger_head, leg_sweeps),
        FIELD(ledger_head, launched),   FIELD(ledger_head, goal),
        FIELD(ledger_head, mode_count), FIELD(ledger_head, subject),
        FIELD(ledger_head, fits),       FIELD(ledger_head, shoulders),
        FIELD(ledger_head, hot_modes),  FIELD(ledger_head, is_saturated),
        FIELD(ledger_head, has_parts),  FIELD(ledger_head, reference_barrier),
    };
    static const struct column of_start[] = {
        FIELD(start_entry, origin), FIELD(start_entry, angle), FIELD(start_entry, potential),
        FIELD(start_entry, stray_tries), FIELD(start_entry, mode)};
    const struct column reference = {"reference", .width = ledger->statistics_size};
    const struct column broad = {"broad_part", .width = ledger->part_size};
    TRY(transfer_columns(transfer, "search", (struct rows){(double *)head, 1, 0}, fields,
                         COUNT_OF(fields)));
    TRY(transfer_columns(transfer, "search", (struct rows){ledger->reference_parameters, 1, 0},
                         &reference, 1));
    TRY(transfer_columns(transfer, "search", (struct rows){ledger->broad_part, 1, 0}, &broad, 1));
    const struct rows starts = {(double *)ledger->starts, MOST_STARTS,
                                LENGTH_OF(struct start_entry)};
    return transfer_columns(transfer, "start", starts, of_start, COUNT_OF(of_start));
}

static enum status transfer_modes(const struct ledger *ledger, struct transfer transfer)
{
    const size_t statistics = LENGTH_OF(struct mode_head), sample = mode_sample_offset(ledger);
    const struct column columns[] = {
        FIELD(mode_head, found),
        FIELD(mode_head, first_start),
        FIELD(mode_head, potential),
        FIELD(mode_head, score),
        FIELD(mode_head, progress),
        FIELD(mode_head, refits),
        FIELD(mode_head, is_shoulder),
        FIELD(mode_head, cold_term),
        FIELD(mode_head, cold_spread),
        FIELD(mode_head, usual_density),
        FIELD(mode_head, density_spread),
        FIELD(mode_head, log_mass),
        FIELD(mode_head, mass_variance),
        FIELD(mode_head, weighings),
        FIELD(mode_head, barrier),
        FIELD(mode_head, share),
        FIELD(mode_head, greatest_share),
        FIELD(mode_head, weight),
        FIELD(mode_head, held),
        {"statistics", statistics, .width = ledger->statistics_size},
        {"means", statistics + ledger->statistics_size,
         .width = model_value_count(ledger->plan.model)},
    };
    struct rows rows = ledger_mode_rows(ledger);
    TRY(transfer_columns(transfer, "mode", rows, columns, COUNT_OF(columns)));
    if (!transfer.is_warm && ledger->is_whole) {
        const struct column end = {"end", .width = ledger->plan.model->space.size};
        const struct rows ends = {ledger->ends, (size_t)ledger->head.launched, end.width};
        TRY(transfer_columns(transfer, "start", ends, &end, 1));
        TRY(transfer_sample(ledger, transfer, "mode", rows, sample));
    }
    /* The modes with a weight come first. */
    while (transfer.is_warm && rows.count && ledger_mode(ledger, rows.count - 1).head->weight == 0)
        rows.count--;
    const struct column part = {"part", sample - ledger->part_size, .width = ledger->part_size};
    return transfer_columns(transfer, "mode", rows, &part, 1);
}

static enum status transfer_searchers(const struct ledger *ledger, struct transfer transfer)
{
    if (transfer.is_warm || !ledger->is_whole || ledger->head.stage == STAGE_DONE)
        return STATUS_OK;
    const size_t width = searcher_width(ledger), size = ledger->plan.model->space.size;
    const struct column columns[] = {
        FIELD(searcher_head, is_active),
        FIELD(searcher_head, start),
        FIELD(searcher_head, legs),
        FIELD(searcher_head, beta),
        FIELD(searcher_head, kinetic_energy),
        FIELD(searcher_head, last_potential),
        {"position", width - size, .width = size},
    };
    const struct rows rows = {ledger->searchers, ledger->plan.searchers, width};
    TRY(transfer_columns(transfer, "searcher", rows, columns, COUNT_OF(columns)));
    return transfer_sample(ledger, transfer, "searcher", rows, LENGTH_OF(struct searcher_head));
}

enum status ledger_save(const struct ledger *ledger, bool is_warm, struct archive *saved,
                        struct error *error)
{
    const struct transfer transfer = {.to = saved, .is_warm = is_warm, .error = error};
    struct ledger_head head = ledger->head;
    TRY(transfer_head(ledger, transfer, &head));
    TRY(transfer_modes(ledger, transfer));
    return transfer_searchers(ledger, transfer);
}

bool ledger_is_saved(const struct archive *saved)
{
    return archive_has(saved, "common/search/stage");
}

bool ledger_array_is_of_chains(const char *name)
{
    return strncmp(name, "common/searcher/", strlen("common/searcher/")) == 0 ||
           strcmp(name, "common/mode/draws") == 0 || strcmp(name, "common/start/end") == 0;
}

enum status ledger_load(struct ledger *ledger, bool is_warm, const struct archive *saved,
                        struct error *error)
{
    const struct transfer transfer = {.from = saved, .is_warm = is_warm, .error = error};
    struct ledger_head head;
    TRY(transfer_head(ledger, transfer, &head));
    if (!(head.mode_count >= 0 && head.mode_count <= MOST_MODES && head.launched >= 0 &&
          head.launched <= MOST_STARTS))
        return BAD_INPUT(error, "the checkpoint claims %g modes from %g starts", head.mode_count,
                         head.launched);
    TRY(ledger_set_mode_count(ledger, (size_t)head.mode_count, error));
    ledger->head = head;
    TRY(transfer_modes(ledger, transfer));
    return transfer_searchers(ledger, transfer);
}
