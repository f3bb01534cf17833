/* The teams meet only where all ladders must have the same number of draws: for a review, and at
 * the end. */
#include "run/sampling.h"

#include "base/clock.h"
#include "base/memory.h"
#include "run/notes.h"
#include "tempering/saved_state.h"
#include "trace/assemble.h"

#include <stdlib.h>

/* Collective. The draws of the run's slowest ladder and of its fastest. */
static void survey_ladders(struct job *job, size_t *least, size_t *most)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    double values[] = {-(double)checkpoint_draws(checkpoint),
                       (double)checkpoint_most_draws(checkpoint), checkpoint->sampling_time};
    cluster_start_vote(job->cluster, values, COUNT_OF(values));
    cluster_finish_vote(job->cluster);
    *least = (size_t)-values[0];
    *most = (size_t)values[1];
    checkpoint->sampling_time = values[2];
}

static enum status join_states(const struct checkpoint_part *parts, size_t count,
                               struct archive *state, struct error *error)
{
    struct archive *states = calloc(count, sizeof *states);
    if (!states)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        states[i] = parts[i].state;
    const enum status status = ensemble_state_join(states, count, state, error);
    free(states);
    return status;
}

static void put_down_ladders(struct job *job)
{
    recorder_free(&job->recorder);
    ensemble_free(job->ensemble);
    job->ensemble = NULL;
    job->part_count = 0;
}

/* Collective over the team. Makes the ensemble that of some of its ladders, which are level. */
static enum status take_up_ladders(struct job *job, size_t first, size_t count, struct error *error)
{
    if (job->first_part == first && job->part_count == count)
        return STATUS_OK;
    put_down_ladders(job);
    job->first_part = first;
    job->part_count = count;
    const struct checkpoint *checkpoint = &job->checkpoint;
    const struct team *team = &job->team;
    struct archive state = {0};
    enum status status = cluster_agree(
        team->cluster, join_states(checkpoint->parts + first, count, &state, error), error);
    if (status == STATUS_OK)
        status = ensemble_create(&job->ensemble, &job->plan.model, &job->plan.settings,
                                 team->scanners, &state, error);
    archive_free(&state);
    TRY(status);
    status = recorder_create(&job->recorder, &job->plan.model, job->ensemble, &checkpoint->layout,
                             team->scanners, team->journals ? team->journals + first : NULL, error);
    return cluster_agree(team->cluster, status, error);
}

/* Collective over the team. Its ladders may have been in different teams before, or a kill may have
 * come between their checkpoints, so those that are behind first catch up. */
static enum status advance_team(struct job *job, size_t last, struct error *error)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    const struct checkpoint_part *parts = checkpoint->parts;
    for (size_t least = 0; (least = checkpoint_scans(checkpoint)) < last;) {
        size_t first = 0, count = 1;
        while (parts[first].scans > least)
            first++;
        while (first + count < checkpoint->part_count && parts[first + count].scans == least)
            count++;
        const size_t goal = count == checkpoint->part_count
                                ? last
                                : checkpoint->warmup + checkpoint_most_draws(checkpoint);
        TRY(take_up_ladders(job, first, count, error));
        TRY(job_scan(job, goal, error));
        TRY(job_save(job, error));
        if (parts[first].scans < goal)
            return STATUS_STOPPED;
    }
    return STATUS_OK;
}

/* Collective. Takes every ladder to the draws requested; the slowest has `*draws`. */
static enum status advance(struct job *job, size_t *draws, struct error *error)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    if (job->team.leaders)
        job->relay = relay_begin(job->team.leaders, checkpoint->warmup + *draws);
    const enum status status =
        advance_team(job, checkpoint->warmup + checkpoint->draws_requested, error);
    if (job->outcome->failed_alone)
        return status;
    const double since = clock_wall();
    while (job->relay.heard.is_busy) {
        job_report(job, status != STATUS_OK || job_is_asked_to_stop(job), false);
        cluster_nap(since);
    }
    cluster_rest(job->cluster);
    TRY(cluster_agree(job->cluster, status == STATUS_STOPPED ? STATUS_OK : status, error));
    size_t most = 0;
    survey_ladders(job, draws, &most);
    return *draws < checkpoint->draws_requested ? notes_stop(job, *draws, error) : STATUS_OK;
}

/* Collective over the leaders. Each adds its own ladders' draws, where the file allows it. */
static enum status assemble_draft(struct job *job, struct error *error)
{
    const struct team *team = &job->team;
    struct checkpoint whole;
    bool is_shared = false;
    enum status status = team_gather(team, &job->checkpoint, &whole, error);
    if (status == STATUS_OK && job->store)
        status = store_begin_draft(job->store, &whole, &is_shared, error);
    status = cluster_agree(team->leaders, status, error);
    is_shared &= team->count > 1;
    cluster_broadcast(team->leaders, &is_shared, sizeof is_shared);
    const struct path draft = store_draft(&team->folder);
    const struct assembly assembly = {&team->folder, is_shared ? &job->checkpoint : &whole,
                                      draft.text, team->folder.output.text};
    if (status == STATUS_OK && (is_shared || job->store))
        status = assemble_fill(&assembly, is_shared, error);
    checkpoint_free(&whole);
    cluster_rest(team->leaders);
    return cluster_agree(team->leaders, status, error);
}

/* On rank 0. A new goal is saved before any ladder sets out for it. */
static enum status review(struct job *job, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    const struct folder *folder = &job->team.folder;
    TRY(stopping_rule_review(&job->plan.rule, store_draft(folder).text, folder->output.text,
                             &job->ruling, error));
    if (job->ruling.kind != RULING_GO_ON)
        return STATUS_OK;
    checkpoint->draws_requested = job->ruling.goal;
    notes_check_disk(job);
    return journal_save(job->team.journals, checkpoint, checkpoint->parts, error);
}

/* Collective. Leaves a draft of the output, and may raise the draws requested. */
static enum status take_stock(struct job *job, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    job_count_time(job);
    enum status status = job->team.leaders ? assemble_draft(job, error) : STATUS_OK;
    if (status == STATUS_OK && job->store && checkpoint->is_automatic)
        status = review(job, error);
    cluster_rest(job->cluster);
    cluster_broadcast(job->cluster, &checkpoint->draws_requested,
                      sizeof checkpoint->draws_requested);
    return cluster_agree(job->cluster, status, error);
}

enum status sampling_execute(struct job *job, bool is_resumed, struct error *error)
{
    struct checkpoint *checkpoint = &job->checkpoint;
    put_down_ladders(job);
    TRY(team_form(&job->team, job->cluster, &checkpoint->layout, job->store, job->request->output,
                  error));
    struct text warnings = {0};
    const enum status status = team_recover(&job->team, job->cluster, checkpoint, &warnings, error);
    notes_warn(job, &warnings);
    TRY(status);
    size_t draws = 0, most = 0;
    survey_ladders(job, &draws, &most);
    if (checkpoint->draws_requested < most)
        checkpoint->draws_requested = most;
    notes_begin_sampling(job, is_resumed, draws);
    job->wall_mark = clock_wall();
    job->cpu_mark = clock_cpu();
    do {
        TRY(advance(job, &draws, error));
        TRY(take_stock(job, error));
    } while (draws < checkpoint->draws_requested);

    put_down_ladders(job);
    team_free(&job->team);
    cluster_rest(job->cluster);
    TRY(cluster_agree(job->cluster, job->store ? store_finish(job->store, error) : STATUS_OK,
                      error));
    notes_explain_end(job);
    return STATUS_OK;
}
