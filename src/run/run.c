/* Everything that comes before the first draw. Nothing on disk changes until every rank has
 * accepted the config and the data. */
#include "run/run.h"

#include "base/clock.h"
#include "run/fingerprint.h"
#include "run/notes.h"
#include "run/sampling.h"
#include "trace/recovery.h"

#include <stdlib.h>

/* The ranks of a job whose launcher was killed take about a second to notice. */
#define LOCK_PATIENCE_SECONDS 3.0

/* Rank 0 takes the lock, and looks at what is there. */
static enum status claim_output(struct job *job, enum saved_run *where, struct text *warnings,
                                struct error *error)
{
    const struct run_request *request = job->request;
    const struct folder *folder = &job->store->folder;
    TRY(store_open(job->store, request->output,
                   request->mode == RUN_NEW ? 0 : LOCK_PATIENCE_SECONDS, warnings, error));
    if (request->mode == RUN_RESUME)
        return store_load(job->store, &job->checkpoint, where, warnings, error);
    if (request->mode == RUN_NEW && folder_has_run(folder))
        return BAD_INPUT(error,
                         "%s holds an unfinished run; --resume continues it, and --force "
                         "starts afresh",
                         folder->path.text);
    if (request->mode == RUN_NEW && path_exists(folder->output.text))
        return BAD_INPUT(error,
                         "%s exists; --resume continues or extends a run, and --force "
                         "overwrites it",
                         request->output);
    return STATUS_OK;
}

static enum status find_saved_run(struct job *job, enum saved_run *where, struct error *error)
{
    struct text warnings = {0};
    const enum status status = job->store ? claim_output(job, where, &warnings, error) : STATUS_OK;
    notes_warn(job, &warnings);
    TRY(cluster_agree(job->cluster, status, error));
    cluster_broadcast(job->cluster, where, sizeof *where);
    if (*where != SAVED_NOWHERE)
        return share_checkpoint(job->cluster, &job->checkpoint, 1, error);
    job->checkpoint.first_ranks = cluster_size(job->cluster);
    return STATUS_OK;
}

/* A stale copy of a file on one node would give a wrong posterior that nothing else shows. */
static enum status require_same_as_rank_0(struct job *job, struct error *error)
{
    const uint32_t own = fingerprint_checksum(&job->checkpoint);
    uint32_t first = own;
    cluster_broadcast(job->cluster, &first, sizeof first);
    const enum status status =
        own == first ? STATUS_OK
                     : BAD_INPUT(error, "the config or the data is not the same as on rank 0");
    return cluster_agree_naming_rank(job->cluster, status, error);
}

static enum status read_plan(struct job *job, bool is_resumed, struct error *error)
{
    const struct run_request *request = job->request;
    struct checkpoint *checkpoint = &job->checkpoint;
    TRY(plan_create(&job->plan, request->config, request->type, checkpoint->first_ranks,
                    is_resumed ? &checkpoint->layout : NULL, error));
    if (is_resumed && fingerprint_require(checkpoint, request->config, &job->plan.model,
                                          &job->plan.warnings, error) != STATUS_OK) {
        error_prefix(error, "cannot resume %s", request->output);
        return STATUS_BAD_INPUT;
    }
    checkpoint->ranks = cluster_size(job->cluster);
    return fingerprint_record(checkpoint, request->config, &job->plan.model, error);
}

/* On rank 0. Sets the draws to aim for, unless the output needs no more. An automatic run keeps the
 * goal that its last review set, so that an interruption changes nothing. */
