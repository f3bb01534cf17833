#include "tempering/seeding.h"

#include "base/vector.h"
#include "sampler/trials.h"
#include "search/catalogue.h"
#include "search/weighing.h"

#include <math.h>

enum {
    /* With less warm-up than these, the search is brief, and an untempered run makes none. */
    FULL_SEARCH_WARMUP = 200,
    LEAST_COUNTING_WARMUP = 100,
    LONE_SEARCHERS = 8,
    LONE_STARTS = 16,
    LEAST_SEARCHERS = 16,
    MOST_SEARCHERS = 64,
    /* More are needed where the model cannot say where its modes may lie. */
    LEAST_STARTS = 96,
    LEAST_BLIND_STARTS = 160,
};

/* The search measures a barrier to within about this. A tie goes to the path with the prior in it.
 */
#define BARRIER_ERROR 0.25
/* That of a ladder of about a hundred rungs. The work for a round trip grows as its square. */
#define AFFORDABLE_BARRIER 50

static bool has_chain_at_zero(const struct ensemble_settings *settings, const struct model *model)
{
    const double *betas = settings->betas.values;
    return settings->path == PATH_POWER && !model->type->draw_prior &&
           model->prior != PRIOR_IMPROPER && (!betas || betas[settings->rungs - 1] == 0);
}

struct search_plan seeding_plan(const struct ensemble_settings *settings, const struct model *model)
{
    struct search_plan plan = {.model = model,
                               .sampler = &settings->sampler,
                               .start = &settings->start,
                               .seed = settings->seed,
                               .is_brief = settings->warmup < FULL_SEARCH_WARMUP};
    if (settings->rungs == 1) {
        /* A model that is known to trap a chain gets its warning anyway. */
        if (settings->warmup >= LEAST_COUNTING_WARMUP && !model->is_multimodal) {
            plan.purpose = SEARCH_COUNT;
            plan.searchers = LONE_SEARCHERS;
            plan.least_starts = plan.most_starts = LONE_STARTS;
        }
        return plan;
    }
    if (settings->warmup == 0)
        return plan;
    plan.purpose = reference_family_of(model) ? SEARCH_WEIGH : SEARCH_NOTHING;
    plan.checks_hot_end = has_chain_at_zero(settings, model);
    plan.compares_paths = settings->path == PATH_AUTO;
    plan.needs_parts = settings->path == PATH_MODES;
    plan.searchers = (size_t)fmin(LEAST_SEARCHERS * (double)settings->ladders, MOST_SEARCHERS);
    plan.least_starts =
        (size_t)fmax(mode_family_of(model) == &general_modes ? LEAST_BLIND_STARTS : LEAST_STARTS,
                     2 * (double)plan.searchers);
    plan.most_starts = MOST_STARTS;
    if (plan.is_brief)
        plan.least_starts = plan.most_starts = plan.searchers;
    return plan;
}

static double barrier_of_modes(const struct ledger *ledger)
{
    double barrier = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *mode = ledger_mode(ledger, k).head;
        barrier += mode->weight > 0 ? mode->share * mode->barrier : 0;
    }
    return barrier;
}

static bool has_flat_block(const struct space *space)
{
    for (size_t b = 0; b < space->count; b++)
        if (space->blocks[b].manifold.type->is_flat)
            return true;
    return false;
}

/* Where the search left modes out, as among the copies that relabelling makes, the hot end must
 * cover them unseen. The prior does, and on compact blocks the reference. Where that would cost too
 * much, the run stays among the modes found, and its verdict says so. */
enum path_kind seeding_choose_path(const struct ensemble_settings *settings,
                                   const struct ledger *ledger)
{
    const struct model *model = ledger->plan.model;
    if (settings->path != PATH_AUTO)
        return settings->path;
    const bool is_general = ledger->family == &general_modes;
    const double rival = ledger->head.reference_barrier;
    const bool can_cover = is_general || ledger->plan.is_brief || rival <= AFFORDABLE_BARRIER;
    if (!ledger->head.has_parts || (!ledger->head.is_saturated && can_cover))
        return is_general && model->type->draw_prior && has_flat_block(&model->space)
                   ? PATH_POWER
                   : PATH_REFERENCE;
    return rival > 0 && rival < barrier_of_modes(ledger) - BARRIER_ERROR ? PATH_REFERENCE
                                                                         : PATH_MODES;
}

