#include "dynamics/field.h"

#include "base/vector.h"

#include <stdlib.h>

static enum status set_turn(struct field *field, double turn, struct error *error)
{
    (void)field, (void)turn, (void)error;
    return STATUS_OK;
}

static void velocity(const struct field *field, int direction, size_t count, const double *p,
                     double *out)
{
    (void)direction;
    vector_copy(count * field->size, p, out);
}

static void deflect(const struct field *field, int direction, const double *v, double *p)
{
    (void)field, (void)direction, (void)v, (void)p;
}

static const struct field_type none = {FIELD_NONE, set_turn, velocity, deflect};

struct field field_none(size_t size)
{
    return (struct field){.type = &none, .size = size};
}

enum status field_set_turn(struct field *field, double turn, struct error *error)
{
    if (turn != field->turn)
        TRY(field->type->set_turn(field, turn, error));
    field->turn = turn;
    return STATUS_OK;
}

void field_free(struct field *field)
{
    free(field->partner);
    free(field->starts);
    free(field->entries);
    free(field->phi);
    *field = field_none(field->size);
}
