#include "search/stages.h"

#include "base/vector.h"
#include "search/catalogue.h"
#include "search/fitting.h"
#include "search/overlaps.h"
#include "search/separation.h"
#include "search/starts.h"
#include "search/weighing.h"

#include <math.h>

enum {
    HALF = KEPT_DRAWS / 2,
    MOST_LEGS = 10,
    MOST_BRIEF_LEGS = 4,
    CONFIRMING_LEGS = 2,
    MOST_FITS = 24,
    MOST_BRIEF_FITS = 3,
    /* With more rivals than the hot end has parts, none is worth fitting. */
    CROWD = MOST_PARTS - 1,
};

/* A part that puts a mode's log mass this far below the best, even from above, needs no weighing.
 */
#define HOPELESS 12
/* The share of the mass in modes that one start alone found estimates that of the modes not found
 * (Good, 1953). The search is saturated if it is below this. */
#define UNSEEN_SHARE 0.05
/* That estimate fails where the heaviest mode is but the best of a crowd that are each found once
 * or twice, since a heavier one is then as likely to be missed, however far the others lag behind.
 * So such modes must not outnumber its starts by more than this factor. */
#define MOST_SCATTER 4
#define SLIGHT_POTENTIAL 100
/* No path has a barrier that is measurably lower. */
#define SLIGHT_BARRIER 0.25

struct leg stages_leg(const struct ledger *ledger)
{
    const enum search_stage stage = (enum search_stage)ledger->head.stage;
    if (ledger->plan.is_brief)
        return (struct leg){stage == STAGE_FIND ? 0 : 4, stage == STAGE_CONFIRM ? 4 : 1};
    if (stage == STAGE_FIND)
        return (struct leg){0, 2};
    if (stage == STAGE_CONFIRM)
        return (struct leg){32, 12};
    if (stage != STAGE_FIT)
        return (struct leg){12, 2};
    const struct mode_head *mode = ledger_mode(ledger, (size_t)ledger->head.subject).head;
    return mode->is_shoulder != 0 ? (struct leg){2, 2}
                                  : (struct leg){8, (size_t)(3 * exp2(mode->refits))};
}

/* Since the leg before. */
static double fall_of(struct searcher searcher)
{
    return searcher.head->last_potential - moments_of(searcher.sample.values, 1, KEPT_DRAWS).mean;
}

static bool has_settled(struct searcher searcher)
{
    const struct moments early = moments_of(searcher.sample.values, 1, HALF);
    const struct moments late = moments_of(searcher.sample.values + HALF, 1, HALF);
    const double spread = fmax(fmin(early.spread, late.spread), 0.5);
    return fabs(early.mean - late.mean) < 1.5 * spread && fall_of(searcher) < spread;
}

/* A chain that could not come near the best mode at several times its pace is given up. That is no
 * verdict on a mode, for the chain has not reached one. */
static bool is_given_up(const struct ledger *ledger, struct searcher searcher)
{
    const double left = (ledger->plan.is_brief ? MOST_BRIEF_LEGS : MOST_LEGS) - searcher.head->legs;
    if (left <= 0 || ledger_mode_count(ledger) == 0)
        return left <= 0;
    const double reach =
        searcher.sample.values[KEPT_DRAWS - 1] - 4 * left * fabs(fall_of(searcher));
    return reach > ledger_mode(ledger, 0).head->potential + SLIGHT_POTENTIAL +
                       4 * (double)ledger->plan.model->space.size;
}

bool stages_is_over(const struct ledger *ledger, struct searcher searcher)
{
    return searcher.head->legs > 1 && (has_settled(searcher) || is_given_up(ledger, searcher));
}

static enum status launch_idle(struct ledger *ledger, struct error *error)
{
    ledger->head.stage = STAGE_FIND;
    for (size_t i = 0; i < ledger->plan.searchers && ledger->head.launched < ledger->head.goal; i++)
        if (!ledger_searcher(ledger, i).head->is_active)
            TRY(starts_launch(ledger, ledger_searcher(ledger, i), NULL, error));
    return STATUS_OK;
}

static void rest_all(struct ledger *ledger)
{
    for (size_t i = 0; i < ledger->plan.searchers; i++)
        ledger_searcher(ledger, i).head->is_active = false;
}

static enum status find_afresh(struct ledger *ledger, bool is_at_hot_end, struct error *error)
{
    struct ledger_head *head = &ledger->head;
    head->is_at_hot_end = is_at_hot_end;
    head->mode_count = head->launched = 0;
    head->goal = (double)ledger->plan.least_starts;
    if (is_at_hot_end)
        head->goal = fmin(head->goal, 2 * (double)ledger->plan.searchers);
    head->stage = STAGE_DONE;
    rest_all(ledger);
    return is_at_hot_end || ledger->plan.purpose != SEARCH_NOTHING ? launch_idle(ledger, error)
                                                                   : STATUS_OK;
}

