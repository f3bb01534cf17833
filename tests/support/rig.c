#include "support/rig.h"

#include "base/vector.h"
#include "support/support.h"

#include <math.h>

/* An ellipsoid in R^5, cut by a wavy sheet. Neither equation is scaled to a unit gradient. */
static void sheet_constraint(void *context, const double *q, double *g)
{
    (void)context;
    g[0] = -30;
    for (int j = 0; j < 5; j++)
        g[0] += (4 + j) * q[j] * q[j];
    g[1] = 0.01 * (q[0] + 0.3 * sin(q[1]) + 0.1 * q[2] * q[3]);
}

static void sheet_jacobian(void *context, const double *q, double *rows)
{
    (void)context;
    const double sheet[] = {1, 0.3 * cos(q[1]), 0.1 * q[3], 0.1 * q[2], 0};
    for (int j = 0; j < 5; j++) {
        rows[j] = 2 * (4 + j) * q[j];
        rows[5 + j] = 0.01 * sheet[j];
    }
}

void rig_add_space(struct space *space, enum rig_space kind)
{
    double a[] = {1, 2, 0, -1, 3, 0, 1, 1, 5, -2};
    const double b[] = {1, -2};
    const struct implicit_equations sheet = {5, 2, sheet_constraint, sheet_jacobian, NULL};
    struct manifold manifold = manifold_euclidean(3);
    if (kind == RIG_PRODUCT) {
        for (int part = 0; part < RIG_PRODUCT; part++)
            if (part != RIG_TALL_STIEFEL)
                rig_add_space(space, part);
        return;
    }
    if (kind == RIG_AFFINE)
        ASSERT_OK(manifold_affine(&manifold, &(struct matrix){2, 5, a}, b, &test_error));
    else if (kind == RIG_CIRCLE || kind == RIG_SPHERE)
        ASSERT_OK(manifold_sphere(&manifold, kind == RIG_CIRCLE ? 2 : 5, &test_error));
    else if (kind == RIG_STIEFEL)
        ASSERT_OK(manifold_stiefel(&manifold, 4, 2, &test_error));
    else if (kind == RIG_TALL_STIEFEL)
        ASSERT_OK(manifold_stiefel(&manifold, 11, 3, &test_error));
    else if (kind == RIG_ROTATIONS)
        ASSERT_OK(manifold_rotations(&manifold, 3, &test_error));
    else if (kind == RIG_IMPLICIT)
        ASSERT_OK(manifold_implicit(&manifold, &sheet, &test_error));
    ASSERT_OK(space_add(space, "block", manifold, &test_error));
}

static void make_field(struct rig *rig, enum rig_field kind)
{
    const size_t m = rig->space.size;
    struct random random = random_stream(1, RANDOM_FIELD, 0, 0, m);
    rig->strength = kind == RIG_TINY_PAIRED || kind == RIG_TINY_DENSE ? 1e-13 : 0.8;
    rig->field = field_none(m);
    if (kind == RIG_PAIRED || kind == RIG_TINY_PAIRED) {
        ASSERT_OK(field_paired(&rig->field, m, &random, &test_error));
        for (size_t i = 0; i < m; i++)
            rig->l[i * m + rig->field.partner[i]] = rig->field.entries[i];
    } else if (kind == RIG_DENSE || kind == RIG_TINY_DENSE) {
        ASSERT_OK(field_dense(&rig->field, m, &random, &test_error));
        vector_copy(m * m, rig->field.entries, rig->l);
    } else if (kind != RIG_NONE) {
        double u[2 * RIG_SIZE] = {0};
        if (kind == RIG_SINGULAR)
            random_normals(&random, 2 * m, u);
        for (size_t i = 0; i < m; i++)
            for (size_t j = 0; j < m; j++)
                rig->l[i * m + j] = (u[i] * u[m + j] - u[j] * u[m + i]) / sqrt(m);
        ASSERT_OK(field_from_matrix(&rig->field, m, rig->l, &test_error));
    }
}

void rig_open(struct rig *rig, enum rig_space space, enum rig_field field)
{
    *rig = (struct rig){.random = random_stream(1, RANDOM_CHECK, 0, 0, space)};
    rig_add_space(&rig->space, space);
    ck_assert_uint_le(rig->space.size, RIG_SIZE);
    for (size_t b = 0; b < rig->space.count; b++) {
        const struct block *block = &rig->space.blocks[b];
        rig->scales[b] = space == RIG_PRODUCT ? 1.5 - 0.2 * b : 1;
        for (size_t j = 0; j < block->manifold.size; j++)
            rig->scale_of[block->offset + j] = rig->scales[b];
    }
    make_field(rig, field);
    ASSERT_OK(integrator_create(&rig->integrator, &rig->space, rig->field.type->kind == FIELD_DENSE,
                                &test_error));
    ck_assert(space_draw(&rig->space, &rig->random, rig->start.q));
    ck_assert(integrator_draw_momentum(rig->integrator, &rig->random, rig->start.q, rig->start.p) ==
              OUTCOME_OK);
}

void rig_close(struct rig *rig)
{
    integrator_free(rig->integrator);
    field_free(&rig->field);
    space_free(&rig->space);
}

/* The potential is the sum of q_i^2 / 2 + cos(q_i + 2 q_(i+1)), so it couples the blocks. */
static void find_force(void *context, const double *q, double *force)
{
    const size_t m = ((const struct space *)context)->size;
    for (size_t i = 0; i < m; i++)
        force[i] = -q[i];
    for (size_t i = 0; i + 1 < m; i++) {
        const double push = sin(q[i] + 2 * q[i + 1]);
        force[i] += push;
        force[i + 1] += 2 * push;
    }
}

double rig_energy(const struct rig *rig, const struct rig_state *state)
{
    const size_t m = rig->space.size;
    double energy = (vector_dot(m, state->q, state->q) + vector_dot(m, state->p, state->p)) / 2;
    for (size_t i = 0; i + 1 < m; i++)
        energy += cos(state->q[i] + 2 * state->q[i + 1]);
    return energy;
}

struct rig_state rig_fly(struct rig *rig, struct rig_state state, double step_size, int steps)
{
    ASSERT_OK(field_set_turn(&rig->field, fabs(step_size) * rig->strength, &test_error));
    const struct dynamics dynamics = {
        &rig->field,          rig->scales, fabs(step_size), find_force, .context = &rig->space,
        .shapes = rig->shapes};
    double force[RIG_SIZE];
    struct phase_point point = {state.q, state.p, force};
    find_force(&rig->space, state.q, force);
    enum outcome outcome = integrator_take_force(rig->integrator, &rig->shapes, state.q, force);
    for (int step = 0; step < steps && outcome == OUTCOME_OK; step++)
        outcome = integrator_step(rig->integrator, &dynamics, step_size > 0 ? 1 : -1, &point);
    ck_assert_int_eq(outcome, OUTCOME_OK);
    return state;
}

double rig_distance(const struct rig *rig, const struct rig_state *a, const struct rig_state *b)
{
    const size_t m = rig->space.size;
    return sqrt(vector_squared_distance(m, a->q, b->q) + vector_squared_distance(m, a->p, b->p));
}
