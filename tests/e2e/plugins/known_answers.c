/* Small models whose answers are known, and which are easy to get wrong. The key `family` chooses
 * one; tests/e2e/known_answers.py has the answers.
 *
 * mixture     Two Gaussians in n flat coordinates, centred at c1 and c2 on every axis, under the
 *             prior N(0, prior_sd^2). The likelihood is their mixture over the prior, so log Z = 0
 *             and `first` has the mean `weight`. The first one's sds rise from sd1 to `spread`
 *             times that, and neighbours have the `correlation`. The second's fall to sd2, and its
 *             correlation is the opposite.
 * vmf         A mixture of two von Mises-Fisher laws at opposite poles of the sphere in R^n, under
 *             a uniform prior. Again log Z = 0, and `first` has the mean `weight`.
 * orthogonal  O(n), with the prior exp(prior_pull tr X) and the likelihood exp(pull tr X).
 * circles     Two unit circles at (+-centre, 0), as one implicit manifold. The likelihood is
 *             exp(pull y), times exp(tilt) on the right one.
 * wells       n wells of depth 2 `pull` round the unit circle, whose basins are equal. The mass of
 *             each is exp(-tilt) times that of the one before.
 * stiff       A Gaussian prior without data: the first sd is 1, and the others are `ratio`.
 * funnel      Neal's, as a prior without data: v ~ N(0, sd^2), and n times x ~ N(0, e^v). */
#include <mmhmc/model.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

enum {
    MOST_COORDINATES = 100000,
    MOST_ORDER = 8,
    QUADRATURE_POINTS = 20000,
};

struct part {
    double log_weight, centre, sd, growth, correlation, kappa;
};

struct model {
    size_t n;
    struct part parts[2];
    double prior_sd, prior_pull, pull, tilt, centre;
    /* These two add `share` times their gradient. */
    double (*log_part)(const struct model *, const struct part *, const double *q, double share,
                       double *gradient);
    double (*log_prior)(const struct model *, const double *q, double share, double *gradient);
    double (*log_likelihood)(const struct model *, const double *q, double *gradient);
    void (*write_outputs)(const struct model *, const double *q, double *values);
};

static double log_gaussian(const struct model *model, const struct part *part, const double *q,
                           double share, double *gradient)
{
    const double n = (double)model->n, rho = part->correlation, rest = 1 - rho * rho;
    double sum =
        n * log(2 * PI * part->sd * part->sd) + (n - 1) * (n * log(part->growth) + log(rest));
    double sd = part->sd, last = 0;
    for (size_t i = 0; i < model->n; i++) {
        const double z = (q[i] - part->centre) / sd, pull = (z - rho * last) / (i ? rest : 1);
        sum += pull * (z - rho * last);
        if (gradient)
            gradient[i] -= share * pull / sd;
        if (gradient && i)
            gradient[i - 1] += share * pull * rho * part->growth / sd;
        last = z;
        sd *= part->growth;
    }
    return part->log_weight - sum / 2;
}

static double log_round_prior(const struct model *model, const double *q, double share,
                              double *gradient)
{
    const struct part prior = {.sd = model->prior_sd, .growth = 1};
    return log_gaussian(model, &prior, q, share, gradient);
}

static double log_vmf(const struct model *model, const struct part *part, const double *q,
                      double share, double *gradient)
{
    (void)model;
    if (gradient)
        gradient[0] += share * part->kappa;
    return part->log_weight + part->kappa * q[0];
}

static double log_mixture(const struct model *model, const double *q, double *gradient)
{
    double logs[2];
    for (int k = 0; k < 2; k++)
        logs[k] = model->log_part(model, &model->parts[k], q, 0, NULL);
    const double total = fmax(logs[0], logs[1]) + log1p(exp(-fabs(logs[0] - logs[1])));
    for (int k = 0; gradient && k < 2; k++)
        model->log_part(model, &model->parts[k], q, exp(logs[k] - total), gradient);
    return total - (model->log_prior ? model->log_prior(model, q, -1, gradient) : 0);
}

static void write_mixture(const struct model *model, const double *q, double *values)
{
    values[0] = model->log_part(model, &model->parts[0], q, 0, NULL) >
                model->log_part(model, &model->parts[1], q, 0, NULL);
    memcpy(values + 1, q, model->n * sizeof *q);
}

