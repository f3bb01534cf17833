/* A user's model, linked in. Loading one from a shared object is tested end to end. */
#include "base/memory.h"
#include "models/plugin/plugin.h"
#include "support/models.h"
#include "support/support.h"

#include <math.h>
#include <string.h>

enum fault {
    NO_FAULT,
    WRONG_GRADIENT,
    WRONG_PRIOR_GRADIENT,
    NAN_GRADIENT,
    NORMAL_GRADIENT,
    NAN_OFF_THE_SPHERE,
    DRIFTING_VALUE,
    WRONG_JACOBIAN,
    REPEATED_EQUATION,
    DOUBLE_ROOT,
};

/* What the model below declares, and what is wrong with it. */
struct script {
    struct mmhmc_block blocks[3];
    struct mmhmc_output output;
    enum fault fault;
    int calls, destroyed;
};

static struct model model;

/* The ellipse (x / 2)^2 + y^2 = 1 in the plane z = x. */
static void constraint(void *data, const double *x, double *g)
{
    const enum fault fault = ((struct script *)data)->fault;
    g[0] = x[0] * x[0] / 4 + x[1] * x[1] - 1;
    g[1] = fault == REPEATED_EQUATION ? 3 * g[0] : pow(x[2] - x[0], fault == DOUBLE_ROOT ? 2 : 1);
}

static void jacobian(void *data, const double *x, double *rows)
{
    const enum fault fault = ((struct script *)data)->fault;
    rows[0] += x[0] / 2;
    rows[1] += fault == WRONG_JACOBIAN ? 2.001 * x[1] : 2 * x[1];
    rows[5] = fault == DOUBLE_ROOT ? 2 * (x[2] - x[0]) : 1;
    rows[3] = -rows[5];
    for (int j = 0; j < 3 && fault == REPEATED_EQUATION; j++)
        rows[3 + j] = 3 * rows[j];
}

#define SPHERE .name = "s", .manifold = MMHMC_SPHERE, .rows = 3
#define FRAME .name = "U", .manifold = MMHMC_STIEFEL, .rows = 3, .columns = 2
#define CURVE                                                                                      \
    .name = "x", .manifold = MMHMC_IMPLICIT, .rows = 3, .constraints = 2,                          \
    .constraint = constraint, .jacobian = jacobian

/* It ignores what each call returns, which must not lose an error. */
static int create(struct mmhmc_setup *setup, void **data)
{
    const struct script *script = *data;
    for (size_t b = 0; b < COUNT_OF(script->blocks) && script->blocks[b].rows; b++)
        setup->add_block(setup, &script->blocks[b]);
    if (script->output.name)
        setup->add_output(setup, &script->output);
    return 0;
}

static void destroy(void *data)
{
    ((struct script *)data)->destroyed++;
}

/* These two take the blocks SPHERE, FRAME and CURVE. */
static double log_prior(void *data, const double *q, double *gradient)
{
    const struct script *script = data;
    if (gradient)
        gradient[10] += script->fault == WRONG_PRIOR_GRADIENT ? q[10] : -q[10];
    return -q[10] * q[10] / 2;
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    struct script *script = data;
    double sum = script->fault == DRIFTING_VALUE ? 1e-10 * script->calls++ : 0;
    if (script->fault == NAN_OFF_THE_SPHERE && fabs(hypot(hypot(q[0], q[1]), q[2]) - 1) > 1e-13)
        return NAN;
    for (int j = 0; j < 12; j++) {
        sum += sin(q[j] + j) / 12;
        if (gradient)
            gradient[j] += cos(q[j] + j) / 12 + (script->fault == NORMAL_GRADIENT && j < 3) * q[j];
    }
    if (gradient && (script->fault == WRONG_GRADIENT || script->fault == NAN_GRADIENT))
        gradient[7] *= script->fault == WRONG_GRADIENT ? 1.02 : NAN;
    return sum;
}

static const struct mmhmc_model uniform = {MMHMC_MODEL_VERSION, .create = create,
                                           .destroy = destroy};
static const struct mmhmc_model lumpy = {MMHMC_MODEL_VERSION, .create = create,
                                         .log_prior = log_prior, .log_likelihood = log_likelihood};

static enum status build(const struct mmhmc_model *descriptor, void *data, const char *keys)
{
    const struct linked_type linked = plugin_link(descriptor, data);
    return model_from(&model, &linked.type, keys);
}

static const struct {
    enum fault fault;
    const char *message; /* NULL if the model is sound */
} faults[] = {
    {NO_FAULT, NULL},
    {NORMAL_GRADIENT, NULL},
    {NAN_OFF_THE_SPHERE, NULL},
    {WRONG_GRADIENT, "log likelihood is wrong at U[1,1] (coordinate 7 of the state)"},
    {WRONG_PRIOR_GRADIENT, "log prior is wrong at x[1] (coordinate 10 of the state)"},
    {NAN_GRADIENT, "nan at U[1,1]"},
    {DRIFTING_VALUE, "must depend on the state alone"},
    {WRONG_JACOBIAN, "Jacobian is wrong for constraint 0 at x[1]"},
    {REPEATED_EQUATION, "rank-deficient"},
    {DOUBLE_ROOT, "rank-deficient"},
};

