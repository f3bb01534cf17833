#include "tempering/settings.h"

#include "model/mode_family.h"
#include "model/reference.h"

#include <math.h>
#include <stdlib.h>

enum {
    DEFAULT_SCANS = 1000,
    MAX_WARMUP = 1000000000,
    /* `temperatures: auto` first measures the barrier with this many. */
    PILOT_RUNGS = 16,
    /* `ladders: ranks` gives each this many, which is a rung each on most posteriors. */
    RANKS_PER_LADDER = 12,
};

static enum status read_ladder_count(struct ensemble_settings *settings, struct config *config,
                                     size_t ranks, struct error *error)
{
    static const char *const words[] = {"ranks", NULL};
    const char *key = "tempering.ladders";
    if (!config_has(config, key) || config_word(config, key, words) < 0)
        return config_count(config, key, 1, MAX_RUNGS, &settings->ladders, error);
    settings->ladders =
        (size_t)fmin(fmax(1, (double)ranks / RANKS_PER_LADDER), (double)MAX_RUNGS / PILOT_RUNGS);
    return STATUS_OK;
}

static enum status read_warmup(struct ensemble_settings *settings, struct config *config,
                               struct error *error)
{
    static const char *const words[] = {"auto", NULL};
    const char *key = "run.warmup";
    if (!config_has(config, key) || config_word(config, key, words) < 0)
        return config_count(config, key, 0, MAX_WARMUP, &settings->warmup, error);
    settings->warmup = AUTOMATIC_WARMUP;
    return STATUS_OK;
}

static enum status read_betas(struct ensemble_settings *settings, struct config *config,
                              bool has_count, struct error *error)
{
    static const char *const automatic[] = {"auto", NULL};
    const char *key = "tempering.betas";
    if (config_word(config, key, automatic) == 0)
        return STATUS_OK;
    TRY(config_vector(config, key, &settings->betas, error));
    const size_t count = settings->betas.rows * settings->betas.columns;
    const double *betas = settings->betas.values;
    if (count == 0 || betas[0] != 1)
        return BAD_KEY(config, key, error, "the list must begin with 1, for the posterior itself");
    for (size_t i = 1; i < count; i++)
        if (betas[i] < 0 || betas[i] >= betas[i - 1])
            return BAD_KEY(config, key, error,
                           "the list must fall from 1 to no less than 0, but %g follows %g",
                           betas[i], betas[i - 1]);
    if (has_count && count != settings->rungs)
        return BAD_KEY(config, key, error,
                       "the list has %zu values, but tempering.temperatures is %zu", count,
                       settings->rungs);
    settings->rungs = count;
    settings->tunes_rungs = false;
    return STATUS_OK;
}

static enum status read_ladders(struct ensemble_settings *settings, struct config *config,
                                size_t ranks, struct error *error)
{
    static const char *const words[] = {"ranks", "auto", NULL};
    const char *key = "tempering.temperatures";
    TRY(read_ladder_count(settings, config, ranks, error));
    const int word = config_word(config, key, words);
    settings->tunes_rungs = word == 1;
    settings->rungs = ranks > settings->ladders ? ranks / settings->ladders : 1;
    if (settings->tunes_rungs)
        settings->rungs = PILOT_RUNGS;
    if (word < 0)
        TRY(config_count(config, key, 1, MAX_RUNGS, &settings->rungs, error));
    TRY(read_betas(settings, config, word < 0, error));
    if (settings->rungs * settings->ladders > MAX_RUNGS)
        return BAD_KEY(config, key, error,
                       "%zu ladders of %zu rungs are more than the limit of %d rungs in all; use "
                       "fewer, or split the ladders over several runs",
                       settings->ladders, settings->rungs, MAX_RUNGS);
    return STATUS_OK;
}

static enum status read_path(struct ensemble_settings *settings, struct config *config,
                             const struct model *model, struct error *error)
{
    const char *key = "tempering.path";
    const char *const path_names[] = {path_name(PATH_POWER), path_name(PATH_REFERENCE),
                                      path_name(PATH_MODES), path_name(PATH_AUTO), NULL};
    int choice = PATH_AUTO;
    TRY(config_choice(config, key, path_names, &choice, error));
    const bool has_reference = reference_family_of(model), has_parts = mode_family_of(model);
    const bool is_fitted = choice == PATH_REFERENCE || choice == PATH_MODES;
    if (is_fitted && !has_reference)
        return BAD_KEY(config, key, error,
                       "this model has no reference, because one of its blocks is curved and has "
                       "no uniform draws; use 'power'");
    if (choice == PATH_MODES && !has_parts)
        return BAD_KEY(config, key, error,
                       "this model has a reference of its own that covers all its modes; use "
                       "'reference'");
    if (is_fitted && settings->warmup == 0)
        return BAD_KEY(config, key, error,
                       "the reference is fitted during warm-up, so run.warmup must not be 0");
    /* Only the power path gives the evidence under a prior whose constant is unknown. */
    const bool can_fit = has_reference && settings->warmup > 0 && model->prior != PRIOR_PROPER;
    if (settings->rungs == 1 || (choice == PATH_AUTO && !can_fit))
        choice = PATH_POWER;
    settings->path = choice == PATH_AUTO && !has_parts ? PATH_REFERENCE : (enum path_kind)choice;

    const double *betas = settings->betas.values;
    if (settings->path == PATH_POWER && model->prior == PRIOR_IMPROPER && betas &&
        betas[settings->rungs - 1] == 0)
        return BAD_KEY(config, "tempering.betas", error,
                       "the prior is improper, so on the power path the list must end above 0");
    return STATUS_OK;
}

enum status ensemble_settings_read(struct ensemble_settings *settings, struct config *config,
                                   const struct model *model, size_t ranks, struct text *notes,
                                   struct error *error)
{
    *settings = (struct ensemble_settings){.warmup = DEFAULT_SCANS, .ladders = 1};
    TRY(sampler_settings_read(&settings->sampler, config, &model->space, error));
    if (settings->sampler.step_size < 0)
        return BAD_KEY(config, "sampler.step_size", error,
                       "must be positive; the sampler draws each trajectory's sign itself");
    size_t seed = 1;
    TRY(config_count(config, "run.seed", 0, SIZE_MAX, &seed, error));
    settings->seed = seed;
    TRY(read_warmup(settings, config, error));
    TRY(read_ladders(settings, config, ranks, error));
    TRY(read_path(settings, config, model, error));
    return start_read(&settings->start, config, model, notes, error);
}

void ensemble_settings_free(struct ensemble_settings *settings)
{
    sampler_settings_free(&settings->sampler);
    start_free(&settings->start);
    free(settings->betas.values);
    settings->betas.values = NULL;
}