static enum status choose_goal(struct job *job, enum saved_run where, bool *is_finished,
                               struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    const struct stopping_rule *rule = &job->plan.rule;
    const size_t draws = checkpoint_draws(checkpoint), most = checkpoint_most_draws(checkpoint);
    const size_t former = checkpoint->draws_requested;
    size_t goal = stopping_rule_first_goal(rule, most);
    const bool is_under_way = checkpoint->is_automatic && checkpoint_is_warm(checkpoint) &&
                              (where == SAVED_IN_FOLDER || draws < former);
    if (rule->is_automatic && is_under_way) {
        goal = former < rule->max_draws ? former : rule->max_draws;
    } else if (rule->is_automatic && where == SAVED_IN_OUTPUT && draws == most) {
        const char *output = job->store->folder.output.text;
        TRY(stopping_rule_review(rule, output, output, &job->ruling, error));
        goal = job->ruling.goal;
    }
    *is_finished = where == SAVED_IN_OUTPUT && draws >= goal;
    checkpoint->draws_requested = goal > most ? goal : most;
    return STATUS_OK;
}

/* Collective. */
static enum status agree_on_goal(struct job *job, enum saved_run where, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    bool *is_finished = &job->outcome->was_finished;
    TRY(cluster_agree(job->cluster,
                      job->store ? choose_goal(job, where, is_finished, error) : STATUS_OK, error));
    cluster_broadcast(job->cluster, is_finished, sizeof *is_finished);
    cluster_broadcast(job->cluster, &checkpoint->draws_requested,
                      sizeof checkpoint->draws_requested);
    checkpoint->is_automatic = job->plan.rule.is_automatic;
    return STATUS_OK;
}

/* Collective. */
static enum status write_base(struct job *job, struct error *error)
{
    const struct plan *plan = &job->plan;
    struct checkpoint *checkpoint = &job->checkpoint;
    /* An automatic run may end soon, and its last chunks should not be mostly empty. */
    const size_t expected = plan->rule.is_automatic ? plan->rule.draws / 4 + 1 : plan->rule.draws;
    const struct base_file base = {&plan->model, &plan->settings, job->ensemble,
                                   &checkpoint->layout, expected};
    TRY(cluster_agree(
        job->cluster,
        job->store ? store_write_base(job->store, checkpoint, &base, error) : STATUS_OK, error));
    cluster_broadcast(job->cluster, &checkpoint->base_checksum, sizeof checkpoint->base_checksum);
    return STATUS_OK;
}

/* The number of rungs is known for certain only once warm-up is over. */
static enum status renew_layout(struct job *job, struct error *error)
{
    record_layout_free(&job->checkpoint.layout);
    return record_layout_create(&job->checkpoint.layout, &job->plan.model,
                                job->plan.settings.ladders, ensemble_rungs(job->ensemble),
                                job->plan.thinning, error);
}

static bool is_warm(const struct ensemble *ensemble)
{
    return ensemble_scans(ensemble) >= ensemble_warmup(ensemble);
}

/* Collective. At the start of a job in warm-up, and at the end of either. */
static enum status save_warmup(struct job *job, struct error *error)
{
    TRY(cluster_agree(job->cluster, renew_layout(job, error), error));
    if (is_warm(job->ensemble))
        TRY(write_base(job, error));
    return job_save(job, error);
}

static enum status add_first_part(struct checkpoint *checkpoint, size_t ladders,
                                  struct error *error)
{
    checkpoint->parts = calloc(1, sizeof *checkpoint->parts);
    if (!checkpoint->parts)
        return OUT_OF_MEMORY(error);
    checkpoint->parts->ladders = ladders;
    checkpoint->part_count = 1;
    checkpoint->warmup = SIZE_MAX; /* until the ensemble says */
    return STATUS_OK;
}

/* Collective. All ranks share one ensemble, and its last checkpoint is the anchor. */
static enum status warm_up(struct job *job, enum saved_run where, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    const bool is_new = where == SAVED_NOWHERE;
    TRY(ensemble_create(&job->ensemble, &job->plan.model, &job->plan.settings, job->cluster,
                        is_new ? NULL : &checkpoint->parts->state, error));
    job->part_count = 1;
    enum status status =
        is_new ? add_first_part(checkpoint, job->plan.settings.ladders, error) : STATUS_OK;
    if (status == STATUS_OK && job->store)
        status = store_begin(job->store, checkpoint, where, error);
    TRY(cluster_agree(job->cluster, status, error));
    job->wall_mark = clock_wall();
    TRY(save_warmup(job, error));
    if (!is_warm(job->ensemble)) {
        job_report(job, false, true);
        TRY(job_scan(job, 0, error));
        TRY(save_warmup(job, error));
    }
    if (!is_warm(job->ensemble))
        return notes_stop(job, 0, error);
    notes_end_warmup(job);
    return STATUS_OK;
}

