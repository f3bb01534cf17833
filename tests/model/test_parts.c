#include "base/memory.h"
#include "base/vector.h"
#include "model/mixture.h"
#include "support/models.h"
#include "support/support.h"

#include <math.h>
#include <string.h>

enum {
    FITTED_DRAWS = 300,
    DRAWS = 20000,
};

#define RING_OF_SIX                                                                                \
    "name: eigenmodel, intercept_variance: 1, network: [[0,1,0,0,0,1], [1,0,1,0,0,0], "            \
    "[0,1,0,1,0,0], [0,0,1,0,1,0], [0,0,0,1,0,1], [1,0,0,0,1,0]]"
#define PLANE                                                                                      \
    "name: linear_gaussian, mean: [0, 0, 0], covariance: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "      \
    "A: [[1, 2, 1]], b: [1]"
#define PULLED "name: matrix_bingham_vmf, C: "

static const char *const models[] = {
    RING_OF_SIX ", rank: 1",
    RING_OF_SIX ", rank: 3",
    RING_OF_SIX ", rank: 2, node_effects: true",
    RING_OF_SIX ", rank: 0, node_effects: true",
    PULLED "[[1, 0], [0, 1], [0, 0], [0, 0]]",
    PULLED "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]",
    PULLED "[[1, 0, 0], [0, 1, 0], [0, 0, 1]], rotations: true",
    PLANE,
};

struct trial {
    struct model model;
    const struct mode_family *family;
    struct random random;
    double *draws, *part, *broad, *work, *q;
};

/* The draws lie loosely around one point, and their last two coordinates are correlated. */
static void open_trial(struct trial *self, const char *keys)
{
    ASSERT_OK(model_from(&self->model, NULL, keys));
    const size_t size = self->model.space.size;
    self->family = mode_family_of(&self->model);
    self->random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    self->draws = doubles_allocate(FITTED_DRAWS * size);
    self->part = doubles_allocate(self->family->size(&self->model));
    self->broad = doubles_allocate(self->family->size(&self->model));
    self->work = doubles_allocate(mixture_work_size(&self->model));
    self->q = doubles_allocate(3 * size);
    const struct space *space = &self->model.space;
    ck_assert(space_draw(space, &self->random, self->q));
    double *spreads = self->q + size;
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        for (size_t i = 0; i < b->manifold.size; i++) {
            spreads[b->offset + i] = b->manifold.type->is_flat ? 0.7 : 0.35;
            if (b->manifold.type->is_flat)
                self->q[b->offset + i] = strcmp(b->name, "eigenvalues") ? 0 : 4 - 3.0 * (double)i;
        }
    for (double *q = self->draws; q < self->draws + FITTED_DRAWS * size; q += size) {
        random_normals(&self->random, size, q);
        q[size - 1] += q[size - 2];
        for (size_t i = 0; i < size; i++)
            q[i] = self->q[i] + spreads[i] * q[i];
        ck_assert(space_project(&self->model.space, q));
    }
    ck_assert(self->family->fit(&self->model, 0, self->draws, FITTED_DRAWS, self->broad));
}

static void close_trial(struct trial *self)
{
    free(self->draws);
    free(self->part);
    free(self->broad);
    free(self->work);
    free(self->q);
    model_free(&self->model);
}

/* The mean of g / (f + g) under f, and the variance of that mean. */
static void measure_overlap(struct trial *self, const struct mixture *f, const struct mixture *g,
                            double *mean, double *variance)
{
    double square = *mean = 0, *constraints = self->q + self->model.space.size;
    for (int i = 0; i < DRAWS; i++) {
        mixture_draw(f, &self->random, self->q);
        const double share = 1 / (1 + exp(mixture_log_density(f, self->q, NULL) -
                                          mixture_log_density(g, self->q, NULL)));
        *mean += share / DRAWS;
        square += share * share / DRAWS;
    }
    *variance = (square - *mean * *mean) / DRAWS;
    space_constraint(&self->model.space, self->q, constraints);
    ck_assert_double_lt(vector_dot(self->model.space.constraints, constraints, constraints), 1e-24);
    ck_assert(space_contains(&self->model.space, self->q));
}

/* Both means are the integral of f g / (f + g), if each density is that of its draws. */
static void assert_consistent(struct trial *self, const struct mixture *f, const struct mixture *g)
{
    double means[2], variances[2];
    measure_overlap(self, f, g, &means[0], &variances[0]);
    measure_overlap(self, g, f, &means[1], &variances[1]);
    const double error = sqrt(variances[0] + variances[1]);
    ck_assert_double_lt(error, 0.12 * means[0]);
    ck_assert_double_eq_tol(means[0], means[1], 4 * error + 1e-12);
}

/* Each form is tied to the one before it, and the first to the prior or to the reference. */
START_TEST(every_form_is_normalised_and_its_draws_follow_it)
{
    struct trial self;
    open_trial(&self, models[_i]);
    const struct model *model = &self.model;
    const struct mixture part = mixture_of_one(model, PART_OF_MODE, self.part, self.work);
    const struct mixture broad = mixture_of_one(model, PART_OF_MODE, self.broad, self.work);
    const struct mixture prior = mixture_of_one(model, PART_PRIOR, NULL, self.work);
    if (model->type->draw_prior && model->space.size <= 8)
        assert_consistent(&self, &broad, &prior);
    size_t tested = 0;
    for (size_t form = 1; form < self.family->form_count(model); form++)
        if (self.family->fit(model, form, self.draws, FITTED_DRAWS, self.part)) {
            assert_consistent(&self, &part, &broad);
            vector_copy(self.family->size(model), self.part, self.broad);
            tested++;
        }
    ck_assert(tested > 0 || self.family->form_count(model) == 1);
    close_trial(&self);
}
END_TEST

/* The slope along a tangent, since a density means nothing off the manifold. The repulsion of
 * eigenvalues is softened, which the tolerance allows for. */
static void assert_gradient(struct trial *self, const struct mixture *mixture)
{
    const struct space *space = &self->model.space;
    double *gradient = self->q + space->size, *tangent = gradient + space->size, mu[16], ends[2];
    const double *at = self->draws, h = 1e-6;
    mixture_log_density(mixture, at, gradient);
    for (size_t i = 0; i < space->size; i++) {
        vector_clear(space->size, tangent);
        tangent[i] = 1;
        ck_assert(space_make_tangent(space, at, tangent, mu));
        for (int side = 0; side < 2; side++) {
            vector_combine(space->size, at, side ? h : -h, tangent, self->q);
            ends[side] = mixture_log_density(mixture, self->q, NULL);
        }
        ck_assert_double_eq_tol(vector_dot(space->size, gradient, tangent),
                                (ends[1] - ends[0]) / (2 * h), 0.02);
    }
}

START_TEST(the_gradient_is_the_densitys)
{
    struct trial self;
    open_trial(&self, models[_i]);
    const struct mixture both = {
        &self.model,
        {{PART_OF_MODE, self.broad, log(0.99)}, {PART_OF_MODE, self.part, log(0.01)}},
        2,
        self.work};
    const struct mixture part = mixture_of_one(&self.model, PART_OF_MODE, self.part, self.work);
    for (size_t form = 0; form < self.family->form_count(&self.model); form++)
        if (self.family->fit(&self.model, form, self.draws, FITTED_DRAWS, self.part)) {
            assert_gradient(&self, &part);
            assert_gradient(&self, &both);
        }
    close_trial(&self);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_form_is_normalised_and_its_draws_follow_it, 0,
                        COUNT_OF(models));
    tcase_add_loop_test(tests, the_gradient_is_the_densitys, 0, COUNT_OF(models));
}
