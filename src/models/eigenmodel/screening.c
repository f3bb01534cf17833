#include "models/eigenmodel/screening.h"

#include "base/memory.h"
#include "base/vector.h"
#include "input/text/words.h"
#include "models/eigenmodel/regressors.h"

#include <stdlib.h>

#define MISSING_KEY "model.missing_covariates"
#define REMEDY "; add it, or set " MISSING_KEY ": unobserved to leave out such pairs"

#define LARGEST_VALUE 1e30
/* Shares of a covariate's size, and of its spread, that are rounding. The second allows for a file
 * that has six digits. */
#define CONSTANT 1e-12
#define COLLINEAR 1e-5
/* With this share of its spread left, a coefficient is twenty times as uncertain as it could be. */
#define NEARLY_COLLINEAR 0.05

/* A prior holds a covariate back if it lets eta move by less than these: over the covariate's
 * range, and for one of its standard deviations. */
#define LEAST_EFFECT_OF_RANGE 1.0
#define LEAST_EFFECT_OF_SD 0.3

static const char *key_of(const struct covariate *covariate)
{
    return covariate->kind == COVARIATE_OF_PAIRS ? "model.pair_covariates" : "model.terms";
}

static bool lacks_every_value(const struct covariate *covariate, size_t nodes, size_t i)
{
    if (covariate->kind != COVARIATE_OF_PAIRS)
        return isnan(covariate->values[i]);
    for (size_t j = 0; j < nodes; j++)
        if (j != i && !isnan(covariate_at(covariate, nodes, i, j)))
            return false;
    return true;
}

static enum status refuse_missing(const struct covariate *covariate, const char *name,
                                  const struct network *network, size_t i, size_t j,
                                  struct error *error)
{
    const bool lacks_first = lacks_every_value(covariate, network->nodes, i);
    if (lacks_first || lacks_every_value(covariate, network->nodes, j))
        return BAD_INPUT(error, "%s has no value for the node '%s'" REMEDY, SHOWN(name),
                         SHOWN(network->names[lacks_first ? i : j]));
    return BAD_INPUT(error,
                     "%s has no value for the pair '%s' and '%s'" REMEDY
                     ". If a list omits its zeros, give it as {file: FILE, unlisted: 0}",
                     SHOWN(name), SHOWN(network->names[i]), SHOWN(network->names[j]));
}

struct screen {
    const struct covariate *covariate;
    const char *name;
    bool hides_missing;
    const struct network *network;
    size_t edges, hidden, hidden_edges;
};

static enum status screen_row(void *context, size_t j, int8_t *levels, struct error *error)
{
    struct screen *screen = context;
    const struct network *network = screen->network;
    for (size_t i = 0; i < j; i++) {
        const double value = covariate_at(screen->covariate, network->nodes, j, i);
        if (fabs(value) > LARGEST_VALUE)
            return BAD_INPUT(error, "%s is %g for the pair '%s' and '%s'; keep it within %g",
                             SHOWN(screen->name), value, SHOWN(network->names[i]),
                             SHOWN(network->names[j]), LARGEST_VALUE);
        screen->edges += levels[i] > 0;
        if (!isnan(value) || levels[i] == PAIR_UNOBSERVED)
            continue;
        if (!screen->hides_missing)
            return refuse_missing(screen->covariate, screen->name, network, i, j, error);
        screen->hidden++;
        screen->hidden_edges += levels[i] > 0;
        levels[i] = PAIR_UNOBSERVED;
    }
    return STATUS_OK;
}

static enum status screen_values(const struct covariate *covariate, const char *name,
                                 bool hides_missing, struct network *network, struct error *error)
{
    struct screen screen = {
        .covariate = covariate, .name = name, .hides_missing = hides_missing, .network = network};
    TRY(tie_rows_edit(&network->rows, screen_row, &screen, error));
    const size_t hidden = screen.hidden, hidden_edges = screen.hidden_edges;
    if (hidden_edges == screen.edges)
        return BAD_INPUT(error,
                         "%s has no value for any pair with an edge; do its nodes' names "
                         "match the network's?",
                         SHOWN(name));
    if (hidden)
        text_append(&network->description, "left out %zu pair%s, with %zu edge%s, for want of %s\n",
                    hidden, plural(hidden), hidden_edges, plural(hidden_edges), SHOWN(name));
    return STATUS_OK;
}

/* Of column k of X about its mean. */
static double spread_of(const double *triangle, size_t width, size_t k)
{
    const double *column = triangle + k * width + 1;
    return sqrt(vector_dot(k, column, column));
}

/* Names the earlier covariates that take a real part in the regression of column k on them. */
static void append_explainers(struct text *text, const struct covariates *covariates,
                              const double *triangle, size_t k)
{
    const size_t width = covariates->names.count + 1;
    double slopes[MOST_COVARIATES + 1], most = 0;
    vector_copy(k, triangle + k * width, slopes);
    for (size_t p = k - 1; p > 0; p--) {
        slopes[p] /= triangle[p * width + p];
        vector_add(p, slopes, -slopes[p], triangle + p * width);
        slopes[p] = fabs(slopes[p]) * spread_of(triangle, width, p);
        most = fmax(most, slopes[p]);
    }
    for (size_t p = 1; p < k; p++)
        if (slopes[p] > most / 100)
            text_append(text, "%s%s", text->length ? " and " : "",
                        SHOWN(covariates->names.items[p - 1]));
}