enum status stages_begin(struct ledger *ledger, struct error *error)
{
    return find_afresh(ledger, ledger->plan.checks_hot_end, error);
}

static void place(struct ledger *ledger, size_t index, size_t mode, double beta)
{
    const struct searcher searcher = ledger_searcher(ledger, index);
    const struct sample sample = ledger_mode(ledger, mode).sample;
    const size_t size = ledger->plan.model->space.size;
    *searcher.head =
        (struct searcher_head){.is_active = true, .start = (double)index, .beta = beta};
    vector_copy(ledger->tuning_length, (double *)sample.tuning, (double *)searcher.sample.tuning);
    /* One chain's draws may span two modes, so only its last are taken. */
    const struct mode_head *head = ledger_mode(ledger, mode).head;
    const bool is_of_one_chain =
        head->progress == MODE_FOUND && head->refits + head->is_shoulder == 0;
    const size_t back = index % (is_of_one_chain ? 2 : KEPT_DRAWS);
    vector_copy(size, sample.draws + (KEPT_DRAWS - 1 - back) * size, searcher.q);
}

static enum status study(struct ledger *ledger, enum search_stage stage, size_t mode)
{
    ledger->head.stage = stage;
    ledger->head.subject = (double)mode;
    ledger->head.fits += stage == STAGE_FIT;
    for (size_t i = 0; i < ledger->plan.searchers; i++)
        place(ledger, i, mode, stage == STAGE_FIT ? 1 : weighing_beta(ledger, i));
    return STATUS_OK;
}

static enum status finish(struct ledger *ledger, struct error *error)
{
    rest_all(ledger);
    ledger->head.stage = STAGE_DONE;
    weighing_share_out(ledger);
    if (ledger->plan.purpose != SEARCH_WEIGH)
        return STATUS_OK;
    TRY(weighing_fit_hot_end(ledger, error));
    const size_t weighted = ledger->head.has_parts ? weighing_mixture(ledger).count : 0;
    if (!ledger->plan.compares_paths || weighted == 0 || ledger->head.reference_barrier > 0 ||
        ledger_mode(ledger, 0).head->barrier < SLIGHT_BARRIER)
        return STATUS_OK;
    ledger->head.stage = STAGE_COMPARE;
    for (size_t i = 0, mode = 0; i < ledger->plan.searchers; i++) {
        if (++mode >= ledger_mode_count(ledger) ||
            !(ledger_mode(ledger, mode).head->share > MATTERING_SHARE))
            mode = 0;
        place(ledger, i, mode, weighing_beta(ledger, i));
    }
    return STATUS_OK;
}

static size_t next_to_fit(const struct ledger *ledger)
{
    const bool is_brief = ledger->plan.is_brief;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        const bool is_wanted = (ledger->head.fits < (is_brief ? MOST_BRIEF_FITS : MOST_FITS) &&
                                catalogue_may_matter(ledger, k)) ||
                               k == 0 || head->refits > 0 || catalogue_has_trapped(ledger, k);
        if (head->progress == MODE_FOUND && is_wanted)
            return k;
    }
    return NO_MODE;
}

/* A mode that could matter only by the error of its mass would cost the ladder many round trips. */
static size_t next_to_weigh(const struct ledger *ledger)
{
    for (size_t k = 0; k < ledger_mode_count(ledger) && !ledger->plan.is_brief; k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        if (head->weighings > 0 && head->weighings < MOST_WEIGHINGS &&
            head->share < 2 * MATTERING_SHARE && head->greatest_share > MATTERING_SHARE)
            return ledger_mode(ledger, 0).head->weighings < head->weighings ? 0 : k;
    }
    return NO_MODE;
}

static size_t count_rivals(const struct ledger *ledger, bool only_unfitted)
{
    size_t count = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++)
        count += catalogue_is_rival(ledger, k) &&
                 (!only_unfitted || ledger_mode(ledger, k).head->progress == MODE_FOUND);
    return count;
}

/* Whether the modes that may matter are a crowd by themselves. */
static bool is_scattered(const struct ledger *ledger)
{
    double found_once = 0, most_found = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *mode = ledger_mode(ledger, k).head;
        if (mode->is_shoulder != 0 || !catalogue_may_matter(ledger, k))
            continue;
        found_once += mode->found == 1;
        most_found = fmax(most_found, mode->found);
    }
    return found_once >= CROWD && found_once > MOST_SCATTER * most_found;
}

