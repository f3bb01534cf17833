/* A field that turns disjoint pairs of coordinates: O(m) in time and in memory.
 * `phi` holds the diagonal of phi(-turn L), then each row's entry at its partner. */
#include "base/memory.h"
#include "base/vector.h"
#include "dynamics/field.h"
#include "dynamics/rotation.h"

#include <stdlib.h>

static enum status set_turn(struct field *field, double turn, struct error *error)
{
    (void)error;
    for (size_t i = 0; i < field->size; i++) {
        const double angle = turn * field->entries[i];
        field->phi[i] = rotation_along(angle);
        field->phi[field->size + i] = -angle * rotation_across(angle);
    }
    return STATUS_OK;
}

VECTORISED static void mix(size_t size, const double *restrict along, const double *restrict across,
                           double sign, const uint32_t *restrict partner, const double *restrict p,
                           double *restrict out)
{
    for (size_t i = 0; i < size; i++)
        out[i] = along[i] * p[i] + sign * across[i] * p[partner[i]];
}

static void velocity(const struct field *field, int direction, size_t count, const double *p,
                     double *out)
{
    const size_t m = field->size;
    for (size_t c = 0; c < count; c++)
        mix(m, field->phi, field->phi + m, direction, field->partner, p + c * m, out + c * m);
}

VECTORISED static void deflect(const struct field *field, int direction, const double *restrict v,
                               double *restrict p)
{
    const double turn = direction * field->turn, *entries = field->entries;
    const uint32_t *partner = field->partner;
    for (size_t i = 0, size = field->size; i < size; i++)
        p[i] -= turn * entries[i] * v[partner[i]];
}

static const struct field_type paired = {FIELD_PAIRED, set_turn, velocity, deflect};

enum status field_paired(struct field *field, size_t size, struct random *random,
                         struct error *error)
{
    *field = (struct field){.type = &paired,
                            .size = size,
                            .partner = memory_allocate(size, sizeof(uint32_t)),
                            .entries = doubles_allocate(size),
                            .phi = doubles_allocate(2 * size)};
    uint32_t *order = memory_allocate(size, sizeof *order);
    if (!field->partner || !field->entries || !field->phi || !order) {
        free(order);
        return OUT_OF_MEMORY(error);
    }
    random_permutation(random, size, order);
    field->partner[order[size - 1]] = order[size - 1];
    for (size_t k = 0; k + 1 < size; k += 2) {
        const uint32_t i = order[k], j = order[k + 1];
        field->partner[i] = j;
        field->partner[j] = i;
        field->entries[i] = 0.5 + random_uniform(random);
        field->entries[j] = -field->entries[i];
    }
    free(order);
    field->frequency = sqrt(vector_dot(size, field->entries, field->entries) / (double)size);
    return set_turn(field, 0, error);
}
