/* Everything that comes before the first scan. Nothing on disk changes until the config, the data
 * and the saved state have all been accepted by every rank. */
#include "run/run.h"

#include "run/fingerprint.h"
#include "run/job.h"
#include "run/notes.h"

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

/* Gives rank 0's checkpoint to the others. */
static enum status share_checkpoint(struct job *job, struct error *error)
{
    struct bytes bytes = {0};
    enum status status =
        job->store ? checkpoint_encode(&job->checkpoint, &bytes, error) : STATUS_OK;
    cluster_broadcast(job->cluster, &bytes.size, sizeof bytes.size);
    if (!job->store) {
        bytes.data = malloc(bytes.size);
        status = bytes.data ? STATUS_OK : OUT_OF_MEMORY(error);
    }
    status = cluster_agree(job->cluster, status, error);
    if (status == STATUS_OK) {
        cluster_broadcast(job->cluster, bytes.data, bytes.size);
        if (!job->store)
            status = checkpoint_decode(&job->checkpoint, bytes, error);
        status = cluster_agree(job->cluster, status, error);
    }
    free(bytes.data);
    return status;
}

static enum status find_saved_run(struct job *job, enum saved_run *where, struct error *error)
{
    struct text warnings = {0};
    const enum status status = job->store ? claim_output(job, where, &warnings, error) : STATUS_OK;
    notes_warn(job, &warnings);
    TRY(cluster_agree(job->cluster, status, error));
    cluster_broadcast(job->cluster, where, sizeof *where);
    if (*where != SAVED_NOWHERE)
        return share_checkpoint(job, error);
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
    TRY(plan_create(&job->plan, request->config, request->type, checkpoint->first_ranks, error));
    if (is_resumed && fingerprint_require(checkpoint, request->config, &job->plan.model,
                                          &job->plan.warnings, error) != STATUS_OK) {
        error_prefix(error, "cannot resume %s", request->output);
        return STATUS_BAD_INPUT;
    }
    if (!is_resumed)
        checkpoint->warmup = SIZE_MAX; /* until the ensemble says */
    const size_t draws = checkpoint_draws(checkpoint);
    checkpoint->draws_requested = job->plan.draws > draws ? job->plan.draws : draws;
    checkpoint->ranks = cluster_size(job->cluster);
    return fingerprint_record(checkpoint, request->config, &job->plan.model, error);
}

/* Collective. Adds this job's vector paths to those of the checkpoint. */
static void record_vector_paths(struct job *job)
{
    double users[SIMD_PATH_COUNT] = {0};
    users[job->plan.model.simd] = 1;
    cluster_sum(job->cluster, users, SIMD_PATH_COUNT);
    for (size_t simd = 0; simd < SIMD_PATH_COUNT; simd++)
        job->checkpoint.vector_paths |= (size_t)(users[simd] > 0) << simd;
}

static enum status leave_finished(struct job *job, struct error *error)
{
    struct text notes = {0};
    text_append(&notes, "%s is finished, with %zu draws; a larger run.draws would extend it\n",
                job->request->output, checkpoint_draws(&job->checkpoint));
    notes_tell(job, &notes);
    job->outcome->was_finished = true;
    return cluster_agree(job->cluster, job->store ? store_tidy(job->store, error) : STATUS_OK,
                         error);
}

static enum status execute(struct job *job, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    enum saved_run where = SAVED_NOWHERE;
    TRY(find_saved_run(job, &where, error));
    const bool is_resumed = where != SAVED_NOWHERE;
    TRY(cluster_agree_naming_rank(job->cluster, read_plan(job, is_resumed, error), error));
    TRY(require_same_as_rank_0(job, error));
    if (where == SAVED_IN_OUTPUT && checkpoint_draws(checkpoint) >= job->plan.draws)
        return leave_finished(job, error);

    record_vector_paths(job);
    notes_announce(job, is_resumed);
    TRY(ensemble_create(&job->ensemble, &job->plan.model, &job->plan.settings, job->cluster,
                        is_resumed ? &checkpoint->state : NULL, error));
    TRY(cluster_agree(job->cluster,
                      job->store ? store_begin(job->store, checkpoint, where, error) : STATUS_OK,
                      error));
    return job_drive(job, error);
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
    if (job.store)
        store_close(job.store);
    recorder_free(&job.recorder);
    checkpoint_free(&job.checkpoint);
    ensemble_free(job.ensemble);
    plan_free(&job.plan);
    return status;
}
