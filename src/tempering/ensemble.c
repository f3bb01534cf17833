#include "tempering/ensemble.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/adaptation.h"
#include "search/weighing.h"
#include "tempering/course.h"
#include "tempering/saved_state.h"
#include "tempering/seeding.h"
#include "tempering/warmup.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define IN_COURSE(member)                                                                          \
    {                                                                                              \
        "common/warmup/" #member, offsetof(struct warmup_course, member) / sizeof(double), 1, true \
    }

static const struct column course_columns[] = {IN_COURSE(path), IN_COURSE(start), IN_COURSE(length),
                                               IN_COURSE(extensions), IN_COURSE(reopenings)};

static bool is_warm(const struct ensemble *self)
{
    return (double)self->scans >= self->course.start + self->course.length;
}

static enum status allocate(struct ensemble *self, bool may_search, struct error *error)
{
    struct search_plan plan = seeding_plan(self->settings, self->model);
    if (!may_search)
        plan.searchers = 0;
    self->first = memory_allocate(cluster_size(self->cluster) + 1, sizeof *self->first);
    self->hot_ends = memory_allocate(self->ladders, sizeof *self->hot_ends);
    if (!self->first || !self->hot_ends)
        return OUT_OF_MEMORY(error);
    TRY(search_create(&self->search, &plan, self->cluster, error));
    return sampler_create(&self->sampler, &self->settings->sampler, self->model,
                          self->settings->seed, error);
}

static enum status start_chains(struct ensemble *self, struct error *error)
{
    const struct ensemble_settings *settings = self->settings;
    TRY(slots_renew_table(self, settings->rungs, error));
    warmup_lay_out(&self->table, settings, self->model, path_of(self));
    TRY(slots_take(self, error));
    for (size_t i = 0; i < self->rungs.count; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        struct random random =
            random_stream(settings->seed, RANDOM_START, chain->ladder, chain->rung, 0);
        TRY(start_draw(&settings->start, self->model, &random, chain->state->values, error));
        state_evaluate(chain->state, self->model);
        chain->state->replica = (double)chain->rung;
        adaptation_begin(&self->sampler, chain);
        TRY(chain_make_field(&self->sampler, chain, error));
        TRY(chain_align_field(&self->sampler, chain, error));
    }
    return STATUS_OK;
}

static enum status begin(struct ensemble *self, struct error *error)
{
    TRY(cluster_agree(self->cluster, allocate(self, true, error), error));
    TRY(course_begin(self, error));
    TRY(cluster_agree(self->cluster, start_chains(self, error), error));
    slots_share(self);
    return STATUS_OK;
}

static enum status read_counts(struct ensemble *self, const struct archive *saved, size_t *rungs,
                               struct error *error)
{
    const double *scans, *count, *range;
    TRY(archive_get(saved, "scans", 1, &scans, error));
    TRY(archive_get(saved, "rungs", 1, &count, error));
    if (!(*count >= 1 && *count <= MAX_RUNGS && *scans >= 0))
        return BAD_INPUT(error, "the checkpoint claims %g rungs after %g scans", *count, *scans);
    self->scans = (size_t)*scans;
    *rungs = (size_t)*count;
    if (!archive_has(saved, LADDER_RANGE))
        return STATUS_OK;
    TRY(archive_get(saved, LADDER_RANGE, 2, &range, error));
    if (!(range[0] >= 0 && range[1] >= 1 && range[0] + range[1] <= (double)self->ladders))
        return BAD_INPUT(error, "the checkpoint claims %g ladders from %g", range[1], range[0]);
    self->first_ladder = (size_t)range[0];
    self->ladders = (size_t)range[1];
    return STATUS_OK;
}

/* Format 1 has neither a course nor a search, and its path `auto` is `reference`. */
static enum status load(struct ensemble *self, const struct archive *saved, struct error *error)
{
    size_t rungs = 0;
    TRY(read_counts(self, saved, &rungs, error));
    self->course.length = (double)self->settings->warmup;
    if (path_of(self) == PATH_AUTO)
        self->course.path = PATH_REFERENCE;
    for (size_t i = 0; i < COUNT_OF(course_columns); i++)
        TRY(column_load(course_columns[i], (struct rows){(double *)&self->course, 1, 0}, saved,
                        error));
    TRY(allocate(self, !is_warm(self), error));
    self->schedule =
        schedule_make(self->settings, (size_t)self->course.start, (size_t)self->course.length);
    TRY(slots_renew_table(self, rungs, error));
    TRY(slot_table_load(&self->table, saved, error));
    if (!ledger_is_saved(saved))
        slot_table_clear_sums(&self->table);
    return STATUS_OK;
}

