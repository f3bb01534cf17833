#include "tempering/ensemble.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/adaptation.h"
#include "tempering/partition.h"
#include "tempering/rungs.h"
#include "tempering/saved_state.h"
#include "tempering/warmup.h"

#include <math.h>
#include <stdlib.h>

/* What a rung costs in a scan beyond its steps, in steps: with its swap and its record. */
#define SCAN_OVERHEAD 3

struct ensemble {
    const struct model *model;
    const struct ensemble_settings *settings;
    struct cluster *cluster;
    const struct reference_family *family; /* NULL on the power path */
    struct schedule schedule;
    size_t scans;
    size_t first_ladder, ladders; /* those of the run that it holds */

    struct slot_table table;
    size_t *first; /* each rank's first slot */
    struct rungs rungs;
    struct sampler sampler;
    double *statistics;
};

static bool is_exploring(const struct ensemble *self)
{
    return self->scans < self->schedule.exploration;
}

static size_t first_held(const struct ensemble *self)
{
    return self->first[cluster_rank(self->cluster)];
}

static struct row held_row(const struct ensemble *self, size_t index)
{
    return slot_table_row(&self->table, first_held(self) + index);
}

static struct target target_of(const struct ensemble *self, size_t slot)
{
    if (is_exploring(self))
        return (struct target){.model = self->model, .beta = 1};
    return (struct target){self->model, slot_table_row(&self->table, slot).head->beta, self->family,
                           slot_table_reference(&self->table, slot / self->table.rungs)};
}

static double mean_steps(const struct ensemble *self, size_t slot)
{
    const struct target target = target_of(self, slot);
    return target_has_exact_draws(&target) ? 0 : slot_table_row(&self->table, slot).tuning->steps;
}

/* Takes this rank's share of the slots, with neither states nor fields yet. */
static enum status take_slots(struct ensemble *self, struct error *error)
{
    const struct slot_table *table = &self->table;
    const size_t slots = table->ladders * table->rungs;
    double *costs = doubles_allocate(slots);
    if (!costs)
        return OUT_OF_MEMORY(error);
    for (size_t slot = 0; slot < slots; slot++)
        costs[slot] = mean_steps(self, slot) + SCAN_OVERHEAD;
    partition_slots(slots, costs, cluster_size(self->cluster), self->first);
    free(costs);

    const size_t first = first_held(self), end = self->first[cluster_rank(self->cluster) + 1];
    rungs_free(&self->rungs);
    TRY(rungs_create(&self->rungs, end - first, self->model, error));
    for (size_t slot = first; slot < end; slot++) {
        struct rung *rung = &self->rungs.items[slot - first];
        rung->chain.ladder = self->first_ladder + slot / table->rungs;
        rung->chain.rung = slot % table->rungs;
        rung->chain.is_tempered = table->rungs > 1;
        rung->chain.target = target_of(self, slot);
        rung->chain.tuning = slot_table_row(table, slot).tuning;
        rung->colder_beta = slot % table->rungs ? slot_table_row(table, slot - 1).head->beta : NAN;
        rung->hotter_beta =
            (slot + 1) % table->rungs ? slot_table_row(table, slot + 1).head->beta : NAN;
    }
    return STATUS_OK;
}

/* Brings this rank's share of a whole table to life. */
static enum status take_up_table(struct ensemble *self, bool aligns_fields, struct error *error)
{
    TRY(take_slots(self, error));
    for (size_t i = 0; i < self->rungs.count; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        const struct row row = held_row(self, i);
        chain->state->replica = row.head->replica;
        chain->state->kinetic_energy = row.head->kinetic_energy;
        chain->state->swap_level = row.head->swap_level;
        vector_copy(self->model->space.size, row.q, chain->state->values);
        state_evaluate(chain->state, self->model);
        self->rungs.items[i].tempered_term = target_tempered_term(&chain->target, chain->state);
        TRY(chain_make_field(&self->sampler, chain, error));
        TRY(aligns_fields ? chain_align_field(&self->sampler, chain, error)
                          : field_set_turn(&chain->field, chain->tuning->turn, error));
    }
    return STATUS_OK;
}

/* Collective. Makes the table whole and current on every rank. */
static void share_table(struct ensemble *self)
{
    for (size_t i = 0; i < self->rungs.count; i++) {
        const struct state *state = self->rungs.items[i].chain.state;
        const struct row row = held_row(self, i);
        row.head->replica = state->replica;
        row.head->kinetic_energy = state->kinetic_energy;
        row.head->swap_level = state->swap_level;
        vector_copy(self->model->space.size, state->values, row.q);
    }
    cluster_share(self->cluster, self->table.values, self->table.width, self->first);
}