static enum status screen_column(const struct covariates *covariates, const double *triangle,
                                 size_t k, struct text *warnings, struct error *error)
{
    const size_t width = covariates->names.count + 1;
    const char *name = covariates->names.items[k - 1];
    const double spread = spread_of(triangle, width, k), own = fabs(triangle[k * width + k]);
    if (spread <= CONSTANT * fabs(triangle[k * width]))
        return BAD_INPUT(error,
                         "%s is constant over the observed pairs, so it cannot be told from the "
                         "intercept; remove it",
                         SHOWN(name));
    if (own > NEARLY_COLLINEAR * spread)
        return STATUS_OK;
    struct text others = {0};
    append_explainers(&others, covariates, triangle, k);
    enum status status = STATUS_OK;
    if (own <= COLLINEAR * spread)
        status = BAD_INPUT(error,
                           "%s is collinear with %s, so their effects cannot be told apart; remove "
                           "one of them",
                           SHOWN(name), text_string(&others));
    else
        text_warn(warnings, "%s is nearly collinear with %s, which widens their intervals",
                  SHOWN(name), text_string(&others));
    text_free(&others);
    return status;
}

static enum status screen_columns(const struct covariates *covariates, struct network *network,
                                  const struct config *config, struct error *error)
{
    const size_t count = covariates->names.count;
    const struct design design = {
        .at = state_layout_with(network->nodes, 0, (struct extensions){.coefficients = count}),
        .covariates = covariates->items,
        .rows = &network->rows};
    double *triangle = doubles_allocate((count + 1) * (count + 1));
    enum status status =
        triangle ? regressors_accumulate(&design, NULL, triangle, error) : OUT_OF_MEMORY(error);
    for (size_t p = 0; status == STATUS_OK && p < count; p++) {
        status = screen_column(covariates, triangle, p + 1, &network->warnings, error);
        if (status != STATUS_OK)
            config_locate(config, key_of(&covariates->items[p]), error);
    }
    free(triangle);
    return status;
}

enum status screen_covariates(const struct covariates *covariates, struct network *network,
                              struct config *config, struct error *error)
{
    static const char *const rules[] = {"refuse", "unobserved", NULL};
    int hides_missing = 0;
    if (config_has(config, MISSING_KEY))
        TRY(config_choice(config, MISSING_KEY, rules, &hides_missing, error));
    for (size_t p = 0; p < covariates->names.count; p++) {
        const struct covariate *covariate = &covariates->items[p];
        const enum status status =
            screen_values(covariate, covariates->names.items[p], hides_missing, network, error);
        if (status == STATUS_BAD_INPUT)
            config_locate(config, key_of(covariate), error);
        TRY(status);
    }
    return covariates->names.count ? screen_columns(covariates, network, config, error) : STATUS_OK;
}

struct extent {
    double mean, sd, range;
};

static struct extent extent_of(const struct covariate *covariate, const struct network *network)
{
    const size_t n = network->nodes;
    const struct tie_rows *rows = &network->rows;
    double count = 0, mean = 0, squares = 0, least = INFINITY, greatest = -INFINITY;
    for (size_t i = 1; i < n; i++) {
        for (size_t j = 0, k = rows->starts[i]; j < i; j++) {
            const bool is_listed = k < rows->starts[i + 1] && rows->partners[k] == j;
            if (is_listed && rows->levels[k++] == PAIR_UNOBSERVED)
                continue;
            const double value = covariate_at(covariate, n, i, j), step = value - mean;
            mean += step / ++count;
            squares += step * (value - mean);
            least = fmin(least, value);
            greatest = fmax(greatest, value);
        }
    }
    return (struct extent){mean, sqrt(squares / count), greatest - least};
}

/* The intercept has to offset the coefficient times the covariate's mean, so its prior bounds the
 * coefficient too. */
void screen_units(const struct covariates *covariates, const struct prior *prior,
                  struct network *network)
{
    for (size_t p = 0; p < covariates->names.count; p++) {
        const struct extent extent = extent_of(&covariates->items[p], network);
        const char *name = covariates->names.items[p];
        if (extent.range * sqrt(prior->coefficient_variance) < LEAST_EFFECT_OF_RANGE)
            text_warn(&network->warnings,
                      "%s spans only %.3g, so the prior holds its effect near zero; rescale it, or "
                      "raise model.coefficient_variance",
                      SHOWN(name), extent.range);
        else if (extent.sd * sqrt(prior->intercept_variance) <
                 LEAST_EFFECT_OF_SD * fabs(extent.mean))
            text_warn(&network->warnings,
                      "%s has the mean %.4g and the sd %.3g, so the intercept's prior holds its "
                      "effect near zero; centre it, or raise model.intercept_variance",
                      SHOWN(name), extent.mean, extent.sd);
    }
}
