/* A field that turns disjoint pairs of coordinates: O(m) in time and in memory.
 *
 * If a pair is read as a complex number, phi(-turn L) multiplies it by another, which `phi` holds
 * at the same two coordinates. A long state is matched mostly run by run, eight neighbours with
 * eight neighbours, so that whole vectors turn at once. */
#include "base/memory.h"
#include "base/vector.h"
#include "dynamics/field.h"
#include "dynamics/rotation.h"

#include <stdlib.h>

/* At least this many runs are matched singly, so that the coordinates after the last run are not
 * left to each other. */
enum {
    BROKEN_RUNS = 2
};

static enum status set_turn(struct field *field, double turn, struct error *error)
{
    (void)error;
    for (size_t pair = 0; pair < field->pairs; pair++) {
        const uint32_t *starts = field->starts + 2 * pair;
        for (size_t k = 0; k < (pair < field->run_pairs ? LINEAR_RUN : 1); k++) {
            const double angle = turn * field->entries[starts[0] + k];
            field->phi[starts[0] + k] = rotation_along(angle);
            field->phi[starts[1] + k] = angle * rotation_across(angle);
        }
    }
    return STATUS_OK;
}

static void velocity(const struct field *field, int direction, size_t count,
                     const double *restrict p, double *restrict out)
{
    const size_t m = field->size;
    for (; count > 0; count--, p += m, out += m) {
        for (size_t pair = field->run_pairs; pair < field->pairs; pair++) {
            const size_t i = field->starts[2 * pair], j = field->starts[2 * pair + 1];
            const double along = field->phi[i], across = direction * field->phi[j];
            out[i] = along * p[i] - across * p[j];
            out[j] = along * p[j] + across * p[i];
        }
        if (m % 2)
            out[field->starts[2 * field->pairs]] = p[field->starts[2 * field->pairs]];
        field->linear->turn_runs(field->run_pairs, field->starts, field->phi, direction, p, out);
    }
}

static void deflect(const struct field *field, int direction, const double *v, double *p)
{
    const double turn = direction * field->turn;
    for (size_t k = 2 * field->run_pairs; k < 2 * field->pairs; k++) {
        const size_t i = field->starts[k];
        p[i] -= turn * field->entries[i] * v[field->starts[k ^ 1]];
    }
    field->linear->push_runs(field->run_pairs, field->starts, field->entries, turn, v, p);
}

static const struct field_type paired = {FIELD_PAIRED, set_turn, velocity, deflect};

/* Lists the runs that stay whole in a random order, and then the other coordinates in another. */
static void choose_starts(struct field *field, struct random *random, uint32_t *order)
{
    const size_t runs = field->size / LINEAR_RUN;
    field->run_pairs = runs > BROKEN_RUNS ? (runs - BROKEN_RUNS) / 2 : 0;
    const size_t whole = 2 * field->run_pairs, singles = field->size - whole * LINEAR_RUN;
    field->pairs = field->run_pairs + singles / 2;
    uint32_t *shuffle = order + runs;
    random_permutation(random, singles, shuffle);
    random_permutation(random, runs, order);
    for (size_t k = 0; k < whole; k++)
        field->starts[k] = order[k] * LINEAR_RUN;
    for (size_t k = 0; k < singles; k++) {
        const size_t run = whole + shuffle[k] / LINEAR_RUN;
        field->starts[whole + k] =
            (run < runs ? order[run] : runs) * LINEAR_RUN + shuffle[k] % LINEAR_RUN;
    }
}

static void draw_frequencies(struct field *field, struct random *random)
{
    for (size_t i = 0; i < field->size; i++)
        field->partner[i] = i;
    for (size_t pair = 0; pair < field->pairs; pair++) {
        for (size_t k = 0; k < (pair < field->run_pairs ? LINEAR_RUN : 1); k++) {
            const size_t i = field->starts[2 * pair] + k, j = field->starts[2 * pair + 1] + k;
            field->partner[i] = j;
            field->partner[j] = i;
            field->entries[i] = 0.5 + random_uniform(random);
            field->entries[j] = -field->entries[i];
            field->fastest = fmax(field->fastest, field->entries[i]);
        }
    }
}

static int by_first_start(const void *a, const void *b)
{
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

enum status field_paired(struct field *field, size_t size, struct random *random,
                         struct error *error)
{
    *field = (struct field){.type = &paired,
                            .size = size,
                            .linear = linear_choose(),
                            .partner = memory_allocate(size, sizeof(uint32_t)),
                            .starts = memory_allocate(size, sizeof(uint32_t)),
                            .entries = doubles_allocate(size),
                            .phi = doubles_allocate(size)};
    uint32_t *order = memory_allocate(2 * size, sizeof *order);
    if (!field->partner || !field->starts || !field->entries || !field->phi || !order) {
        free(order);
        return OUT_OF_MEMORY(error);
    }
    choose_starts(field, random, order);
    free(order);
    draw_frequencies(field, random);
    /* So that half of the runs are read in the order of memory. */
    qsort(field->starts, field->run_pairs, 2 * sizeof *field->starts, by_first_start);
    field->frequency = sqrt(vector_dot(size, field->entries, field->entries) / (double)size);
    return set_turn(field, 0, error);
}