/* Collective. A base with no draws can be made again from the anchor. */
static enum status rewrite_base(struct job *job, struct error *error)
{
    struct checkpoint anchor = {0};
    const struct checkpoint *checkpoint = &job->checkpoint;
    const bool is_whole = checkpoint->parts->ladders == checkpoint->layout.ladders;
    enum status status = STATUS_OK;
    if (!is_whole && job->store)
        status = recover_anchor(&job->store->folder, checkpoint, &anchor, error);
    status = cluster_agree(job->cluster, status, error);
    if (status == STATUS_OK && !is_whole)
        status = share_checkpoint(job->cluster, &anchor, 1, error);
    if (status == STATUS_OK)
        status =
            ensemble_create(&job->ensemble, &job->plan.model, &job->plan.settings, job->cluster,
                            &(is_whole ? checkpoint : &anchor)->parts->state, error);
    checkpoint_free(&anchor);
    return status == STATUS_OK ? write_base(job, error) : status;
}

/* Collective. Readies the folder of a run whose warm-up is over, and saves this job's settings. */
static enum status reopen(struct job *job, enum saved_run where, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    struct store *store = job->store;
    bool has_base = true;
    enum status status = store ? store_begin(store, checkpoint, where, error) : STATUS_OK;
    if (status == STATUS_OK && store && where == SAVED_IN_FOLDER)
        status = store_check_base(store, checkpoint, &has_base, error);
    TRY(cluster_agree(job->cluster, status, error));
    cluster_broadcast(job->cluster, &has_base, sizeof has_base);
    if (!has_base)
        TRY(rewrite_base(job, error));
    if (store && has_shared_journal(checkpoint))
        status = store_upgrade(store, checkpoint, error);
    if (status == STATUS_OK && store)
        status = store_save(store, checkpoint, error);
    TRY(cluster_agree(job->cluster, status, error));
    return share_checkpoint(job->cluster, checkpoint, 1, error);
}

static enum status execute(struct job *job, struct error *error)
{
    enum saved_run where = SAVED_NOWHERE;
    TRY(find_saved_run(job, &where, error));
    TRY(cluster_agree_naming_rank(job->cluster, read_plan(job, where != SAVED_NOWHERE, error),
                                  error));
    TRY(require_same_as_rank_0(job, error));
    TRY(agree_on_goal(job, where, error));
    if (job->outcome->was_finished) {
        notes_leave_finished(job);
        return cluster_agree(job->cluster, job->store ? store_tidy(job->store, error) : STATUS_OK,
                             error);
    }
    TRY(fingerprint_record_kernels(&job->checkpoint, job->plan.model.simd, job->cluster, error));
    notes_announce(job, where != SAVED_NOWHERE);
    const bool was_warm = checkpoint_is_warm(&job->checkpoint);
    TRY(was_warm ? reopen(job, where, error) : warm_up(job, where, error));
    return sampling_execute(job, was_warm, error);
}

enum status run_execute(const struct run_request *request, struct cluster *cluster,
                        struct run_outcome *outcome, struct error *error)
{
    struct store store;
    struct job job = {.request = request,
                      .cluster = cluster,
                      .outcome = outcome,
                      .store = cluster_rank(cluster) == 0 ? &store : NULL};
    *outcome = (struct run_outcome){0};
    const enum status status = execute(&job, error);
    if (!outcome->failed_alone) /* leaving a team is collective */
        team_free(&job.team);
    if (job.store)
        store_close(job.store);
    recorder_free(&job.recorder);
    checkpoint_free(&job.checkpoint);
    ensemble_free(job.ensemble);
    plan_free(&job.plan);
    return status;
}
