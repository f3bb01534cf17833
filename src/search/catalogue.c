#include "search/catalogue.h"

#include "base/memory.h"
#include "base/vector.h"
#include "search/separation.h"

#include <math.h>
#include <stdlib.h>

/* How far below the best score a mode may still matter, beyond the slack of its volume. */
#define SCORE_MARGIN 30
#define RIVAL_MARGIN 5

static double dimension_of(const struct ledger *ledger)
{
    const struct space *space = &ledger->plan.model->space;
    return (double)(space->size - space->constraints);
}

static size_t nearest_mode(struct separation *separation, size_t except)
{
    size_t nearest = NO_MODE;
    double least = 1;
    for (size_t k = 0; k < ledger_mode_count(separation->ledger); k++) {
        if (k == except)
            continue;
        const double gap = separation_from(separation, ledger_mode(separation->ledger, k).sample);
        if (gap < least) {
            least = gap;
            nearest = k;
        }
    }
    return nearest;
}

enum status catalogue_find(const struct ledger *ledger, struct sample sample, size_t except,
                           size_t *mode, struct error *error)
{
    struct separation separation;
    const enum status status = separation_create(&separation, ledger, sample, error);
    *mode = status == STATUS_OK ? nearest_mode(&separation, except) : NO_MODE;
    separation_free(&separation);
    return status;
}

/* The entropy of the tightest part that fits the draws. It fits them too well, but so it does for
 * every mode. */
static double log_volume_by_parts(const struct ledger *ledger, struct found_mode mode)
{
    const struct model *model = ledger->plan.model;
    double least = INFINITY;
    for (size_t form = 0; form < ledger->family->form_count(model); form++) {
        if (!ledger->family->fit(model, form, mode.sample.draws, KEPT_DRAWS, mode.part))
            continue;
        double entropy = 0;
        for (size_t t = 0; t < KEPT_DRAWS; t++)
            entropy -= ledger->family->log_density(model, mode.part,
                                                   mode.sample.draws + t * model->space.size,
                                                   INFINITY, NULL, ledger->work);
        least = fmin(least, entropy / KEPT_DRAWS);
    }
    return isfinite(least) ? least : -INFINITY;
}

enum status catalogue_describe(const struct ledger *ledger, size_t mode, const double *draws,
                               size_t count, struct error *error)
{
    const struct model *model = ledger->plan.model;
    const struct found_mode own = ledger_mode(ledger, mode);
    const size_t values = model_value_count(model);
    double *work = doubles_allocate(values + ledger->statistics_size);
    if (!work)
        return OUT_OF_MEMORY(error);
    vector_clear(values, own.means);
    vector_clear(ledger->statistics_size, own.statistics);
    for (const double *q = draws; q < draws + count * model->space.size; q += model->space.size) {
        model_write_variables(model, q, work);
        vector_add(values, own.means, 1 / (double)count, work);
        if (ledger->reference)
            ledger->reference->statistics(model, q, work);
        vector_add(ledger->statistics_size, own.statistics, 1 / (double)count, work);
    }
    free(work);
    return STATUS_OK;
}

/* Makes the separation's sample stand for a mode. */
static enum status represent(struct ledger *ledger, size_t index,
                             const struct separation *separation, struct error *error)
{
    const struct found_mode mode = ledger_mode(ledger, index);
    ledger_copy_sample(ledger, separation->own, mode.sample);
    mode.head->progress = MODE_FOUND;
    mode.head->potential = moments_of(mode.sample.values, 1, KEPT_DRAWS).mean;
    mode.head->score =
        (ledger->family ? log_volume_by_parts(ledger, mode) : separation_log_volume(separation)) -
        mode.head->potential;
    return catalogue_describe(ledger, index, mode.sample.draws, KEPT_DRAWS, error);
}

static enum status add(struct ledger *ledger, const struct separation *separation, size_t *mode,
                       struct error *error)
{
    *mode = ledger_mode_count(ledger);
    TRY(ledger_set_mode_count(ledger, *mode + 1, error));
    *ledger_mode(ledger, *mode).head = (struct mode_head){.first_start = ledger->head.launched};
    TRY(represent(ledger, *mode, separation, error));
    if (*mode < MOST_MODES)
        return STATUS_OK;
    size_t faintest = *mode;
    for (size_t k = 0; k < *mode; k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        if (head->progress == MODE_FOUND &&
            head->score < ledger_mode(ledger, faintest).head->score &&
            (ledger->head.stage != STAGE_FIT || (double)k != ledger->head.subject))
            faintest = k;
    }
    catalogue_merge(ledger, faintest, NO_MODE);
    *mode = faintest == *mode ? NO_MODE : faintest;
    return STATUS_OK;
}