static enum status create_table(struct ensemble *self, size_t rungs, struct error *error)
{
    const size_t size = self->family ? self->family->size(self->model) : 0;
    self->statistics = doubles_allocate(size);
    self->first = memory_allocate(cluster_size(self->cluster) + 1, sizeof *self->first);
    if (!self->statistics || !self->first)
        return OUT_OF_MEMORY(error);
    TRY(sampler_create(&self->sampler, &self->settings->sampler, self->model, self->settings->seed,
                       error));
    return slot_table_create(&self->table, &self->settings->sampler, &self->model->space,
                             self->ladders, rungs, size, error);
}

static enum status begin(struct ensemble *self, struct error *error)
{
    const struct ensemble_settings *settings = self->settings;
    TRY(create_table(self, settings->rungs, error));
    warmup_lay_out(&self->table, settings, self->model);
    TRY(take_slots(self, error));
    for (size_t i = 0; i < self->rungs.count; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        struct random random =
            random_stream(settings->seed, RANDOM_START, chain->ladder, chain->rung, 0);
        /* Explorers that all set out from the model's own start would all find the same mode. */
        struct start start = settings->start;
        start.is_random |= is_exploring(self) && chain->rung % 2;
        TRY(start_draw(&start, self->model, &random, chain->state->values, error));
        state_evaluate(chain->state, self->model);
        chain->state->replica = (double)chain->rung;
        adaptation_begin(&self->sampler, chain);
        TRY(chain_make_field(&self->sampler, chain, error));
        TRY(chain_align_field(&self->sampler, chain, error));
    }
    return STATUS_OK;
}

static enum status resume(struct ensemble *self, const struct archive *saved, struct error *error)
{
    const double *scans, *rungs;
    TRY(archive_get(saved, "scans", 1, &scans, error));
    TRY(archive_get(saved, "rungs", 1, &rungs, error));
    if (!(*rungs >= 1 && *rungs <= MAX_RUNGS && *scans >= 0))
        return BAD_INPUT(error, "the checkpoint claims %g rungs after %g scans", *rungs, *scans);
    self->scans = (size_t)*scans;
    if (archive_has(saved, LADDER_RANGE)) {
        const double *range;
        TRY(archive_get(saved, LADDER_RANGE, 2, &range, error));
        if (!(range[0] >= 0 && range[1] >= 1 && range[0] + range[1] <= (double)self->ladders))
            return BAD_INPUT(error, "the checkpoint claims %g ladders from %g", range[1], range[0]);
        self->first_ladder = (size_t)range[0];
        self->ladders = (size_t)range[1];
    }
    TRY(create_table(self, (size_t)*rungs, error));
    TRY(slot_table_load(&self->table, saved, error));
    return take_up_table(self, false, error);
}

enum status ensemble_create(struct ensemble **ensemble, const struct model *model,
                            const struct ensemble_settings *settings, struct cluster *cluster,
                            const struct archive *saved, struct error *error)
{
    struct ensemble *self = *ensemble = malloc(sizeof *self);
    if (!self)
        return cluster_agree(cluster, OUT_OF_MEMORY(error), error);
    *self = (struct ensemble){
        .model = model,
        .settings = settings,
        .ladders = settings->ladders,
        .cluster = cluster,
        .family = settings->path == PATH_REFERENCE ? reference_family_of(model) : NULL,
        .schedule = schedule_make(settings),
    };
    TRY(cluster_agree(cluster, saved ? resume(self, saved, error) : begin(self, error), error));
    if (!saved)
        share_table(self);
    return STATUS_OK;
}

void ensemble_free(struct ensemble *ensemble)
{
    if (!ensemble)
        return;
    rungs_free(&ensemble->rungs);
    sampler_free(&ensemble->sampler);
    slot_table_free(&ensemble->table);
    free(ensemble->first);
    free(ensemble->statistics);
    free(ensemble);
}

static double potential_of(const struct ensemble *self, const struct state *state)
{
    const struct target posterior = {.model = self->model, .beta = 1};
    const double potential = target_potential(&posterior, state->values, state->log_likelihood);
    return isnan(potential) ? INFINITY : potential;
}

static void observe(struct ensemble *self, struct rung *rung, struct row row)
{
    struct chain *chain = &rung->chain;
    if (!target_has_exact_draws(&chain->target))
        adaptation_observe(&self->sampler, chain, self->scans, &rung->transition);
    row.head->term_sum +=
        is_exploring(self) ? potential_of(self, chain->state) : rung->tempered_term;
    if (!isnan(rung->swap_probability)) {
        row.head->rejection_sum += 1 - rung->swap_probability;
        row.head->swaps_tried++;
    }
    if (self->family && chain->target.beta == 1) {
        self->family->statistics(self->model, chain->state->values, self->statistics);
        vector_add(self->table.reference_size, row.statistics, 1, self->statistics);
    }
}

