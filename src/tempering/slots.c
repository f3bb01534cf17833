#include "tempering/slots.h"

#include "base/memory.h"
#include "base/vector.h"
#include "search/weighing.h"
#include "tempering/partition.h"

#include <math.h>
#include <stdlib.h>

/* What a rung costs in a scan beyond its steps, in steps: with its swap and its record. */
#define SCAN_OVERHEAD 3

struct row held_row(const struct ensemble *self, size_t index)
{
    return slot_table_row(&self->table, self->first[cluster_rank(self->cluster)] + index);
}

double posterior_potential(const struct ensemble *self, const struct state *state)
{
    const struct target posterior = {.model = self->model, .beta = 1};
    const double potential = target_potential(&posterior, state->values, state->log_likelihood);
    return isnan(potential) ? INFINITY : potential;
}

/* The slots wait at beta = 1 until the search has given them a hot end. */
static struct target target_of(const struct ensemble *self, size_t slot)
{
    if (search_is_running(&self->search))
        return (struct target){.model = self->model, .beta = 1};
    return (struct target){self->model, slot_table_row(&self->table, slot).head->beta,
                           path_of(self) == PATH_POWER ? NULL
                                                       : &self->hot_ends[slot / self->table.rungs]};
}

double slot_steps(const struct ensemble *self, size_t slot)
{
    const struct target target = target_of(self, slot);
    return target_has_exact_draws(&target) ? 0 : slot_table_row(&self->table, slot).tuning->steps;
}

enum status slots_renew_table(struct ensemble *self, size_t rungs, struct error *error)
{
    const size_t size =
        path_of(self) == PATH_POWER ? 0 : reference_family_of(self->model)->size(self->model);
    slot_table_free(&self->table);
    return slot_table_create(&self->table, &self->settings->sampler, &self->model->space,
                             self->ladders, rungs, size, error);
}

static void make_hot_ends(struct ensemble *self)
{
    const struct ledger *ledger = &self->search.ledger;
    for (size_t ladder = 0; ladder < self->ladders; ladder++)
        self->hot_ends[ladder] =
            path_of(self) == PATH_MODES
                ? weighing_mixture(ledger)
                : mixture_of_one(self->model, PART_REFERENCE,
                                 slot_table_reference(&self->table, ladder), ledger->work);
}

enum status slots_take(struct ensemble *self, struct error *error)
{
    const struct slot_table *table = &self->table;
    const size_t slots = table->ladders * table->rungs, rank = cluster_rank(self->cluster);
    double *costs = doubles_allocate(slots);
    if (!costs)
        return OUT_OF_MEMORY(error);
    make_hot_ends(self);
    for (size_t slot = 0; slot < slots; slot++)
        costs[slot] = slot_steps(self, slot) + SCAN_OVERHEAD;
    partition_slots(slots, costs, cluster_size(self->cluster), self->first);
    free(costs);

    const size_t first = self->first[rank], end = self->first[rank + 1];
    rungs_free(&self->rungs);
    TRY(rungs_create(&self->rungs, end - first, self->model, error));
    for (size_t slot = first; slot < end; slot++) {
        struct rung *rung = &self->rungs.items[slot - first];
        rung->chain.ladder = self->first_ladder + slot / table->rungs;
        rung->chain.rung = slot % table->rungs;
        rung->chain.is_tempered = table->rungs > 1;
        rung->chain.target = target_of(self, slot);
        rung->chain.tuning = slot_table_row(table, slot).tuning;
        rung->colder_beta = slot % table->rungs ? slot_table_row(table, slot - 1).head->beta : NAN;
        rung->hotter_beta =
            (slot + 1) % table->rungs ? slot_table_row(table, slot + 1).head->beta : NAN;
    }
    return STATUS_OK;
}

enum status slots_take_up(struct ensemble *self, bool aligns_fields, struct error *error)
{
    TRY(slots_take(self, error));
    for (size_t i = 0; i < self->rungs.count; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        const struct row row = held_row(self, i);
        chain->state->replica = row.head->replica;
        chain->state->kinetic_energy = row.head->kinetic_energy;
        chain->state->swap_level = row.head->swap_level;
        vector_copy(self->model->space.size, row.q, chain->state->values);
        state_evaluate(chain->state, self->model);
        self->rungs.items[i].tempered_term = target_tempered_term(&chain->target, chain->state);
        TRY(chain_make_field(&self->sampler, chain, error));
        TRY(aligns_fields ? chain_align_field(&self->sampler, chain, error)
                          : field_set_turn(&chain->field, chain->tuning->turn, error));
    }
    return STATUS_OK;
}

void slots_share(struct ensemble *self)
{
    for (size_t i = 0; i < self->rungs.count; i++) {
        const struct state *state = self->rungs.items[i].chain.state;
        const struct row row = held_row(self, i);
        row.head->replica = state->replica;
        row.head->kinetic_energy = state->kinetic_energy;
        row.head->swap_level = state->swap_level;
        vector_copy(self->model->space.size, state->values, row.q);
    }
    cluster_share(self->cluster, self->table.values, self->table.width, self->first);
}