static enum status enter(struct ledger *ledger, struct separation *separation, size_t *mode,
                         struct error *error)
{
    *mode = nearest_mode(separation, NO_MODE);
    if (*mode == NO_MODE)
        return add(ledger, separation, mode, error);
    /* The chain that stands for the mode may not have reached the bottom. */
    const struct mode_head *head = ledger_mode(ledger, *mode).head;
    const struct moments own = moments_of(separation->own.values, 1, KEPT_DRAWS);
    if (head->progress == MODE_FOUND && own.mean < head->potential - own.spread)
        return represent(ledger, *mode, separation, error);
    return STATUS_OK;
}

enum status catalogue_enter(struct ledger *ledger, struct sample sample, size_t *mode,
                            struct error *error)
{
    struct separation separation;
    enum status status = separation_create(&separation, ledger, sample, error);
    if (status == STATUS_OK)
        status = enter(ledger, &separation, mode, error);
    separation_free(&separation);
    return status;
}

void catalogue_credit(struct ledger *ledger, size_t start, size_t mode)
{
    ledger->starts[start].mode = mode == NO_MODE ? -1 : (double)mode;
    if (mode == NO_MODE)
        return;
    struct mode_head *head = ledger_mode(ledger, mode).head;
    head->found++;
    head->first_start = fmin(head->first_start, (double)start);
}

bool catalogue_has_trapped(const struct ledger *ledger, size_t mode)
{
    for (size_t start = 0; start < (size_t)ledger->head.launched; start++)
        if (ledger->starts[start].origin == ORIGIN_LADDER &&
            ledger->starts[start].mode == (double)mode)
            return true;
    return false;
}

size_t catalogue_merge(struct ledger *ledger, size_t from, size_t to)
{
    for (size_t start = 0; start < (size_t)ledger->head.launched; start++)
        if (ledger->starts[start].mode == (double)from)
            catalogue_credit(ledger, start, to);
    const size_t last = (size_t)--ledger->head.mode_count;
    ledger_swap_modes(ledger, from, last);
    return to == last ? from : to;
}

static bool goes_before(const struct mode_head *a, const struct mode_head *b)
{
    if ((a->weight > 0) != (b->weight > 0))
        return a->weight > 0;
    if ((a->progress == MODE_WEIGHED) != (b->progress == MODE_WEIGHED))
        return a->progress == MODE_WEIGHED;
    return a->progress == MODE_WEIGHED ? a->log_mass > b->log_mass : a->score > b->score;
}

void catalogue_sort(struct ledger *ledger)
{
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        size_t best = k;
        for (size_t j = k + 1; j < ledger_mode_count(ledger); j++)
            if (goes_before(ledger_mode(ledger, j).head, ledger_mode(ledger, best).head))
                best = j;
        if (best != k)
            ledger_swap_modes(ledger, k, best);
    }
}

/* A score may be far too high, where a chain was still on its way. So that of a first mode that has
 * been weighed is held to its mass, plus the least by which any score exceeded one. */
static double shortfall(const struct ledger *ledger, size_t mode)
{
    const struct mode_head *first = ledger_mode(ledger, 0).head;
    double best = first->score;
    for (size_t k = 0; k < ledger_mode_count(ledger) && first->progress == MODE_WEIGHED; k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        if (head->weighings > 0 && head->is_shoulder == 0)
            best = fmin(best, first->log_mass + head->score - head->log_mass);
    }
    return best - ledger_mode(ledger, mode).head->score;
}

/* A low potential is no proof of mass, but it is reason enough to weigh a mode. */
bool catalogue_may_matter(const struct ledger *ledger, size_t mode)
{
    const struct mode_family *family = ledger->family ? ledger->family : &general_modes;
    const double dimension = dimension_of(ledger);
    return ledger_mode(ledger, mode).head->potential <
               ledger_mode(ledger, 0).head->potential + sqrt(dimension) ||
           !(shortfall(ledger, mode) > SCORE_MARGIN + family->volume_slack * dimension);
}

bool catalogue_is_rival(const struct ledger *ledger, size_t mode)
{
    return !(shortfall(ledger, mode) > RIVAL_MARGIN + sqrt(dimension_of(ledger)));
}