static int add_outputs(struct mmhmc_setup *setup, const char *scalar, const char *name, size_t rows)
{
    return setup->add_output(setup, &(struct mmhmc_output){.name = scalar}) ||
           setup->add_output(setup, &(struct mmhmc_output){.name = name, .rows = rows});
}

static int create_two_parts(struct mmhmc_setup *setup, struct model *model,
                            enum mmhmc_manifold manifold)
{
    double weight = 0.5;
    if (setup->read_real(setup, "weight", &weight))
        return 1;
    model->parts[0].log_weight += log(weight);
    model->parts[1].log_weight += log1p(-weight);
    model->log_likelihood = log_mixture;
    model->write_outputs = write_mixture;
    const struct mmhmc_block block = {.name = "x", .manifold = manifold, .rows = model->n};
    return setup->add_block(setup, &block) || add_outputs(setup, "first", "x", model->n);
}

static int create_mixture(struct mmhmc_setup *setup, struct model *model)
{
    struct part *first = &model->parts[0], *second = &model->parts[1];
    double spread = 1;
    first->sd = second->sd = 1;
    model->prior_sd = 10;
    if (setup->read_real(setup, "c1", &first->centre) ||
        setup->read_real(setup, "c2", &second->centre) ||
        setup->read_real(setup, "sd1", &first->sd) || setup->read_real(setup, "sd2", &second->sd) ||
        setup->read_real(setup, "spread", &spread) ||
        setup->read_real(setup, "correlation", &first->correlation) ||
        setup->read_real(setup, "prior_sd", &model->prior_sd))
        return 1;
    first->growth = model->n > 1 ? pow(spread, 1 / ((double)model->n - 1)) : 1;
    second->growth = 1 / first->growth;
    second->sd *= spread;
    second->correlation = -first->correlation;
    model->log_part = log_gaussian;
    model->log_prior = log_round_prior;
    return create_two_parts(setup, model, MMHMC_EUCLIDEAN) ||
           setup->declare_prior(setup, MMHMC_NORMALISED);
}

/* The log of the mean of exp(kappa x[0]) over the sphere. */
static double log_vmf_constant(size_t n, double kappa)
{
    double sum = 0, area = 0;
    for (int k = 0; k < QUADRATURE_POINTS; k++) {
        const double angle = PI * (k + 0.5) / QUADRATURE_POINTS;
        const double ring = pow(sin(angle), (double)n - 2);
        sum += ring * exp(kappa * (cos(angle) - 1));
        area += ring;
    }
    return kappa + log(sum / area);
}

static int create_vmf(struct mmhmc_setup *setup, struct model *model)
{
    for (int k = 0; k < 2; k++) {
        double kappa = 1;
        if (setup->read_real(setup, k ? "kappa2" : "kappa1", &kappa))
            return 1;
        model->parts[k].log_weight = -log_vmf_constant(model->n, kappa);
        model->parts[k].kappa = k ? -kappa : kappa;
    }
    model->log_part = log_vmf;
    return create_two_parts(setup, model, MMHMC_SPHERE);
}

static double scaled_trace(size_t n, double factor, const double *q, double *gradient)
{
    double sum = 0;
    for (size_t i = 0; i < n * n; i += n + 1) {
        sum += q[i];
        if (gradient)
            gradient[i] += factor;
    }
    return factor * sum;
}

static double log_trace_prior(const struct model *model, const double *q, double share,
                              double *gradient)
{
    scaled_trace(model->n, share * model->prior_pull, q, gradient);
    return scaled_trace(model->n, model->prior_pull, q, NULL);
}

static double log_trace_likelihood(const struct model *model, const double *q, double *gradient)
{
    return scaled_trace(model->n, model->pull, q, gradient);
}

/* Plane rotations keep the determinant, and leave a diagonal of ones but for its last entry. */
static void write_orthogonal(const struct model *model, const double *q, double *values)
{
    const size_t n = model->n;
    double x[MOST_ORDER * MOST_ORDER];
    memcpy(x, q, n * n * sizeof *q);
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++) {
            const double angle = atan2(x[j * n + i], x[i * n + i]), c = cos(angle), s = sin(angle);
            for (size_t k = i; k < n; k++) {
                const double upper = x[i * n + k], lower = x[j * n + k];
                x[i * n + k] = c * upper + s * lower;
                x[j * n + k] = c * lower - s * upper;
            }
        }
    values[0] = x[n * n - 1] > 0;
    values[1] = scaled_trace(n, 1, q, NULL);
}