static enum status end_window(struct ensemble *self, const struct window *window,
                              struct error *error)
{
    for (size_t i = 0; i < self->rungs.count && window->tasks & TUNE_METRICS; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        if (target_has_exact_draws(&chain->target))
            continue;
        if (window->tasks & CHOOSE_LENGTHS)
            TRY(adaptation_run_trials(&self->sampler, chain, self->scans, window->length,
                                      window->tasks & CHOOSE_FIELDS, error));
        adaptation_end_window(&self->sampler, chain, window->length);
    }
    share_table(self);
    TRY(warmup_revise(&self->table, window, self->settings, self->model, error));
    TRY(take_up_table(self, true, error));
    if (self->scans == self->settings->warmup)
        share_table(self);
    return STATUS_OK;
}

enum status ensemble_scan(struct ensemble *ensemble, struct error *error)
{
    struct rungs *rungs = &ensemble->rungs;
    rungs_scan(rungs, &ensemble->sampler, ensemble->cluster, ensemble->scans,
               !is_exploring(ensemble));
    const bool is_warming_up = ensemble->scans < ensemble->settings->warmup;
    for (size_t i = 0; is_warming_up && i < rungs->count; i++)
        observe(ensemble, &rungs->items[i], held_row(ensemble, i));
    ensemble->scans++;
    const struct window *window =
        is_warming_up ? schedule_find(&ensemble->schedule, ensemble->scans) : NULL;
    return window ? end_window(ensemble, window, error) : STATUS_OK;
}

enum status ensemble_save(struct ensemble *ensemble, struct archive *saved, struct error *error)
{
    share_table(ensemble);
    const double counts[] = {(double)ensemble->scans, (double)ensemble->table.rungs,
                             (double)ensemble->first_ladder, (double)ensemble->ladders};
    TRY(archive_put(saved, "scans", 1, counts, error));
    TRY(archive_put(saved, "rungs", 1, counts + 1, error));
    if (ensemble->ladders < ensemble->settings->ladders)
        TRY(archive_put(saved, LADDER_RANGE, 2, counts + 2, error));
    return slot_table_save(&ensemble->table, saved, error);
}

size_t ensemble_scans(const struct ensemble *ensemble)
{
    return ensemble->scans;
}

size_t ensemble_warmup(const struct ensemble *ensemble)
{
    return ensemble->settings->warmup;
}

const char *ensemble_activity(struct ensemble *ensemble)
{
    return is_exploring(ensemble) ? "searching for modes" : "tuning";
}

size_t ensemble_rungs(const struct ensemble *ensemble)
{
    return ensemble->table.rungs;
}

const size_t *ensemble_first_slots(const struct ensemble *ensemble)
{
    return ensemble->first;
}

struct scan_record ensemble_record(const struct ensemble *ensemble, size_t slot)
{
    const struct rung *rung = &ensemble->rungs.items[slot - first_held(ensemble)];
    const struct state *state = rung->chain.state;
    return (struct scan_record){
        .transition = rung->transition,
        .q = state->values,
        .potential = potential_of(ensemble, state),
        .tempered_term = rung->tempered_term,
        .replica = (size_t)state->replica,
        .mode = -1,
        .swap_probability = rung->swap_probability,
        .swapped = rung->swapped,
    };
}

struct rung_description ensemble_describe(const struct ensemble *ensemble, size_t slot)
{
    const struct sampler_settings *settings = &ensemble->settings->sampler;
    const struct row row = slot_table_row(&ensemble->table, slot);
    const double strength = settings->strength;
    return (struct rung_description){
        .beta = row.head->beta,
        .step_size = row.tuning->step_size,
        .steps = settings->is_nuts ? NAN : mean_steps(ensemble, slot),
        .strength = isnan(strength) ? row.tuning->turn / row.tuning->step_size : strength,
        .tuning = row.tuning,
    };
}

const double *ensemble_reference(const struct ensemble *ensemble, size_t ladder, size_t *size)
{
    *size = ensemble->table.reference_size;
    return slot_table_reference(&ensemble->table, ladder);
}

const char *ensemble_evidence_obstacle(const struct ensemble *ensemble)
{
    const struct slot_table *table = &ensemble->table;
    if (ensemble->model->prior == PRIOR_IMPROPER)
        return "the prior is improper, so the evidence is not defined";
    if (table->rungs == 1)
        return "the run has one temperature; set tempering.temperatures to auto";
    if (slot_table_row(table, table->rungs - 1).head->beta > 0)
        return "the ladder does not end in a normalised distribution; end tempering.betas with 0";
    if (ensemble->family && ensemble->model->prior != PRIOR_NORMALISED)
        return "the prior's normalising constant is not known; set tempering.path to power";
    return NULL;
}
