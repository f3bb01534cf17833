#include "cli/summary_output.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each builder returns NULL if memory runs out, which json_pack and these two pass on. */
static json_t *append(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *put(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *integer(size_t value)
{
    return json_integer((json_int_t)value);
}

static json_t *numbers(const double *values, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        list = append(list, number(values[i]));
    return list;
}

/* A file's name need not be UTF-8, but JSON must be. */
static json_t *string(const char *text)
{
    json_t *value = json_string(text);
    char *ascii = value ? NULL : strdup(text);
    if (!ascii)
        return value;
    for (char *c = ascii; *c; c++)
        *c = *c & 0x80 ? '?' : *c;
    value = json_string(ascii);
    free(ascii);
    return value;
}

static json_t *sentences(const struct findings *findings, bool are_notes)
{
    json_t *list = json_array();
    for (size_t i = 0; i < findings->count; i++)
        if ((findings->items[i].severity == SEVERITY_NOTE) == are_notes)
            list = append(list, string(text_string(&findings->items[i].text)));
    return list;
}

static json_t *estimate_object(const struct estimate *estimate, double seconds)
{
    const struct diagnostics *d = &estimate->of;
    return json_pack("{so so so so so so so so so so so sb}", "mean", number(d->mean), "sd",
                     number(d->sd), "q5", number(d->q5), "median", number(d->median), "q95",
                     number(d->q95), "mcse_mean", number(d->mcse_mean), "mcse_sd",
                     number(d->mcse_sd), "ess_bulk", number(d->ess_bulk), "ess_tail",
                     number(d->ess_tail), "ess_per_second", number(d->ess_bulk / seconds), "r_hat",
                     number(d->r_hat), "constant", estimate->is_constant);
}

static json_t *variables_object(const struct summary *summary)
{
    json_t *object = json_object();
    for (size_t i = 0; i < summary->estimates.count; i++) {
        const struct estimate *estimate = &summary->estimates.items[i];
        json_t *name = string(text_string(&estimate->name));
        object = put(object, json_string_value(name), estimate_object(estimate, summary->seconds));
        json_decref(name);
    }
    return object;
}

static json_t *transitions_object(const struct transition_tally *tally)
{
    return json_pack("{so so so so so so so so}", "count", integer(tally->count), "acceptance_rate",
                     number(tally->acceptance_rate), "n_steps", number(tally->steps), "diverging",
                     integer(tally->diverging), "projection_failed",
                     integer(tally->projection_failed), "return_failed",
                     integer(tally->return_failed), "non_finite", integer(tally->non_finite),
                     "e_bfmi", number(tally->e_bfmi));
}

static json_t *ladder_object(const struct ladder_statistics *ladder)
{
    static const char *const names[RUNG_FIGURES] = {
        [RUNG_BETA] = "beta",
        [RUNG_STEP_SIZE] = "step_size",
        [RUNG_STRENGTH] = "strength",
        [RUNG_STEPS] = "n_steps",
        [RUNG_ACCEPTANCE] = "acceptance_rate",
        [RUNG_POTENTIAL] = "potential",
        [RUNG_SWAP_RATE] = "swap_rate",
        [RUNG_FROM_HOT] = "from_hot",
    };
    json_t *object = json_pack("{so so so so}", "round_trips", integer(ladder->round_trips),
                               "arrivals", integer(ladder->arrivals), "returns",
                               integer(ladder->returns), "barrier", number(ladder->barrier));
    for (size_t figure = 0; figure < RUNG_FIGURES; figure++)
        object = put(object, names[figure], numbers(ladder->figures[figure], ladder->rungs));
    return object;
}

static json_t *tempering_object(const struct summary *summary)
{
    json_t *ladders = json_array();
    for (size_t i = 0; i < summary->pool->chain_count; i++)
        ladders = append(ladders, ladder_object(&summary->ladders[i]));
    return json_pack("{ss so so so so so so so}", "path", path_name(summary->pool->first->path),
                     "round_trips", integer(summary->round_trips), "arrivals",
                     integer(summary->arrivals), "returns", integer(summary->returns), "barrier",
                     number(summary->barrier), "log_evidence", number(summary->evidence.value),
                     "log_evidence_se", number(summary->evidence.error), "ladders", ladders);
}

static json_t *places_list(const struct summary *summary, const struct mode *mode)
{
    json_t *list = json_array();
    const struct mode_place *place = mode->places;
    for (size_t i = 0; i < summary->pool->chain_count; i++) {
        json_t *shares = json_array(), *found = json_array();
        for (size_t rung = 0; rung < summary->ladders[i].rungs; rung++, place++) {
            shares = append(shares, number(place->share));
            found = append(found, integer(place->found));
        }
        list = append(list, json_pack("{so so}", "share", shares, "found", found));
    }
    return list;
}

static json_t *modes_list(const struct summary *summary)
{
    const struct mode_labels *labels = summary->modes.labels;
    json_t *list = json_array();
    for (size_t label = 0; label < summary->modes.count; label++) {
        const struct mode *mode = &summary->modes.items[label];
        struct text name = {0};
        modes_append_name(&summary->modes, label, &name);
        list =
            append(list, json_pack("{ss so so so so so so so so}", labels->name_key, name.data,
                                   labels->number_key, integer(label), "probability",
                                   number(summary_mode_probability(summary, mode)),
                                   "probability_se", number(summary_mode_error(summary, mode)),
                                   "share", number(mode->share.mean), "visits",
                                   integer(mode->visits), labels->variable,
                                   numbers(mode->means, summary->modes.width), "potential",
                                   number(mode->potential), "ladders", places_list(summary, mode)));
        text_free(&name);
    }
    return list;
}

static json_t *fit_object(const struct fit *fit)
{
    json_t *object = json_object();
    for (const struct fit_check *check = fit->items; check < fit->items + fit->count; check++)
        object = put(object, check->name,
                     json_pack("{so so so so so}", "observed", number(check->observed), "q5",
                               number(check->q5), "median", number(check->median), "q95",
                               number(check->q95), "above", number(check->above)));
    return object;
}

static json_t *found_mode_object(const struct summary *summary, const struct found_modes *found,
                                 size_t mode)
{
    const struct trace_search *search = &found->search;
    json_t *finders = json_array();
    for (size_t start = 0; start < search->starts; start++)
        if (search->start_mode[start] == (double)mode)
            finders = append(finders, json_pack("{so so}", "start", integer(start), "angle",
                                                number(search->start_angle[start])));
    json_t *means = json_object();
    if (search->width > 0)
        means = put(means, search->variable,
                    numbers(search->means + mode * search->width, search->width));
    return json_pack("{so so so so so so sb so so}", "potential",
                     number(search->figures[MODE_POTENTIAL][mode]), "found",
                     integer((size_t)fmax(search->figures[MODE_STARTS][mode], 0)), "probability",
                     number(summary_found_probability(summary, found, mode)), "probability_se",
                     number(summary_found_error(summary, found, mode)), "round_trips",
                     integer(found->modes[mode].round_trips), "rough_mass",
                     number(search->figures[MODE_SHARE][mode]), "could_matter",
                     found_modes_could_matter(found, mode), "structures", finders, "means", means);
}

static json_t *search_object(const struct summary *summary, const struct found_modes *found)
{
    json_t *modes = json_array();
    for (size_t mode = 0; mode < found->search.modes; mode++)
        modes = append(modes, found_mode_object(summary, found, mode));
    return json_pack("{so so sb so so}", "file", string(found->file->name), "starts",
                     integer(found->search.starts), "saturated", found->search.is_saturated,
                     "modes", modes, "probability_elsewhere",
                     number(summary_found_probability(summary, found, found->search.modes)));
}

/* Each file numbers its modes by itself, so those of the other files stand apart. */
static json_t *searches_object(const struct summary *summary)
{
    json_t *others = json_array();
    for (size_t i = 1; i < summary->search_count; i++)
        others = append(others, search_object(summary, &summary->searches[i]));
    return put(search_object(summary, summary->searches), "other_files", others);
}

static json_t *files_list(const struct pool *pool)
{
    json_t *list = json_array();
    for (size_t i = 0; i < pool->chain_count; i++)
        if (pool->chains[i].index == 0)
            list = append(list, string(pool->chains[i].file->name));
    return list;
}

static json_t *summary_object(const struct summary *summary)
{
    const struct pool *pool = summary->pool;
    json_t *object = json_pack("{so so so so so so}", "model", string(pool->first->model), "files",
                               files_list(pool), "chains", integer(pool->chain_count), "draws",
                               integer(pool->draws), "rung", integer(summary->rung),
                               "sampling_time", number(summary->seconds));
    object = put(object, "variables", variables_object(summary));
    object =
        put(object, "potential", estimate_object(&summary->estimates.potential, summary->seconds));
    object = put(object, "transitions", transitions_object(&summary->transitions));
    object = put(object, "tempering", tempering_object(summary));
    object = put(object, "modes", modes_list(summary));
    if (summary->fit.count > 0)
        object = put(object, "fit", fit_object(&summary->fit));
    object = put(object, "search", searches_object(summary));
    object = put(object, "notes", sentences(&summary->findings, true));
    object = put(object, "warnings", sentences(&summary->findings, false));
    object = put(object, "converged", json_boolean(summary_converged(summary)));
    return put(object, "verdict", string(summary_verdict(summary)));
}

static json_t *contender_object(const struct contender *item)
{
    return json_pack("{so sb so so so so so so}", "label", string(text_string(&item->label)),
                     "converged", summary_converged(item->summary), "log_evidence",
                     number(item->evidence.value), "log_evidence_se", number(item->evidence.error),
                     "log_bayes_factor", number(item->difference.value), "log_bayes_factor_se",
                     number(item->difference.error), "probability", number(item->probability),
                     "summary", summary_object(item->summary));
}

/* A failed write is reported when the program flushes its output. */
static enum status print_and_free(json_t *object, struct error *error)
{
    char *text = json_dumps(object, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    json_decref(object);
    if (!text)
        return OUT_OF_MEMORY(error);
    puts(text);
    free(text);
    return STATUS_OK;
}

enum status summary_print_json(const struct summary *summary, struct error *error)
{
    return print_and_free(summary_object(summary), error);
}

enum status comparison_print_json(const struct comparison *comparison, struct error *error)
{
    json_t *list = json_array();
    for (size_t i = 0; i < comparison->count; i++)
        list = append(list, contender_object(&comparison->items[i]));
    return print_and_free(json_pack("{so so so}", "comparison", list, "warnings",
                                    sentences(&comparison->findings, false), "verdict",
                                    string(text_string(&comparison->verdict))),
                          error);
}

static json_t *scores_object(const struct holdout_scores *kinds, const double *scores)
{
    json_t *object = json_object();
    for (size_t s = 0; s < kinds->count; s++)
        object = put(object, kinds->columns[s].name, number(scores[s]));
    return object;
}

enum status validation_print_json(const struct validation *validation, struct error *error)
{
    json_t *folds = json_array();
    for (size_t k = 0; k < validation->count; k++)
        folds = append(folds, put(scores_object(validation->kinds, validation->scores[k]),
                                  "converged", json_boolean(validation->converged[k])));
    return print_and_free(json_pack("{so so so}", "folds", folds, "mean",
                                    scores_object(validation->kinds, validation->means), "error",
                                    scores_object(validation->kinds, validation->errors)),
                          error);
}
