#include "run/plan.h"

#include "base/memory.h"
#include "models/registry.h"
#include "run/recorder.h"
#include "run/team.h"
#include "tempering/seeding.h"
#include "trace/base_file.h"
#include "trace/observed_data.h"

#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define NOTABLE_BYTES 50e6

/* With several ranks to a node, threads would only compete, and their number can change the
 * rounding. */
static int limit_blas_threads(void)
{
    /* OpenBLAS takes every core unless one of these is a positive number. Job scripts often leave
     * the last one empty, by setting it to a variable that the scheduler did not set. */
    static const char *const names[] = {"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                        "OMP_NUM_THREADS"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *value = getenv(names[i]);
        if (value && strtol(value, NULL, 10) > 0)
            return 0;
    }
    const int former = openblas_get_num_threads();
    openblas_set_num_threads(1);
    return former;
}

enum status plan_create(struct plan *plan, struct config *config, const struct model_type *type,
                        size_t ranks, const struct record_layout *saved, struct error *error)
{
    *plan = (struct plan){.checkpoint_seconds = 60};
    plan->former_blas_threads = limit_blas_threads();
    TRY(type ? model_create_as(&plan->model, type, config, error)
             : model_create(&plan->model, config, error));
    TRY(base_file_check_names(&plan->model, error));
    TRY(ensemble_settings_read(&plan->settings, config, &plan->model, ranks, &plan->notes, error));
    TRY(stopping_rule_read(&plan->rule, config, &plan->notes, error));
    TRY(thinning_read(&plan->thinning, config, &plan->model, saved, &plan->notes, error));
    TRY(config_duration(config, "run.checkpoint_every", &plan->checkpoint_seconds, error));
    config_ignore(config, "trajectory.momentum");
    config_ignore(config, "trajectory.potential");
    return config_finish(config, error);
}

void plan_free(struct plan *plan)
{
    ensemble_settings_free(&plan->settings);
    model_free(&plan->model);
    text_free(&plan->notes);
    text_free(&plan->warnings);
    if (plan->former_blas_threads > 1)
        openblas_set_num_threads(plan->former_blas_threads);
    *plan = (struct plan){0};
}

/* What the file holds however few its draws. */
static double fixed_bytes(const struct plan *plan, double slots)
{
    const double hdf5_metadata = 120e3, size = (double)plan->model.space.size;
    const double per_slot[] = {[FIELD_NONE] = 8 * size,
                               [FIELD_PAIRED] = 20 * size,
                               [FIELD_DENSE] = 8 * size + 4 * size * size};
    return hdf5_metadata + slots * per_slot[plan->settings.sampler.structure] +
           observed_data_bytes(&plan->model);
}

struct footprint plan_footprint(const struct plan *plan, size_t ranks)
{
    double small = 0, large = 0, rare = 0; /* the second includes the third */
    for (size_t i = 0; i < plan->model.variable_count; i++) {
        const size_t size = variable_size(&plan->model.variables[i]);
        *(is_large_size(size) ? &large : &small) += 8 * (double)size;
        rare += may_be_rare(&plan->model.variables[i]) ? 8 * (double)size : 0;
    }
    const double ladders = (double)plan->settings.ladders, draws = (double)plan->rule.draws;
    const double slots = ladders * (double)plan->settings.rungs;
    const double thinned = ceil(draws / (double)plan->thinning.tempered);
    const double dropped = draws - ceil(draws / (double)plan->thinning.rare);

    /* The statistics of one draw: its numbering, /sample_stats, and /tempering. */
    const double statistics = 32 + 40 * ladders + 47 * slots;
    const double variables = draws * (ladders * large + slots * small) + thinned * slots * large -
                             dropped * ladders * rare;
    const double fixed = fixed_bytes(plan, slots);
    const double output = fixed + variables + draws * (statistics + ladders * small);
    const double journal = variables + draws * slots * 8 * STATISTIC_COUNT;