static int create_orthogonal(struct mmhmc_setup *setup, struct model *model)
{
    if (model->n > MOST_ORDER)
        return setup->refuse(setup, "n", "must be at most %d", MOST_ORDER);
    model->log_prior = log_trace_prior;
    model->log_likelihood = log_trace_likelihood;
    model->write_outputs = write_orthogonal;
    const struct mmhmc_block block = {
        .name = "X", .manifold = MMHMC_STIEFEL, .rows = model->n, .columns = model->n};
    return setup->read_real(setup, "prior_pull", &model->prior_pull) ||
           setup->read_real(setup, "pull", &model->pull) || setup->add_block(setup, &block) ||
           add_outputs(setup, "is_rotation", "trace", 0);
}

static double off_circle(double centre, const double *x)
{
    return (x[0] - centre) * (x[0] - centre) + x[1] * x[1] - 1;
}

static void circles_constraint(void *data, const double *x, double *g)
{
    const double centre = ((const struct model *)data)->centre;
    g[0] = off_circle(centre, x) * off_circle(-centre, x);
}

static void circles_jacobian(void *data, const double *x, double *row)
{
    const double centre = ((const struct model *)data)->centre;
    const double right = off_circle(centre, x), left = off_circle(-centre, x);
    row[0] = 2 * ((x[0] - centre) * left + (x[0] + centre) * right);
    row[1] = 2 * x[1] * (left + right);
}

static double log_circles_likelihood(const struct model *model, const double *q, double *gradient)
{
    if (gradient)
        gradient[1] = model->pull;
    return model->pull * q[1] + (q[0] > 0 ? model->tilt : 0);
}

static void write_circles(const struct model *model, const double *q, double *values)
{
    (void)model;
    values[0] = q[0] > 0;
    memcpy(values + 1, q, 2 * sizeof *q);
}

static int create_circles(struct mmhmc_setup *setup, struct model *model)
{
    model->centre = 3;
    model->log_likelihood = log_circles_likelihood;
    model->write_outputs = write_circles;
    const struct mmhmc_block block = {.name = "x",
                                      .manifold = MMHMC_IMPLICIT,
                                      .rows = 2,
                                      .constraints = 1,
                                      .constraint = circles_constraint,
                                      .jacobian = circles_jacobian};
    return setup->read_real(setup, "centre", &model->centre) ||
           setup->read_real(setup, "pull", &model->pull) ||
           setup->read_real(setup, "tilt", &model->tilt) || setup->add_block(setup, &block) ||
           add_outputs(setup, "right", "x", 2) || setup->declare_prior(setup, MMHMC_PROPER);
}

static double well_of(const struct model *model, const double *q)
{
    return floor((double)model->n * (atan2(q[1], q[0]) + PI) / (2 * PI));
}

static double log_wells_likelihood(const struct model *model, const double *q, double *gradient)
{
    const double n = (double)model->n, phase = n * (atan2(q[1], q[0]) + PI);
    const double slope = model->pull * n * sin(phase) / (q[0] * q[0] + q[1] * q[1]);
    if (gradient) {
        gradient[0] = -slope * q[1];
        gradient[1] = slope * q[0];
    }
    return -model->pull * cos(phase) - model->tilt * well_of(model, q);
}

static void write_wells(const struct model *model, const double *q, double *values)
{
    values[0] = well_of(model, q);
    memcpy(values + 1, q, 2 * sizeof *q);
}

static int create_wells(struct mmhmc_setup *setup, struct model *model)
{
    model->log_likelihood = log_wells_likelihood;
    model->write_outputs = write_wells;
    const struct mmhmc_block block = {.name = "x", .manifold = MMHMC_SPHERE, .rows = 2};
    return setup->read_real(setup, "pull", &model->pull) ||
           setup->read_real(setup, "tilt", &model->tilt) || setup->add_block(setup, &block) ||
           add_outputs(setup, "well", "x", 2);
}