/* Whether more fits could not complete the list. The first few may merge much of it. */
static bool is_crowded(const struct ledger *ledger)
{
    if (ledger->head.fits == 0)
        return ledger->family == &general_modes && count_rivals(ledger, false) >= CROWD;
    return overlaps_are_copies(ledger) ||
           (ledger->head.fits >= MOST_BRIEF_FITS && is_scattered(ledger));
}

/* The search goes on until the second half of its starts has found nothing that matters. */
static enum status judge_saturation(struct ledger *ledger, struct error *error)
{
    struct ledger_head *head = &ledger->head;
    double unseen = 0, goal = 0, rarely_found = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *mode = ledger_mode(ledger, k).head;
        if (mode->greatest_share > MATTERING_SHARE && mode->is_shoulder == 0)
            goal = fmax(goal, 2 * (mode->first_start + 1));
        if (mode->progress == MODE_WEIGHED &&
            (mode->found + 2 * mode->is_shoulder < 2 || mode->weight == 0))
            unseen += mode->share;
        rarely_found += mode->is_shoulder == 0 && mode->found <= 2;
    }
    const double found = fmax(ledger_mode(ledger, 0).head->found, 2);
    const bool misses_mass = unseen >= UNSEEN_SHARE || rarely_found > MOST_SCATTER * found;
    head->is_saturated = !misses_mass && count_rivals(ledger, true) == 0;
    /* A list that looks complete may still lack a mode that as few starts lead to as its best. */
    if (misses_mass || (double)ledger_mode_count(ledger) > MOST_SCATTER * found)
        goal = fmax(goal, 2 * head->launched);
    const double searchers = (double)ledger->plan.searchers;
    head->goal = fmin(searchers * ceil(goal / searchers), (double)ledger->plan.most_starts);
    if (head->goal <= head->launched)
        return finish(ledger, error);
    rest_all(ledger);
    return launch_idle(ledger, error);
}

static enum status go_on_weighing(struct ledger *ledger, struct error *error)
{
    weighing_share_out(ledger);
    if (!ledger->family) {
        ledger->head.is_saturated = true;
        return ledger->head.fits == 0 ? study(ledger, STAGE_FIT, 0) : finish(ledger, error);
    }
    while (overlaps_merge_hidden(ledger))
        weighing_share_out(ledger);
    if (!ledger->plan.needs_parts && is_crowded(ledger)) {
        ledger->head.is_saturated = false;
        return finish(ledger, error);
    }
    size_t next = next_to_fit(ledger);
    if (next == NO_MODE)
        TRY(overlaps_add_shoulder(ledger, &next, error));
    if (next != NO_MODE)
        return study(ledger, STAGE_FIT, next);
    next = next_to_weigh(ledger);
    return next != NO_MODE ? study(ledger, STAGE_WEIGH, next) : judge_saturation(ledger, error);
}

static enum status end_count(struct ledger *ledger, struct error *error)
{
    if (!ledger->head.is_at_hot_end)
        return finish(ledger, error);
    catalogue_sort(ledger);
    for (size_t k = 0; k < ledger_mode_count(ledger); k++)
        ledger->head.hot_modes += catalogue_may_matter(ledger, k);
    return find_afresh(ledger, false, error);
}

/* Chains that are only slow may yet meet. Modes beyond the searchers' number stay as they are. */
static enum status confirm(struct ledger *ledger)
{
    ledger->head.stage = STAGE_CONFIRM;
    for (size_t i = 0; i < ledger->plan.searchers && i < ledger_mode_count(ledger); i++)
        place(ledger, i, i, !ledger->head.is_at_hot_end);
    return STATUS_OK;
}

static enum status end_confirm(struct ledger *ledger, struct error *error)
{
    if (ledger_searcher(ledger, 0).head->legs < CONFIRMING_LEGS)
        return STATUS_OK;
    const size_t count = ledger_mode_count(ledger), launched = (size_t)ledger->head.launched;
    double former[MOST_STARTS];
    for (size_t start = 0; start < launched; start++) {
        former[start] = ledger->starts[start].mode;
        ledger->starts[start].mode = -1;
    }
    ledger->head.mode_count = 0;
    for (size_t i = 0; i < ledger->plan.searchers && i < count; i++) {
        size_t mode;
        TRY(catalogue_enter(ledger, ledger_searcher(ledger, i).sample, &mode, error));
        for (size_t start = 0; start < launched; start++)
            if (former[start] == (double)i)
                catalogue_credit(ledger, start, mode);
    }
    return end_count(ledger, error);
}

