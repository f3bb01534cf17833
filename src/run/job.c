#include "run/job.h"

#include "base/clock.h"
#include "run/fingerprint.h"
#include "run/notes.h"
#include "run/pace.h"

#include <math.h>

/* Readers see only saved draws, so the first are saved after this long, and the time between
 * checkpoints then doubles until it is the one asked for. */
#define FIRST_INTERVAL_SECONDS 5.0

static bool is_warm(const struct job *job)
{
    return ensemble_scans(job->ensemble) >= ensemble_warmup(job->ensemble);
}

static size_t total_scans(const struct job *job)
{
    const size_t warmup = ensemble_warmup(job->ensemble);
    return warmup == SIZE_MAX ? SIZE_MAX : warmup + job->checkpoint.draws_requested;
}

static bool phase_is_over(const struct job *job, bool is_sampling)
{
    return is_sampling ? ensemble_scans(job->ensemble) >= total_scans(job) : is_warm(job);
}

/* Collective. Books the time since the last call to the phase that the checkpoint is in. */
static void count_time(struct job *job)
{
    const double wall = clock_wall(), cpu = clock_cpu();
    double used = cpu - job->cpu_mark;
    cluster_sum(job->cluster, &used, 1);
    if (checkpoint_is_warm(&job->checkpoint)) {
        job->checkpoint.sampling_time += wall - job->wall_mark;
        job->checkpoint.sampling_cpu_time += used;
    } else {
        job->checkpoint.warmup_time += wall - job->wall_mark;
    }
    job->wall_mark = wall;
    job->cpu_mark = cpu;
}

/* Collective. */
static enum status save(struct job *job, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    const double began_at = clock_wall();
    TRY(cluster_agree(job->cluster, recorder_flush(&job->recorder, job->store, error), error));
    count_time(job);
    checkpoint->scans = ensemble_scans(job->ensemble);
    checkpoint->warmup = ensemble_warmup(job->ensemble);
    archive_free(&checkpoint->state);
    enum status status = ensemble_save(job->ensemble, &checkpoint->state, error);
    if (status == STATUS_OK && job->store)
        status = fingerprint_record_density(checkpoint, &job->plan.model,
                                            ensemble_record(job->ensemble, 0).q, error);
    if (status == STATUS_OK && job->store)
        status = store_save(job->store, checkpoint, error);
    checkpoint->saving_time += clock_wall() - began_at;
    return cluster_agree(job->cluster, status, error);
}

/* The number of rungs is known for certain only once warm-up is over. */
static enum status renew_layout(struct job *job, struct error *error)
{
    if (checkpoint_is_warm(&job->checkpoint))
        return STATUS_OK;
    record_layout_free(&job->checkpoint.layout);
    return record_layout_create(&job->checkpoint.layout, &job->plan.model,
                                job->plan.settings.ladders, ensemble_rungs(job->ensemble),
                                job->plan.thinning, error);
}

static enum status prepare_to_record(struct job *job, struct error *error)
{
    const struct plan *plan = &job->plan;
    const struct record_layout *layout = &job->checkpoint.layout;
    TRY(recorder_create(&job->recorder, &plan->model, job->ensemble, layout, job->cluster,
                        ensemble_scans(job->ensemble) - ensemble_warmup(job->ensemble), error));
    const struct base_file base = {&plan->model, &plan->settings, job->ensemble, layout,
                                   plan->draws};
    return job->store ? store_ensure_base(job->store, &job->checkpoint, &base, error) : STATUS_OK;
}

/* Collective. At the start of the job, and at the end of warm-up. */
static enum status begin_phase(struct job *job, struct error *error)
{
    enum status status = renew_layout(job, error);
    if (status == STATUS_OK && is_warm(job))
        status = prepare_to_record(job, error);
    TRY(cluster_agree(job->cluster, status, error));
    return save(job, error);
}

static void report_progress(const struct job *job)
{
    const struct run_request *request = job->request;
    if (job->store && request->on_progress)
        request->on_progress(
            request->context,
            (struct run_progress){ensemble_scans(job->ensemble), ensemble_warmup(job->ensemble),
                                  total_scans(job),
                                  is_warm(job) ? "" : ensemble_activity(job->ensemble)});
}

/* Rank 0's clock decides when to save, early enough that an interval is never overrun. */
static struct motion wish(const struct job *job, const struct pace *pace, enum status status)
{
    const struct run_request *request = job->request;
    const double unsaved = clock_wall() - job->wall_mark + 2 * pace_delay(pace);
    double interval = job->plan.checkpoint_seconds;
    if (checkpoint_is_warm(&job->checkpoint))
        interval = fmin(interval, fmax(FIRST_INTERVAL_SECONDS, job->checkpoint.sampling_time));
    return (struct motion){
        .save = job->store && unsaved >= interval,
        .stop =
            status != STATUS_OK || (request->should_stop && request->should_stop(request->context)),
    };
}

/* Scans to the end of the phase, or until the ranks agree to stop. If rank 0 cannot write its
 * draws, it discards any more, and moves to stop so that the others hear of it. */
static enum status scan_phase(struct job *job, struct error *error)
{
    const bool records = is_warm(job);
    enum status status = STATUS_OK;
    struct pace pace;
    pace_begin(&pace, job->cluster);
    while (!phase_is_over(job, records)) {
        if (ensemble_scan(job->ensemble, error) != STATUS_OK) {
            job->outcome->failed_alone = cluster_size(job->cluster) > 1;
            return STATUS_FAILED;
        }
        if (records && recorder_add(&job->recorder) &&
            recorder_flush(&job->recorder, status == STATUS_OK ? job->store : NULL, error) !=
                STATUS_OK)
            status = STATUS_FAILED;
        if (!pace_tick(&pace) || phase_is_over(job, records))
            continue;
        const struct motion motion = pace_count(&pace, wish(job, &pace, status));
        if (motion.stop)
            break;
        if (motion.save) {
            TRY(cluster_agree(job->cluster, status, error));
            TRY(save(job, error));
        }
        pace_cast(&pace, wish(job, &pace, status));
        report_progress(job);
    }
    pace_end(&pace);
    report_progress(job);
    return cluster_agree(job->cluster, status, error);
}

static enum status stop(struct job *job, struct error *error)
{
    TRY(save(job, error));
    error_write(error, "stopped and saved at %s; continue with --resume",
                notes_position(&job->checkpoint).text);
    return STATUS_STOPPED;
}

enum status job_drive(struct job *job, struct error *error)
{
    job->wall_mark = clock_wall();
    job->cpu_mark = clock_cpu();
    TRY(begin_phase(job, error));
    report_progress(job);
    if (!checkpoint_is_warm(&job->checkpoint)) {
        TRY(scan_phase(job, error));
        if (!is_warm(job))
            return stop(job, error);
        TRY(begin_phase(job, error));
        notes_end_warmup(job);
    }
    TRY(scan_phase(job, error));
    if (ensemble_scans(job->ensemble) < total_scans(job))
        return stop(job, error);
    TRY(save(job, error));
    recorder_free(&job->recorder);
    return cluster_agree(job->cluster,
                         job->store ? store_finish(job->store, &job->checkpoint, error) : STATUS_OK,
                         error);
}