static double log_stiff(const struct model *model, const double *q, double share, double *gradient)
{
    double squares = 0;
    for (size_t i = 0; i < model->n; i++) {
        const double pull = i ? q[i] / (model->prior_sd * model->prior_sd) : q[i];
        squares += pull * q[i];
        if (gradient)
            gradient[i] -= share * pull;
    }
    return -squares / 2;
}

static int create_stiff(struct mmhmc_setup *setup, struct model *model)
{
    model->log_prior = log_stiff;
    return setup->require(setup, "ratio") || setup->read_real(setup, "ratio", &model->prior_sd) ||
           setup->add_block(setup, &(struct mmhmc_block){.name = "x", .rows = model->n});
}

static double log_funnel(const struct model *model, const double *q, double share, double *gradient)
{
    const double n = (double)model->n, v = q[0], z = v / model->prior_sd, precision = exp(-v);
    double squares = 0;
    for (size_t i = 1; i <= model->n; i++) {
        squares += precision * q[i] * q[i];
        if (gradient)
            gradient[i] -= share * precision * q[i];
    }
    if (gradient)
        gradient[0] += share * ((squares - n) / 2 - z / model->prior_sd);
    return -(z * z + squares + n * v + (n + 1) * log(2 * PI)) / 2 - log(model->prior_sd);
}

static int create_funnel(struct mmhmc_setup *setup, struct model *model)
{
    model->prior_sd = 3;
    model->log_prior = log_funnel;
    return setup->read_real(setup, "sd", &model->prior_sd) ||
           setup->add_block(setup, &(struct mmhmc_block){.name = "v", .rows = 1}) ||
           setup->add_block(setup, &(struct mmhmc_block){.name = "x", .rows = model->n}) ||
           setup->declare_prior(setup, MMHMC_NORMALISED);
}

static int create(struct mmhmc_setup *setup, void **data)
{
    static const struct {
        const char *name;
        int (*create)(struct mmhmc_setup *, struct model *);
    } families[] = {
        {"mixture", create_mixture}, {"vmf", create_vmf},       {"orthogonal", create_orthogonal},
        {"circles", create_circles}, {"funnel", create_funnel}, {"stiff", create_stiff},
        {"wells", create_wells},
    };
    struct model *model = *data = malloc(sizeof *model);
    if (!model)
        return setup->refuse(setup, NULL, "out of memory");
    *model = (struct model){.n = 2};
    const char *family = "";
    if (setup->read_text(setup, "family", &family) ||
        setup->read_count(setup, "n", 1, MOST_COORDINATES, &model->n))
        return 1;
    for (size_t i = 0; i < sizeof families / sizeof *families; i++)
        if (strcmp(family, families[i].name) == 0)
            return families[i].create(setup, model);
    return setup->refuse(setup, "family", "is not known");
}

static double log_prior(void *data, const double *q, double *gradient)
{
    const struct model *model = data;
    return model->log_prior(model, q, 1, gradient);
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    const struct model *model = data;
    return model->log_likelihood(model, q, gradient);
}

static void write_outputs(void *data, const double *q, double *values)
{
    const struct model *model = data;
    model->write_outputs(model, q, values);
}

static void draw_round_prior(void *data, struct mmhmc_random *random, double *q)
{
    const struct model *model = data;
    for (size_t i = 0; i < model->n; i++)
        q[i] = model->prior_sd * random->normal(random);
}

/* The program treats a model by which functions it has, so a family is built without those that it
 * lacks: -DHAS_PRIOR=1, and so on. */
#ifndef HAS_PRIOR
#define HAS_PRIOR 0
#endif
#ifndef HAS_DATA
#define HAS_DATA 0
#endif
#ifndef HAS_DRAWS
#define HAS_DRAWS 0
#endif
#ifndef HAS_STARTS
#define HAS_STARTS 0
#endif

const struct mmhmc_model mmhmc_plugin = {
    .version = MMHMC_MODEL_VERSION,
    .name = "known answers",
    .create = create,
    .destroy = free,
    .log_prior = HAS_PRIOR ? log_prior : NULL,
    .log_likelihood = HAS_DATA ? log_likelihood : NULL,
    .write_outputs = HAS_DATA ? write_outputs : NULL,
    .draw_prior = HAS_DRAWS ? draw_round_prior : NULL,
    .start = HAS_STARTS ? draw_round_prior : NULL,
};