/* A run of format 1 that had not yet fitted its reference searches afresh. */
static enum status resume(struct ensemble *self, const struct archive *saved, struct error *error)
{
    TRY(cluster_agree(self->cluster, load(self, saved, error), error));
    const size_t size = self->table.reference_size;
    if (ledger_is_saved(saved))
        TRY(search_load(&self->search, is_warm(self), saved, error));
    else if (!is_warm(self) && size > 0 &&
             vector_dot(size, self->table.references, self->table.references) == 0)
        TRY(course_begin(self, error));
    return cluster_agree(self->cluster, slots_take_up(self, false, error), error);
}

enum status ensemble_create(struct ensemble **ensemble, const struct model *model,
                            const struct ensemble_settings *settings, struct cluster *cluster,
                            const struct archive *saved, struct error *error)
{
    struct ensemble *self = *ensemble = malloc(sizeof *self);
    if (!self)
        return cluster_agree(cluster, OUT_OF_MEMORY(error), error);
    *self = (struct ensemble){.model = model,
                              .settings = settings,
                              .cluster = cluster,
                              .ladders = settings->ladders,
                              .course.path = settings->path};
    return saved ? resume(self, saved, error) : begin(self, error);
}

void ensemble_free(struct ensemble *ensemble)
{
    if (!ensemble)
        return;
    rungs_free(&ensemble->rungs);
    sampler_free(&ensemble->sampler);
    search_free(&ensemble->search);
    slot_table_free(&ensemble->table);
    free(ensemble->first);
    free(ensemble->hot_ends);
    free(ensemble);
}

enum status ensemble_scan(struct ensemble *ensemble, struct error *error)
{
    if (search_is_running(&ensemble->search))
        return course_search(ensemble, error);
    rungs_scan(&ensemble->rungs, &ensemble->sampler, ensemble->cluster, ensemble->scans);
    return course_learn(ensemble, error);
}

enum status ensemble_save(struct ensemble *ensemble, struct archive *saved, struct error *error)
{
    slots_share(ensemble);
    TRY(search_save(&ensemble->search, is_warm(ensemble), saved, error));
    const double counts[] = {(double)ensemble->scans, (double)ensemble->table.rungs,
                             (double)ensemble->first_ladder, (double)ensemble->ladders};
    TRY(archive_put(saved, "scans", 1, counts, error));
    TRY(archive_put(saved, "rungs", 1, counts + 1, error));
    if (ensemble->ladders < ensemble->settings->ladders)
        TRY(archive_put(saved, LADDER_RANGE, 2, counts + 2, error));
    for (size_t i = 0; i < COUNT_OF(course_columns); i++)
        TRY(column_save(course_columns[i], (struct rows){(double *)&ensemble->course, 1, 0}, saved,
                        error));
    return slot_table_save(&ensemble->table, saved, error);
}

size_t ensemble_scans(const struct ensemble *ensemble)
{
    return ensemble->scans;
}

size_t ensemble_warmup(const struct ensemble *ensemble)
{
    return is_warm(ensemble) ? (size_t)(ensemble->course.start + ensemble->course.length)
                             : ensemble->settings->warmup;
}

const char *ensemble_activity(struct ensemble *ensemble)
{
    const struct warmup_course *course = &ensemble->course;
    if (search_is_running(&ensemble->search))
        search_describe(&ensemble->search, ensemble->activity, sizeof ensemble->activity);
    else
        snprintf(ensemble->activity, sizeof ensemble->activity, "%s",
                 course->extensions > 0 ? "waiting for the chains to settle" : "tuning");
    return ensemble->activity;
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
    const size_t first = ensemble->first[cluster_rank(ensemble->cluster)];
    const struct rung *rung = &ensemble->rungs.items[slot - first];
    const struct state *state = rung->chain.state;
    return (struct scan_record){
        .transition = rung->transition,
        .q = state->values,
        .potential = posterior_potential(ensemble, state),
        .tempered_term = rung->tempered_term,
        .replica = (size_t)state->replica,
        .mode = is_warm(ensemble) ? weighing_classify(&ensemble->search.ledger, state->values) : -1,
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
        .steps = settings->is_nuts ? NAN : slot_steps(ensemble, slot),
        .strength = isnan(strength) ? row.tuning->turn / row.tuning->step_size : strength,
        .tuning = row.tuning,
    };
}

enum path_kind ensemble_path(const struct ensemble *ensemble)
{
    return path_of(ensemble);
}

const struct ledger *ensemble_search(const struct ensemble *ensemble)
{
    return &ensemble->search.ledger;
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
    if (path_of(ensemble) != PATH_POWER && ensemble->model->prior != PRIOR_NORMALISED)
        return "the prior's normalising constant is not known; set tempering.path to power";
    return NULL;
}