/* A chain that never moved has found nothing, but if no chain did, one must stand for them. */
static enum status retire(struct ledger *ledger, struct searcher searcher, bool is_last,
                          struct error *error)
{
    const size_t start = (size_t)searcher.head->start, size = ledger->plan.model->space.size;
    const double *draws = searcher.sample.draws;
    searcher.head->is_active = false;
    vector_copy(size, searcher.q, ledger_end(ledger, start));
    ledger->starts[start].potential = moments_of(searcher.sample.values, 1, KEPT_DRAWS).mean;
    if (vector_squared_distance(size, draws, draws + (KEPT_DRAWS - 1) * size) == 0 &&
        !(is_last && ledger_mode_count(ledger) == 0))
        return STATUS_OK;
    size_t mode;
    TRY(catalogue_enter(ledger, searcher.sample, &mode, error));
    catalogue_credit(ledger, start, mode);
    if (mode != NO_MODE && mode > 0 && ledger_mode(ledger, mode).head->found == 1 &&
        !has_settled(searcher) && !catalogue_may_matter(ledger, mode))
        catalogue_merge(ledger, mode, NO_MODE);
    return STATUS_OK;
}

static size_t count_active(const struct ledger *ledger)
{
    size_t count = 0;
    for (size_t i = 0; i < ledger->plan.searchers; i++)
        count += ledger_searcher(ledger, i).head->is_active != 0;
    return count;
}

static enum status end_find(struct ledger *ledger, struct error *error)
{
    for (size_t i = 0; i < ledger->plan.searchers; i++) {
        const struct searcher searcher = ledger_searcher(ledger, i);
        if (searcher.head->is_active && stages_is_over(ledger, searcher))
            TRY(retire(ledger, searcher,
                       count_active(ledger) == 1 && ledger->head.launched >= ledger->head.goal,
                       error));
        searcher.head->last_potential = moments_of(searcher.sample.values + HALF, 1, HALF).mean;
    }
    catalogue_sort(ledger);
    TRY(launch_idle(ledger, error));
    if (count_active(ledger) > 0)
        return STATUS_OK;
    if (ledger->plan.purpose == SEARCH_WEIGH && !ledger->head.is_at_hot_end)
        return go_on_weighing(ledger, error);
    return ledger_mode_count(ledger) > 1 ? confirm(ledger) : end_count(ledger, error);
}

static enum status end_fit(struct ledger *ledger, struct error *error)
{
    TRY(fitting_conclude(ledger, error));
    const size_t subject = (size_t)ledger->head.subject;
    if (!ledger->family || subject >= ledger_mode_count(ledger) ||
        ledger_mode(ledger, subject).head->progress != MODE_FITTED)
        return go_on_weighing(ledger, error);
    struct mode_head *head = ledger_mode(ledger, subject).head;
    const struct mode_head *best = ledger_mode(ledger, 0).head;
    const double ceiling = head->cold_spread - head->cold_term;
    if (best->progress != MODE_WEIGHED || !(ceiling < best->log_mass - HOPELESS))
        return study(ledger, STAGE_WEIGH, subject);
    head->log_mass = ceiling;
    head->mass_variance = head->barrier = 0;
    head->progress = MODE_WEIGHED;
    return go_on_weighing(ledger, error);
}

enum status stages_end_leg(struct ledger *ledger, struct error *error)
{
    ledger->head.leg_sweeps = 0;
    switch ((enum search_stage)ledger->head.stage) {
    case STAGE_FIND:
        return end_find(ledger, error);
    case STAGE_CONFIRM:
        return end_confirm(ledger, error);
    case STAGE_FIT:
        return end_fit(ledger, error);
    case STAGE_WEIGH:
        weighing_conclude(ledger, ledger_mode(ledger, (size_t)ledger->head.subject).head);
        return go_on_weighing(ledger, error);
    default:
        ledger->head.reference_barrier = fmax(weighing_barrier(ledger), 1e-9);
        return finish(ledger, error);
    }
}

enum status stages_reopen(struct ledger *ledger, const double *states, size_t count,
                          struct error *error)
{
    const size_t size = ledger->plan.model->space.size;
    ledger->head.stage = STAGE_FIND;
    ledger->head.goal = 0;
    rest_all(ledger);
    ledger->head.fits = fmin(ledger->head.fits, MOST_FITS / 2.0);
    for (size_t i = 0;
         i < count && i < ledger->plan.searchers && ledger->head.launched < MOST_STARTS; i++)
        TRY(starts_launch(ledger, ledger_searcher(ledger, i), states + i * size, error));
    return count_active(ledger) > 0 ? STATUS_OK : go_on_weighing(ledger, error);
}