size_t seeding_rungs(const struct ensemble_settings *settings, const struct ledger *ledger,
                     enum path_kind path)
{
    if (!settings->tunes_rungs || path != PATH_MODES)
        return settings->rungs;
    const double most = fmin(4 * (double)settings->rungs, MAX_RUNGS / (double)settings->ladders);
    return (size_t)fmin(ceil(2 * barrier_of_modes(ledger)) + 2, most);
}

/* An untempered chain keeps its start, unless that may lead to a mode of no mass. */
bool seeding_moves_chains(const struct ledger *ledger)
{
    if (ledger->plan.purpose == SEARCH_WEIGH)
        return true;
    return ledger_mode_count(ledger) > 1 && !ledger->plan.start->state &&
           !catalogue_may_matter(ledger, 1);
}

static size_t draw_mode(const struct ledger *ledger, struct random *random)
{
    double left = random_uniform(random);
    for (size_t k = ledger_mode_count(ledger); k-- > 1;) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        left -= ledger->head.has_parts && head->weight > 0 ? head->share : head->weight;
        if (left < 0)
            return k;
    }
    return 0;
}

/* Some of a mode's draws may lie in its neighbour. */
static const double *draw_state(const struct ledger *ledger, size_t mode, struct random *random)
{
    const size_t size = ledger->plan.model->space.size, first = random_below(random, KEPT_DRAWS);
    const double *draws = ledger_mode(ledger, mode).sample.draws;
    for (size_t t = first; t < first + KEPT_DRAWS; t++)
        if (weighing_classify(ledger, draws + t % KEPT_DRAWS * size) == (int)mode)
            return draws + t % KEPT_DRAWS * size;
    return draws + first * size;
}

/* A mode that traps replicas keeps those that are planted in it, so it cannot pass for a light one.
 * The lightest come first, and only the colder half of the rungs lasts long enough to count. A
 * fleeting shoulder traps none, and may lie on the way down to a light mode that would. */
static size_t plant(struct ledger *ledger, size_t rungs, size_t *planted)
{
    size_t count = 0;
    for (size_t k = ledger_mode_count(ledger); k-- > 0;) {
        struct mode_head *head = ledger_mode(ledger, k).head;
        if (!(head->weight > 0 && head->greatest_share > MATTERING_SHARE))
            continue;
        const bool is_fleeting = head->is_shoulder != 0 && head->weighings == 0;
        head->held = is_fleeting || 2 * count < rungs ? 0 : NAN;
        if (!is_fleeting)
            planted[count++] = k;
    }
    return count;
}

void seeding_fill(struct slot_table *table, struct ledger *ledger, enum path_kind path,
                  bool takes_tunings, struct cluster *cluster)
{
    size_t planted[MOST_MODES];
    const size_t count =
        path == PATH_MODES && !ledger->plan.is_brief ? plant(ledger, table->rungs, planted) : 0;
    const size_t slots = table->ladders * table->rungs;
    for (size_t slot = 0; slot < slots && ledger->is_whole; slot++) {
        const size_t rung = slot % table->rungs;
        struct random random = random_stream(ledger->plan.seed, RANDOM_START, slot / table->rungs,
                                             rung, (uint64_t)ledger->head.sweeps);
        const size_t mode = count > 0 ? planted[rung % count] : draw_mode(ledger, &random);
        const struct row row = slot_table_row(table, slot);
        vector_copy(table->space->size, draw_state(ledger, mode, &random), row.q);
        row.head->kinetic_energy = 0;
        if (takes_tunings) {
            vector_copy(table->tuning_length,
                        (const double *)ledger_mode(ledger, mode).sample.tuning,
                        (double *)row.tuning);
            row.tuning->angle = TRIALS_LEAST_ANGLE;
        }
    }
    for (size_t slot = 0; slot < slots; slot++)
        cluster_broadcast(cluster, slot_table_row(table, slot).head, table->width * sizeof(double));
}
