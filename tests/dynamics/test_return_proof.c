/* Where projection_must_return spares the integrator a solution backwards, that solution must
 * return. Steps and fields here range from gentle to far too strong. */
#include "base/vector.h"
#include "dynamics/projection.h"
#include "manifold/stretched.h"
#include "support/rig.h"
#include "support/support.h"

#include <math.h>

static const enum rig_space SPACES[] = {RIG_CIRCLE, RIG_SPHERE, RIG_STIEFEL, RIG_TALL_STIEFEL,
                                        RIG_ROTATIONS};
static const enum rig_field FIELDS[] = {RIG_NONE, RIG_PAIRED, RIG_DENSE};

struct tally {
    size_t proved, lost, wrongly_proved;
};

static struct rig rig;

/* `space` is the rig's, or that with its one block stretched. */
static void try_step(struct projection *projection, const struct space *space, double step,
                     struct tally *tally)
{
    double start[RIG_SIZE], p[RIG_SIZE], velocity[RIG_SIZE], end[RIG_SIZE], back[RIG_SIZE];
    double mu[RIG_SIZE];
    space_draw(&rig.space, &rig.random, start);
    if (space != &rig.space)
        stretched_from_frame(&space->blocks->manifold, start, start);
    random_normals(&rig.random, space->size, p);
    space_make_tangent(space, start, p, mu);
    struct flight flight = {&rig.field, rig.scales, step, start,    start,
                            1e-12,      false,      p,    velocity, end};
    if (!projection_solve(projection, &flight))
        return;
    rig.field.type->deflect(&rig.field, 1, velocity, p);
    space_make_tangent(space, end, p, mu);
    const bool is_proved = projection_must_return(projection, &flight, mu);

    flight.step = -step;
    flight.base = flight.origin = end;
    flight.end = back;
    const bool returns = projection_solve(projection, &flight) &&
                         vector_squared_distance(rig.space.size, back, start) < 1e-18;
    tally->proved += is_proved;
    tally->lost += !returns;
    tally->wrongly_proved += is_proved && !returns;
}

/* Returns how many returns were proved. */
static size_t try_steps(const struct space *space, double longest, struct tally *tally)
{
    struct projection *projection;
    ASSERT_OK(
        projection_create(&projection, space, rig.field.type->kind == FIELD_DENSE, &test_error));
    const size_t proved_before = tally->proved;
    for (int round = 0; round < 40; round++) {
        const double turn = 0.01 * pow(400, random_uniform(&rig.random));
        ASSERT_OK(field_set_turn(&rig.field, turn, &test_error));
        for (int k = 0; k < 100; k++)
            try_step(projection, space, longest * (k + 1) / 100 / sqrt(space->size), tally);
    }
    projection_free(projection);
    return tally->proved - proved_before;
}

START_TEST(a_proved_return_happens)
{
    struct tally tally = {0};
    for (int kind = 0; kind < 15; kind++) {
        rig_open(&rig, SPACES[kind / 3], FIELDS[kind % 3]);
        ck_assert_uint_gt(try_steps(&rig.space, 2, &tally), 400);
        rig_close(&rig);
    }
    ck_assert_uint_gt(tally.lost, 100);
    ck_assert_uint_eq(tally.wrongly_proved, 0);
}
END_TEST

START_TEST(a_proved_return_happens_on_a_stretched_frame)
{
    const double scales[] = {12, 4, 7, 5, 10, 6, 8, 9, 4, 11, 6};
    struct tally tally = {0};
    for (int kind = 0; kind < 12; kind++) {
        rig_open(&rig, SPACES[kind / 3], FIELDS[kind % 3]);
        struct block block = *rig.space.blocks;
        struct space space = rig.space;
        space.blocks = &block;
        ASSERT_OK(manifold_stretched(&block.manifold, &rig.space.blocks->manifold, &test_error));
        stretched_use(&block.manifold, scales);
        ck_assert_uint_gt(try_steps(&space, 0.3, &tally), 200);
        block.manifold.type->destroy(&block.manifold);
        rig_close(&rig);
    }
    ck_assert_uint_gt(tally.lost, 100);
    ck_assert_uint_eq(tally.wrongly_proved, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_proved_return_happens);
    tcase_add_test(tests, a_proved_return_happens_on_a_stretched_frame);
}
