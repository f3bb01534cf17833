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
    if (job->checkpoint.scans > 0 && checkpoint_is_warm(&job->checkpoint)) {
        plan.settings.rungs = job->checkpoint.layout.rungs;
        plan.settings.tunes_rungs = false;
    }
    return plan;
}

/* Only a warning: a run may ask for endless draws, and be ended by --max-time. */
static void warn_of_full_disk(const struct job *job, struct footprint footprint)
{
    const double needed = footprint.disk - (double)job->checkpoint.journal.size;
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

struct position_words notes_position(const struct checkpoint *checkpoint)
{
    struct position_words words;
    if (checkpoint_is_warm(checkpoint))
        snprintf(words.text, sizeof words.text, "draw %zu of %zu", checkpoint_draws(checkpoint),
                 checkpoint->draws_requested);
    else if (checkpoint->warmup == SIZE_MAX)
        snprintf(words.text, sizeof words.text, "warm-up scan %zu", checkpoint->scans);
    else
        snprintf(words.text, sizeof words.text, "warm-up scan %zu of %zu", checkpoint->scans,
                 checkpoint->warmup);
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
    if (is_resumed)
        text_append(&lines, "resuming from %s\n", notes_position(checkpoint).text);
    if (checkpoint->vector_paths & (checkpoint->vector_paths - 1))
        text_append(&lines, "note: this run uses more than one vector path. Its draws are valid, "
                            "but one path alone would not repeat them bit for bit\n");
    if (checkpoint->first_ranks < checkpoint->ranks && plan_idle_ranks(&plan, checkpoint->ranks))
        text_warn(&warnings,
                  "this run began on %zu rank%s, and keeps the rungs and ladders that it had "
                  "then%s. If that launch was a mistake, start afresh with --force, or remove %s",
                  checkpoint->first_ranks, plural(checkpoint->first_ranks),
                  plan.settings.rungs == 1 ? ", so it is not tempered" : "",
                  job->store->folder.path.text);
    notes_tell(job, &lines);
    notes_warn(job, &warnings);
    warn_of_full_disk(job, plan_footprint(&plan, checkpoint->ranks));
}

void notes_end_warmup(const struct job *job)
{
    if (!job->store || !job->plan.settings.tunes_rungs)
        return;
    const struct plan plan = settled_plan(job);
    const struct footprint footprint = plan_footprint(&plan, job->checkpoint.ranks);
    struct text lines = {0};
    text_append(&lines, "warm-up chose %zu rungs, so the output will be about %s\n",
                plan.settings.rungs, size_in_words(footprint.output).text);
    notes_tell(job, &lines);
    plan_warn_of_idle_ranks(&plan, job->checkpoint.ranks, &lines);
    notes_warn(job, &lines);
    warn_of_full_disk(job, footprint);
}