START_TEST(a_fault_is_found_and_named)
{
    struct script script = {{{SPHERE}, {FRAME}, {CURVE, .density = MMHMC_AMBIENT}},
                            .fault = faults[_i].fault};
    enum status status = build(&lumpy, &script, "");
    if (status == STATUS_OK)
        status = model_test_gradients(&model);
    if (faults[_i].message)
        ASSERT_REFUSED(status, faults[_i].message);
    else
        ASSERT_OK(status);
    model_free(&model);
}
END_TEST

static const double twice[] = {1, 1, 1, 2, 2, 2};

static const struct {
    struct script script;
    const char *message;
} misdeclared[] = {
    {{.fault = NO_FAULT}, "adds no blocks"},
    {{.blocks = {{SPHERE}, {SPHERE}}}, "two blocks named 's'"},
    {{.blocks = {{.rows = 2}}}, "has no name"},
    {{.blocks = {{"a/b", .rows = 2}}}, "must be a letter"},
    {{.blocks = {{"draw", .rows = 2}}}, "kept for an axis"},
    {{.blocks = {{"x", .rows = (size_t)-1}}}, "cannot have"},
    {{.blocks = {{"x", .manifold = 17, .rows = 2}}}, "17 is not a kind of manifold"},
    {{.blocks = {{"x", .rows = 3, .constraint = constraint}}}, "neither MMHMC_AFFINE nor"},
    {{.blocks = {{"x", MMHMC_IMPLICIT, 3, .constraints = 1}}}, "needs both a constraint"},
    {{.blocks = {{"x", MMHMC_AFFINE, 3, 0, 2, .a = twice, .b = twice}}}, "inconsistent"},
    {{.blocks = {{"R", MMHMC_ROTATIONS, 3, .columns = 2}}}, "block 'R': rotations need"},
    {{.blocks = {{"U", MMHMC_STIEFEL, 2, .columns = 3}}}, "2 x 3"},
    {{.blocks = {{SPHERE}}, .output = {.name = "y"}}, "no write_outputs"},
};

START_TEST(a_bad_declaration_is_refused)
{
    struct script script = misdeclared[_i].script;
    ASSERT_REFUSED(build(&uniform, &script, ""), misdeclared[_i].message);
    ck_assert_int_eq(script.destroyed, 1);
}
END_TEST

START_TEST(another_version_is_refused_before_any_call)
{
    struct script script = {.blocks = {{SPHERE}}};
    struct mmhmc_model future = uniform;
    future.version++;
    ASSERT_REFUSED(build(&future, &script, ""), "interface version 3");
    ck_assert_int_eq(script.destroyed, 0);
}
END_TEST

START_TEST(blocks_are_saved_by_rows_under_a_uniform_prior)
{
    struct script script = {.blocks = {{SPHERE}, {FRAME}}};
    ASSERT_OK(build(&uniform, &script, ""));
    const double q[] = {0, 1, 2, 3, 4, 5, 6, 7, 8}, rows[] = {0, 1, 2, 3, 6, 4, 7, 5, 8};
    double values[9];
    model_write_variables(&model, q, values);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        ck_assert_double_eq(values[i], rows[i]);
    ck_assert_str_eq(model.variables[1].axes[1].name, "U_dim_1");
    ck_assert(model.prior == PRIOR_NORMALISED && model.type->draw_prior);
    model_free(&model);
}
END_TEST

/* At (2, 0, 2), G is [[1, 0, 0], [-1, 0, 1]]; at (0, 1, 0) its first row is [0, 2, 0]. */
START_TEST(an_ambient_density_is_divided_by_the_stretch)
{
    struct script script = {.blocks = {{CURVE, .density = _i ? MMHMC_AMBIENT : MMHMC_BY_AREA}}};
    ASSERT_OK(build(&uniform, &script, ""));
    ck_assert_double_eq_tol(model.type->log_prior(&model, (double[]){2, 0, 2}, NULL), 0, 1e-14);
    ck_assert_double_eq_tol(model.type->log_prior(&model, (double[]){0, 1, 0}, NULL),
                            _i ? -log(8) / 2 : 0, 1e-14);
    ck_assert(model.prior == PRIOR_IMPROPER && !model.type->draw_prior);
    model_free(&model);
}
END_TEST

struct keys {
    bool flag;
    size_t count;
    double real;
    char text[8];
    struct mmhmc_matrix vector, matrix;
};

