#include "run/job.h"

#include "base/clock.h"
#include "run/fingerprint.h"
#include "run/pace.h"
#include "tempering/saved_state.h"

#include <math.h>

/* Readers see only saved draws, so the first are saved after this long, and the time between
 * checkpoints then doubles until it is the one asked for. */
#define FIRST_INTERVAL_SECONDS 5.0

static bool is_sampling(const struct job *job)
{
    return job->team.count > 0;
}

/* The ranks that share the ensemble. */
static struct cluster *fellows(const struct job *job)
{
    return is_sampling(job) ? job->team.scanners : job->cluster;
}

void job_count_time(struct job *job)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    const double wall = clock_wall();
    *(is_sampling(job) ? &checkpoint->sampling_time : &checkpoint->warmup_time) +=
        wall - job->wall_mark;
    job->wall_mark = wall;
}

/* Collective. The processor time of each of the ensemble's ladders since the last call. */
static double count_cpu_time(struct job *job)
{
    const double cpu = clock_cpu();
    double used = cpu - job->cpu_mark;
    job->cpu_mark = cpu;
    cluster_sum(fellows(job), &used, 1);
    return used / (double)job->part_count;
}

static enum status save_whole(struct job *job, struct archive *state, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    checkpoint->parts->state = *state;
    *state = (struct archive){0};
    checkpoint->parts->scans = ensemble_scans(job->ensemble);
    checkpoint->warmup = ensemble_warmup(job->ensemble);
    return job->store ? store_save(job->store, checkpoint, error) : STATUS_OK;
}

/* The first goes last, so that the run's own folder never shows more than its team has saved. */
static enum status save_ladders(struct job *job, const struct archive *state, double cpu_time,
                                struct error *error)
{
    for (size_t i = job->part_count; i-- > 0;) {
        struct checkpoint_part *part = &job->checkpoint.parts[job->first_part + i];
        if (part->scans == ensemble_scans(job->ensemble))
            continue;
        part->scans = ensemble_scans(job->ensemble);
        part->cpu_time += cpu_time;
        archive_free(&part->state);
        TRY(ensemble_state_select(state, job->part_count, i, 1, &part->state, error));
        if (job->team.leaders)
            TRY(journal_save(&job->team.journals[job->first_part + i], &job->checkpoint, part,
                             error));
    }
    return STATUS_OK;
}

enum status job_save(struct job *job, struct error *error)
{
    struct cluster *cluster = fellows(job);
    const double began_at = clock_wall();
    TRY(cluster_agree(cluster, recorder_flush(&job->recorder, error), error));
    job_count_time(job);
    const double cpu_time = count_cpu_time(job);
    if (!is_sampling(job)) /* before the next is made, since the search's can be large */
        archive_free(&job->checkpoint.parts->state);
    struct archive state = {0};
    enum status status = ensemble_save(job->ensemble, &state, error);
    status = cluster_agree(cluster, status, error);
    if (status == STATUS_OK)
        status =
            fingerprint_record_density(&state, &job->plan.model, job->ensemble, cluster, error);
    if (status == STATUS_OK)
        status = is_sampling(job) ? save_ladders(job, &state, cpu_time, error)
                                  : save_whole(job, &state, error);
    archive_free(&state);
    job->checkpoint.saving_time += clock_wall() - began_at;
    return cluster_agree(cluster, status, error);
}

bool job_is_asked_to_stop(const struct job *job)
{
    const struct run_request *request = job->request;
    return job->relay.heard.stop ||
           (request->should_stop && request->should_stop(request->context));
}

static struct run_progress progress_of(const struct job *job)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    const size_t warmup = is_sampling(job) ? checkpoint->warmup : ensemble_warmup(job->ensemble);
    return (struct run_progress){
        .done = is_sampling(job) ? job->relay.heard.scans : ensemble_scans(job->ensemble),
        .warmup = warmup,
        .total = warmup == SIZE_MAX ? SIZE_MAX : warmup + checkpoint->draws_requested,
        .may_go_on = checkpoint->is_automatic,
        .activity = is_sampling(job) ? job->ruling.awaited : ensemble_activity(job->ensemble),
    };
}

void job_report(struct job *job, bool stop, bool is_busy)
{
    const struct run_request *request = job->request;
    if (job->team.leaders) {
        const bool holds_all = is_busy && job->part_count == job->checkpoint.part_count;
        const size_t scans =
            holds_all ? ensemble_scans(job->ensemble) : checkpoint_scans(&job->checkpoint);
        relay_exchange(&job->relay, (struct news){scans, stop, is_busy});
    }
    if (job->store && request->on_progress)
        request->on_progress(request->context, progress_of(job));
}

/* The clock of the rank that writes decides when to save, so early that no interval is overrun. */
static struct motion wish(const struct job *job, const struct pace *pace, enum status status)
{
    const double unsaved = clock_wall() - job->wall_mark + 2 * pace_delay(pace);
    double interval = job->plan.checkpoint_seconds;
    if (is_sampling(job))
        interval = fmin(interval, fmax(FIRST_INTERVAL_SECONDS, job->checkpoint.sampling_time));
    return (struct motion){
        .save = (job->store || job->team.leaders) && unsaved >= interval,
        .stop = status != STATUS_OK || job_is_asked_to_stop(job),
    };
}

static bool has_arrived(const struct job *job, size_t last)
{
    return ensemble_scans(job->ensemble) >=
           (is_sampling(job) ? last : ensemble_warmup(job->ensemble));
}

/* If a leader cannot write its draws, it discards any more, and moves to stop so that the others
 * hear of it. */
enum status job_scan(struct job *job, size_t last, struct error *error)
{
    struct cluster *cluster = fellows(job);
    enum status status = STATUS_OK;
    struct pace pace;
    pace_begin(&pace, cluster);
    while (!has_arrived(job, last)) {
        const size_t before = ensemble_scans(job->ensemble);
        if (ensemble_scan(job->ensemble, error) != STATUS_OK) {
            job->outcome->failed_alone = cluster_size(job->cluster) > 1;
            return STATUS_FAILED;
        }
        job->checkpoint.uncounted_scans += ensemble_scans(job->ensemble) == before;
        if (is_sampling(job) && recorder_add(&job->recorder, error) != STATUS_OK)
            status = STATUS_FAILED;
        if (!pace_tick(&pace) || has_arrived(job, last))
            continue;
        const struct motion motion = pace_count(&pace, wish(job, &pace, status));
        if (motion.stop)
            break;
        if (motion.save) {
            TRY(cluster_agree(cluster, status, error));
            TRY(job_save(job, error));
        }
        pace_cast(&pace, wish(job, &pace, status));
        job_report(job, false, true);
    }
    pace_end(&pace);
    return cluster_agree(cluster, status, error);
}
