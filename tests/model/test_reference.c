#include "base/memory.h"
#include "model/reference.h"
#include "support/models.h"
#include "support/support.h"

#include <math.h>

enum {
    ROOM = 128,
    FITTED_DRAWS = 200,
    DRAWS = 100000,
};

#define NETWORK "name: eigenmodel, network: ../configs/synthetic_network.csv"

/* Rank 9 is past the limit of separate laws. */
static const char *const models[] = {
    NETWORK ", rank: 1",
    NETWORK ", rank: 3",
    NETWORK ", rank: 9",
    "name: linear_gaussian, mean: [0, 0], covariance: [[1, 0], [0, 1]], A: [[1, 1]], b: [1]",
};

struct fitted {
    struct model model;
    const struct reference_family *family;
    double parameters[ROOM];
    double *q, *flat; /* the flat blocks come last */
    size_t flat_size;
    struct random random;
};

/* Fits the family to overlapping magnitudes with uneven signs, so that every term matters. */
static void fit(struct fitted *self, const char *keys)
{
    ASSERT_OK(model_from(&self->model, NULL, keys));
    const struct space *space = &self->model.space;
    self->family = reference_family_of(&self->model);
    self->random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    self->q = doubles_allocate(space->size);
    self->flat = self->q + space->blocks[space->count > 1].offset;
    self->flat_size = (size_t)(self->q + space->size - self->flat);
    double means[ROOM] = {0}, values[ROOM];
    for (int i = 0; i < FITTED_DRAWS; i++) {
        ck_assert(space_draw(space, &self->random, self->q));
        self->flat[0] += 1;
        ck_assert(space_project(space, self->q));
        self->family->statistics(&self->model, self->q, values);
        for (size_t k = 0; k < self->family->size(&self->model); k++)
            means[k] += values[k] / FITTED_DRAWS;
    }
    self->family->fit(&self->model, means, self->parameters);
}

static void release(struct fitted *self)
{
    free(self->q);
    model_free(&self->model);
}

static double log_density(const struct fitted *self, double *gradient)
{
    return self->family->log_density(&self->model, self->parameters, self->q, gradient);
}

struct tally {
    double count, mean, square;
};

static void count(struct tally *tally, double value)
{
    tally->count++;
    tally->mean += (value - tally->mean) / tally->count;
    tally->square += (value * value - tally->square) / tally->count;
}

static double variance_of_mean(const struct tally *tally)
{
    return (tally->square - tally->mean * tally->mean) / tally->count;
}

/* Importance sampling from a wide Gaussian, on the affine space if there is one. */
static double draw_weight(struct fitted *self)
{
    const struct space *space = &self->model.space;
    const struct manifold *last = &space->blocks[space->count - 1].manifold;
    const double spread = 1.5, dimension = (double)(self->flat_size - last->constraints);
    double centre[ROOM] = {0}, distance = 0;
    random_normals(&self->random, self->flat_size, self->flat);
    for (size_t k = 0; k < self->flat_size; k++)
        self->flat[k] *= spread;
    if (last->constraints)
        ck_assert(space_project(space, self->q) && space_project(space, centre));
    for (size_t k = 0; k < self->flat_size; k++)
        distance += pow((self->flat[k] - centre[k]) / spread, 2);
    return exp(log_density(self, NULL) + distance / 2 + dimension * log(spread * sqrt(2 * M_PI)));
}

START_TEST(the_density_is_normalised_and_the_draws_follow_it)
{
    struct fitted self;
    fit(&self, models[_i]);
    struct tally mass = {0}, weighed[2] = {0}, drawn[2] = {0};
    for (int i = 0; i < DRAWS; i++) {
        const double weight = draw_weight(&self);
        count(&mass, weight);
        for (int power = 0; power < 2; power++)
            count(&weighed[power], weight * pow(self.flat[0], power + 1));
    }
    for (int i = 0; i < DRAWS / 20; i++) {
        self.family->draw(&self.model, self.parameters, &self.random, self.q);
        for (int power = 0; power < 2; power++)
            count(&drawn[power], pow(self.flat[0], power + 1));
    }
    ck_assert(space_contains(&self.model.space, self.q));
    ck_assert_double_lt(variance_of_mean(&mass), 0.02 * 0.02);
    ck_assert_double_eq_tol(mass.mean, 1, 4 * sqrt(variance_of_mean(&mass)));
    for (int k = 0; k < 2; k++)
        ck_assert_double_eq_tol(
            drawn[k].mean, weighed[k].mean,
            4 * sqrt(variance_of_mean(&drawn[k]) + variance_of_mean(&weighed[k])));
    release(&self);
}
END_TEST

START_TEST(the_gradient_is_the_densitys)
{
    struct fitted self;
    fit(&self, models[_i]);
    double *gradient = doubles_allocate(self.model.space.size);
    const double h = 1e-6;
    log_density(&self, gradient);
    for (size_t i = 0; i < self.model.space.size; i++) {
        self.q[i] += h;
        const double above = log_density(&self, NULL);
        self.q[i] -= 2 * h;
        ck_assert_double_eq_tol(gradient[i], (above - log_density(&self, NULL)) / (2 * h), 1e-6);
        self.q[i] += h;
    }
    free(gradient);
    release(&self);
}
END_TEST

/* Fitted to one signature, and with magnitudes so far apart that plain densities would underflow.
 */
START_TEST(every_sign_and_labelling_stays_in_reach)
{
    struct fitted self;
    fit(&self, models[1]);
    const double seen[] = {1200, -900, 300};
    double means[ROOM];
    for (size_t k = 0; k < 3; k++)
        self.flat[k] = seen[k];
    self.family->statistics(&self.model, self.q, means);
    self.family->fit(&self.model, means, self.parameters);
    const double peak = log_density(&self, NULL);
    for (unsigned signs = 0; signs < 8; signs++)
        for (size_t shift = 0; shift < 3; shift++) {
            for (size_t k = 0; k < 3; k++)
                self.flat[(k + shift) % 3] = signs >> k & 1 ? -seen[k] : seen[k];
            ck_assert_double_ge(log_density(&self, NULL), peak - log(3 * 8));
        }
    self.flat[0] = self.flat[1] = self.flat[2] = seen[0];
    ck_assert(isfinite(log_density(&self, NULL)));
    release(&self);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_density_is_normalised_and_the_draws_follow_it, 0,
                        COUNT_OF(models));
    tcase_add_loop_test(tests, the_gradient_is_the_densitys, 0, COUNT_OF(models));
    tcase_add_test(tests, every_sign_and_labelling_stays_in_reach);
}