static int read_keys(struct mmhmc_setup *setup, void **data)
{
    struct keys *keys = *data;
    const char *text = "none", *path = NULL;
    if (setup->require(setup, "count") || setup->read_count(setup, "count", 1, 9, &keys->count) ||
        setup->read_flag(setup, "flag", &keys->flag) ||
        setup->read_real(setup, "real", &keys->real) || setup->read_text(setup, "text", &text) ||
        setup->read_path(setup, "file", &path) ||
        setup->read_vector(setup, "data.vector", &keys->vector) ||
        setup->read_matrix(setup, "matrix", &keys->matrix))
        return 1;
    strncpy(keys->text, text, sizeof keys->text - 1);
    if (setup->has(setup, "real") && keys->real < 0)
        return setup->refuse(setup, "real", "%g is negative", keys->real);
    return setup->add_block(setup, &(struct mmhmc_block){"x", .rows = keys->count}) ||
           (keys->flag && setup->declare_prior(setup, MMHMC_PROPER));
}

static const struct mmhmc_model reader = {MMHMC_MODEL_VERSION, .create = read_keys};

START_TEST(keys_are_read_and_data_is_kept)
{
    struct keys keys = {.real = 2.5};
    ASSERT_OK(build(&reader, &keys,
                    "count: 4, text: word, file: reference/probit.json, data: {vector: [1, 2]}, "
                    "matrix: [[1, 2, 3], [4, 5, 6]]"));
    ck_assert(keys.count == 4 && keys.real == 2.5 && !keys.flag);
    ck_assert_str_eq(keys.text, "word");
    ck_assert(keys.vector.columns == 2 && keys.matrix.rows == 2 && keys.matrix.values[3] == 4);
    ck_assert_uint_eq(model.observed_count, 2);
    ck_assert_str_eq(model.observed[0].variable.name, "data_vector");
    model_free(&model);
}
END_TEST

START_TEST(bad_keys_are_refused)
{
    struct keys keys = {0};
    ASSERT_REFUSED(build(&reader, &keys, "flag: false"), "model.count");
    ASSERT_REFUSED(build(&reader, &keys, "count: 10"), "model.count");
    ASSERT_REFUSED(build(&reader, &keys, "count: 1, raal: 2"), "raal");
    ASSERT_REFUSED(build(&reader, &keys, "count: 1, real: -2"), "model.real: -2 is negative");
    ASSERT_REFUSED(build(&reader, &keys, "count: 1, flag: true"), "not a proper prior");
}
END_TEST

static const char *const three[] = {"a", "b", "c"}, *const other[] = {"a", "b", "d"};
static const struct naming {
    const char *array;
    size_t axis;
    const char *name;
    const char *const *labels;
    const char *message; /* NULL if it is accepted */
} namings[] = {
    {"y", 0, "place", three, NULL},
    {"y", 0, "place", other, "differ in length or labels"},
    {"y", 0, "place", NULL, "differ in length or labels"},
    {"y", 1, "place", three, "'y' with an axis 1"},
    {"z", 0, "place", three, "no output or data 'z'"},
    {"y", 0, "s", three, "both an axis and an array"},
    {"y", 0, "draw", three, "kept for an axis"},
};

static int name_axes(struct mmhmc_setup *setup, void **data)
{
    static const double y[] = {4, 5, 6};
    const struct naming *naming = *data;
    return setup->add_block(setup, &(struct mmhmc_block){SPHERE}) ||
           setup->add_data(setup, &(struct mmhmc_output){.name = "x", .rows = 3}, y) ||
           setup->name_axis(setup, "x", 0, "place", three) ||
           setup->add_data(setup, &(struct mmhmc_output){.name = "y", .rows = 3}, y) ||
           setup->name_axis(setup, naming->array, naming->axis, naming->name, naming->labels);
}

START_TEST(axes_of_one_name_must_agree)
{
    const struct mmhmc_model labelled = {MMHMC_MODEL_VERSION, .create = name_axes};
    struct naming naming = namings[_i];
    const enum status status = build(&labelled, &naming, "");
    if (naming.message) {
        ASSERT_REFUSED(status, naming.message);
    } else {
        ck_assert_int_eq(status, STATUS_OK);
        ck_assert_str_eq(model.observed[1].variable.axes[0].labels[2], "c");
        ck_assert_double_eq(model.observed[1].reals[2], 6);
    }
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_fault_is_found_and_named, 0, COUNT_OF(faults));
    tcase_add_loop_test(tests, a_bad_declaration_is_refused, 0, COUNT_OF(misdeclared));
    tcase_add_test(tests, another_version_is_refused_before_any_call);
    tcase_add_test(tests, blocks_are_saved_by_rows_under_a_uniform_prior);
    tcase_add_loop_test(tests, an_ambient_density_is_divided_by_the_stretch, 0, 2);
    tcase_add_test(tests, keys_are_read_and_data_is_kept);
    tcase_add_test(tests, bad_keys_are_refused);
    tcase_add_loop_test(tests, axes_of_one_name_must_agree, 0, COUNT_OF(namings));
}
