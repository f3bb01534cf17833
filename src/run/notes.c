#include "run/notes.h"

#include <stdio.h>

void notes_tell(const struct job *job, struct text *lines)
{
    if (job->store && job->request->on_note && lines->length > 0)
        job->request->on_note(job->request->context, text_string(lines));
    text_free(lines);
}

void notes_warn(const struct job *job, struct text *warnings)
{
    if (job->store && job->request->on_warning && warnings->length > 0)
        job->request->on_warning(job->request->context, text_string(warnings));
    text_free(warnings);
}

/* A view of the plan, with the rungs that warm-up chose if it is over. */
static struct plan settled_plan(const struct job *job)
{
    struct plan plan = job->plan;
    if (checkpoint_is_warm(&job->checkpoint)) {
        plan.settings.rungs = job->checkpoint.layout.rungs;
        plan.settings.tunes_rungs = false;
    }
    if (plan.rule.draws < job->checkpoint.draws_requested)
        plan.rule.draws = job->checkpoint.draws_requested;
    return plan;
}

/* Only a warning: a run may ask for endless draws, and be ended by --max-time. */
void notes_check_disk(const struct job *job)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    const struct plan plan = settled_plan(job);
    const struct checkpoint_part *part = checkpoint->parts;
    double needed = plan_footprint(&plan, checkpoint->ranks).disk;
    if (part)
        needed -=
            (double)part->journal.size * (double)checkpoint->layout.ladders / (double)part->ladders;
    const double available = disk_free_bytes(job->store->folder.path.text);
    if (needed <= available)
        return;
    struct text warning = {0};
    text_warn(&warning,
              "this run will not fit on the disk: it needs about %s, and %s is free. It will fail "
              "when the disk is full, and can then be resumed",
              size_in_words(needed).text, size_in_words(available).text);
    notes_warn(job, &warning);
}

struct position {
    char text[80];
};

static struct position position_of(const struct checkpoint *checkpoint, size_t draws)
{
    struct position words;
    if (checkpoint_is_warm(checkpoint) && checkpoint->is_automatic)
        snprintf(words.text, sizeof words.text, "draw %zu", draws);
    else if (checkpoint_is_warm(checkpoint))
        snprintf(words.text, sizeof words.text, "draw %zu of %zu", draws,
                 checkpoint->draws_requested);
    else if (checkpoint->warmup == SIZE_MAX)
        snprintf(words.text, sizeof words.text, "warm-up scan %zu", checkpoint_scans(checkpoint));
    else
        snprintf(words.text, sizeof words.text, "warm-up scan %zu of %zu",
                 checkpoint_scans(checkpoint), checkpoint->warmup);
    return words;
}

void notes_announce(const struct job *job, bool is_resumed)
{
    if (!job->store)
        return;
    const struct checkpoint *checkpoint = &job->checkpoint;
    const struct plan plan = settled_plan(job);
    struct text lines = {0}, warnings = {0};
    plan_describe(&plan, checkpoint->ranks, &lines, &warnings);
    if (is_resumed && !checkpoint_is_warm(checkpoint))
        text_append(&lines, "resuming from %s\n", position_of(checkpoint, 0).text);
    if (checkpoint->vector_paths & (checkpoint->vector_paths - 1))
        text_append(&lines, "note: this run uses more than one vector path. Its draws are valid, "
                            "but one path alone would not repeat them bit for bit\n");
    if (strchr(checkpoint->blas_kernels, ','))
        text_append(&lines,
                    "note: this run uses more than one kernel of OpenBLAS (%s). Its draws are "
                    "valid, but one kernel alone would not repeat them bit for bit\n",
                    checkpoint->blas_kernels);
    if (checkpoint->first_ranks < checkpoint->ranks && plan_idle_ranks(&plan, checkpoint->ranks))
        text_warn(&warnings,
                  "this run began on %zu rank%s, and keeps the rungs and ladders that it had "
                  "then%s. If that launch was a mistake, start afresh with --force, or remove %s",
                  checkpoint->first_ranks, plural(checkpoint->first_ranks),
                  plan.settings.rungs == 1 ? ", so it is not tempered" : "",
                  job->store->folder.path.text);
    notes_tell(job, &lines);
    notes_warn(job, &warnings);
    notes_check_disk(job);
}

void notes_end_warmup(const struct job *job)
{
    if (!job->store || !job->plan.settings.tunes_rungs)
        return;
    const struct plan plan = settled_plan(job);
    const struct footprint footprint = plan_footprint(&plan, job->checkpoint.ranks);
    struct text lines = {0};
    text_append(&lines, "warm-up chose %zu rungs, so the output will be about %s",
                plan.settings.rungs, size_in_words(footprint.output).text);
    if (plan.rule.is_automatic)
        text_append(&lines, " for %zu draws", plan.rule.draws);
    text_append(&lines, "\n");
    notes_tell(job, &lines);
    plan_warn_of_idle_ranks(&plan, job->checkpoint.ranks, &lines);
    notes_warn(job, &lines);
    notes_check_disk(job);
}

void notes_leave_finished(const struct job *job)
{
    const char *remedy = "a larger run.draws";
    if (job->plan.rule.is_automatic && job->ruling.kind == RULING_AT_LIMIT)
        remedy = "a larger run.max_draws";
    else if (job->plan.rule.is_automatic && job->ruling.kind == RULING_MET)
        remedy = "stricter targets or a larger run.draws";
    struct text lines = {0};
    text_append(&lines, "%s is finished, with %zu draws; %s would extend it\n",
                job->request->output, checkpoint_draws(&job->checkpoint), remedy);
    notes_tell(job, &lines);
}

void notes_begin_sampling(const struct job *job, bool is_resumed, size_t draws)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    const struct record_layout *layout = &checkpoint->layout;
    struct text lines = {0};
    if (is_resumed)
        text_append(&lines, "resuming from %s\n", position_of(checkpoint, draws).text);
    if (job->team.count < team_count(layout->ladders, layout->rungs, checkpoint->ranks))
        text_append(&lines,
                    "note: not every node sees %s, so rank 0 writes all the draws and the ladders "
                    "keep in step. On a shared file system many ranks are faster\n",
                    job->team.folder.path.text);
    notes_tell(job, &lines);
}

enum status notes_stop(const struct job *job, size_t draws, struct error *error)
{
    error_write(error, "stopped and saved at %s; continue with --resume",
                position_of(&job->checkpoint, draws).text);
    return STATUS_STOPPED;
}

void notes_explain_end(const struct job *job)
{
    if (!job->checkpoint.is_automatic)
        return;
    const struct ruling *ruling = &job->ruling;
    struct text lines = {0}, warnings = {0};
    if (ruling->kind == RULING_MET)
        text_append(&lines, "%zu draws were enough for the targets\n", ruling->goal);
    else if (ruling->kind == RULING_AT_LIMIT)
        text_warn(&warnings,
                  "the run ended at run.max_draws, with %zu draws, still waiting for: %s. "
                  "--resume with a larger one goes on",
                  ruling->goal, ruling->awaited);
    else
        text_warn(&warnings, "the run ended at %zu draws, with a fault that more would not cure",
                  ruling->goal);
    notes_tell(job, &lines);
    notes_warn(job, &warnings);
}