    /* A rung has a few vectors, and a dense one its L and a function of it. A sampler has twenty,
     * and two for each constraint; the search has one of its own, and trials keep a few dozen.
     * Every rank has a copy of the whole state during warm-up, and a team's leader three buffers of
     * draws. */
    const struct search_plan search = seeding_plan(&plan->settings, &plan->model);
    const double size = (double)plan->model.space.size;
    const bool is_dense = plan->settings.sampler.structure == FIELD_DENSE;
    const double rung = 8 * size * (8 + (is_dense ? 2 * size : 0));
    const double sampler = 8 * size * (20 + 2 * (double)plan->model.space.constraints);
    const double workspace = (search.searchers ? 2 : 1) * sampler + 8 * size * 40;
    const size_t teams = team_count(plan->settings.ladders, plan->settings.rungs, ranks);
    const double row = size + (double)tuning_length(&plan->settings.sampler, &plan->model.space);
    const double buffer = (double)recorder_bytes(ranks / teams, plan->settings.ladders / teams) +
                          slots / (double)teams * (small + large);
    const double memory =
        ceil(slots / (double)ranks) * rung + workspace + 32 * row * slots + 3 * buffer;
    return (struct footprint){output, fixed + journal + output, memory,
                              2 * ledger_greatest_bytes(&search)};
}

struct size_words size_in_words(double bytes)
{
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (bytes /= 1e3; bytes >= 999.5 && unit < 4; unit++)
        bytes /= 1e3;
    struct size_words words;
    snprintf(words.text, sizeof words.text, "%.*f %s", bytes < 9.95, bytes, units[unit]);
    return words;
}

size_t plan_idle_ranks(const struct plan *plan, size_t ranks)
{
    const size_t slots = plan->settings.ladders * plan->settings.rungs;
    return plan->settings.tunes_rungs || slots >= ranks ? 0 : ranks - slots;
}

void plan_warn_of_idle_ranks(const struct plan *plan, size_t ranks, struct text *warnings)
{
    const size_t idle = plan_idle_ranks(plan, ranks);
    if (idle > 0)
        text_warn(warnings,
                  "%zu of the %zu ranks have no rung, and stay idle. Ask for %zu, or for more "
                  "tempering.ladders in a new run",
                  idle, ranks, ranks - idle);
}

void plan_describe(const struct plan *plan, size_t ranks, struct text *text, struct text *warnings)
{
    const struct ensemble_settings *settings = &plan->settings;
    text_append(text, "%s", text_string(&plan->model.description));
    text_append(text, "%zu ladder%s of %s%zu rung%s on %zu rank%s (%s): ", settings->ladders,
                plural(settings->ladders), settings->tunes_rungs ? "at first " : "",
                settings->rungs, plural(settings->rungs), ranks, plural(ranks),
                simd_name(plan->model.simd));
    if (settings->warmup == SIZE_MAX)
        text_append(text, "warm-up as long as it needs");
    else
        text_append(text, "%zu scans of warm-up", settings->warmup);
    const struct stopping_rule *rule = &plan->rule;
    if (rule->is_automatic)
        text_append(text,
                    ", then draws until the run is sound, the ESS is %.0f and any log evidence is "
                    "within %g, up to %zu\nfor %zu draws, ",
                    rule->ess, rule->evidence_error, rule->max_draws, rule->draws);
    else
        text_append(text, ", then %zu draw%s\n", rule->draws, plural(rule->draws));
    const struct footprint footprint = plan_footprint(plan, ranks);
    text_append(text,
                "output: about %s, and %s of disk to assemble it; memory for the sampler: about "
                "%s a rank",
                size_in_words(footprint.output).text, size_in_words(footprint.disk).text,
                size_in_words(footprint.memory).text);
    if (footprint.search > NOTABLE_BYTES)
        text_append(text, ", and up to %s more on rank 0 for the search",
                    size_in_words(footprint.search).text);
    text_append(text, "\n%s", text_string(&plan->notes));
    text_append(warnings, "%s%s", text_string(&plan->model.warnings), text_string(&plan->warnings));
    plan_warn_of_idle_ranks(plan, ranks, warnings);
}
