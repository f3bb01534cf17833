#include "run/job.h"

#include "base/clock.h"
#include "run/fingerprint.h"
#include "run/notes.h"
#include "run/pace.h"

#include <math.h>

/* Readers see only saved draws, so the first are saved after this long, and the time between
 * checkpoints then doubles until it is the one asked for. */
#define FIRST_INTERVAL_SECONDS 5.0

static size_t total_scans(const struct job *job)
{
    return job->checkpoint.warmup + job->checkpoint.draws_requested;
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
                        ensemble_scans(job->ensemble) - plan->settings.warmup, error));
    const struct base_file base = {&plan->model, &plan->settings, job->ensemble, layout,
                                   plan->draws};
    return job->store ? store_ensure_base(job->store, &job->checkpoint, &base, error) : STATUS_OK;
}

/* Collective. At the start of the job, and at the end of warm-up. */
static enum status begin_phase(struct job *job, struct error *error)
{
    enum status status = renew_layout(job, error);
    if (status == STATUS_OK && ensemble_scans(job->ensemble) >= job->checkpoint.warmup)
        status = prepare_to_record(job, error);
    TRY(cluster_agree(job->cluster, status, error));
    return save(job, error);
}

static void report_progress(const struct job *job)
{
    const struct run_request *request = job->request;
    if (job->store && request->on_progress)
        request->on_progress(request->context,
                             (struct run_progress){ensemble_scans(job->ensemble),
                                                   job->checkpoint.warmup, total_scans(job)});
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

/* Scans up to `last`, or until the ranks agree to stop. If rank 0 cannot write its draws, it
 * discards any more, and moves to stop so that the others hear of it. */
static enum status scan_until(struct job *job, size_t last, struct error *error)
{
    const bool records = ensemble_scans(job->ensemble) >= job->checkpoint.warmup;
    enum status status = STATUS_OK;
    struct pace pace;
    pace_begin(&pace, job->cluster);
    while (ensemble_scans(job->ensemble) < last) {
        if (ensemble_scan(job->ensemble, error) != STATUS_OK) {
            job->outcome->failed_alone = cluster_size(job->cluster) > 1;
            return STATUS_FAILED;
        }
        if (records && recorder_add(&job->recorder) &&
            recorder_flush(&job->recorder, status == STATUS_OK ? job->store : NULL, error) !=
                STATUS_OK)
            status = STATUS_FAILED;
        if (!pace_tick(&pace) || ensemble_scans(job->ensemble) == last)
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
    const struct checkpoint *checkpoint = &job->checkpoint;
    const bool is_warm = checkpoint_is_warm(checkpoint);
    error_write(error, "stopped and saved at %s %zu of %zu; continue with --resume",
                is_warm ? "draw" : "warm-up scan",
                is_warm ? checkpoint_draws(checkpoint) : checkpoint->scans,
                is_warm ? checkpoint->draws_requested : checkpoint->warmup);
    return STATUS_STOPPED;
}

enum status job_drive(struct job *job, struct error *error)
{
    job->wall_mark = clock_wall();
    job->cpu_mark = clock_cpu();
    TRY(begin_phase(job, error));
    report_progress(job);
    if (!checkpoint_is_warm(&job->checkpoint)) {
        TRY(scan_until(job, job->checkpoint.warmup, error));
        if (ensemble_scans(job->ensemble) < job->checkpoint.warmup)
            return stop(job, error);
        TRY(begin_phase(job, error));
        notes_end_warmup(job);
    }
    TRY(scan_until(job, total_scans(job), error));
    if (ensemble_scans(job->ensemble) < total_scans(job))
        return stop(job, error);
    TRY(save(job, error));
    recorder_free(&job->recorder);
    return cluster_agree(job->cluster,
                         job->store ? store_finish(job->store, &job->checkpoint, error) : STATUS_OK,
                         error);
}
