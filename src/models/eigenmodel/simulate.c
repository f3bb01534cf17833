/* `mmhmc simulate`. */
#include "base/memory.h"
#include "console/arguments.h"
#include "console/command.h"
#include "console/csv.h"
#include "input/bounds.h"
#include "models/eigenmodel/instance.h"
#include "models/eigenmodel/simulation.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_NODES 230
#define MOST_HUBS 3.0
#define LARGEST_VALUE 1e12
#define NOT_GIVEN SIZE_MAX

/* An option whose value is numbers with commas between. */
struct number_list {
    const char *text;
    double *values;
    size_t count;
};

struct job {
    struct simulation simulation;
    size_t nodes, factors, seed;
    struct number_list eigenvalues, coefficients, thresholds;
    const char *config_path, *network_path, *truth_path;
    struct argument_list overrides;
    bool overwrites, helped;
    struct model study; /* of the config, if there is one */
    double *parameters;
    struct tie_rows ties;
};

static enum status parse(struct job *job, int argc, char **argv, struct error *error)
{
    struct simulation *to = &job->simulation;
    const struct argument arguments[] = {
        {"--output", 'o', "NETWORK.csv", .text = &job->network_path,
         .help = "where to write the network (standard output)"},
        {"--truth", 0, "TRUTH.json", .text = &job->truth_path,
         .help = "also write the true value of each variable"},
        {"--force", .flag = &job->overwrites, .help = "overwrite those files"},
        {"--nodes", 'n', "N", .count = &job->nodes, .help = "how many nodes (230)"},
        {"--rank", 0, "R", .count = &job->factors, .help = "how many factors (3)"},
        {"--seed", 0, "SEED", .count = &job->seed, .help = "the same seed gives the same draw (1)"},
        {"--eigenvalue-variance", 0, "V", .real = &to->prior.eigenvalue_variance,
         .help = "of the eigenvalues' prior (N)"},
        {"--intercept-variance", 0, "V", .real = &to->prior.intercept_variance,
         .help = "of the intercept's prior (100)"},
        {"--eigenvalues", 0, "A,B,...", .text = &job->eigenvalues.text,
         .help = "fix the eigenvalues, and with them the rank"},
        {"--intercept", 0, "C", .real = &to->intercept, .help = "fix the intercept"},
        {"--degree", 0, "D", .real = &to->degree,
         .help = "choose the intercept so that a node expects D edges on average"},
        {"--hubs", 0, "S", .real = &to->hubs,
         .help = "make hubs: scale U's rows by log-normal factors of spread S (0)"},
        {"--node-effect-sd", 0, "S", .real = &to->spread,
         .help = "add node effects of this spread"},
        {"--thresholds", 0, "A,B,...", .text = &job->thresholds.text,
         .help = "make ordinal ties, with these thresholds above 0"},
        {"--config", 0, "CONFIG.yaml", .text = &job->config_path,
         .help = "take the nodes, covariates, unobserved pairs and model from a config"},
        ARGUMENT_SET(&job->overrides),
        {"--coefficients", 0, "A,B,...", .text = &job->coefficients.text,
         .help = "fix the coefficients of that config's covariates"},
    };
    struct command_line line = {
        .about = "Draws a network from the eigenmodel and writes it as CSV: an adjacency matrix,\n"
                 "or an edge list if it has more than 10,000 nodes.\n"
                 "What is not fixed comes from the prior. The default prior of the intercept is\n"
                 "so wide that most of its networks are empty or complete.",
        .examples = "mmhmc simulate --eigenvalues 120,90,-100 --degree 6 --hubs 0.3 -o sparse.csv\n"
                    "mmhmc simulate -n 30 --intercept-variance 1 -o y.csv --truth truth.json\n"
                    "mmhmc simulate --config study.yaml --coefficients 0.5,0 --degree 8 -o y.csv\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments)};
    TRY(arguments_parse(&line, argc, argv, error));
    job->helped = line.helped;
    return STATUS_OK;
}

static enum status read_list(struct number_list *list, const char *option, struct error *error)
{
    if (!list->text)
        return STATUS_OK;
    char *copy = strdup(list->text), *rest = copy;
    list->values = doubles_allocate(strlen(list->text) + 1);
    enum status status = copy && list->values ? STATUS_OK : OUT_OF_MEMORY(error);
    while (status == STATUS_OK && rest) {
        double *value = &list->values[list->count++];
        status = argument_real(option, strsep(&rest, ","), value, error);
        if (status == STATUS_OK && fabs(*value) > LARGEST_VALUE)
            status = BAD_INPUT(error, "%s must be within %g of 0", option, LARGEST_VALUE);
    }
    free(copy);
    return status;
}

static enum status read_lists(struct job *job, struct error *error)
{
    const struct number_list *thresholds = &job->thresholds;
    TRY(read_list(&job->eigenvalues, "--eigenvalues", error));
    TRY(read_list(&job->coefficients, "--coefficients", error));
    TRY(read_list(&job->thresholds, "--thresholds", error));
    job->simulation.eigenvalues = job->eigenvalues.values;
    job->simulation.coefficients = job->coefficients.values;
    job->simulation.thresholds = thresholds->values;
    for (size_t k = 0; k < thresholds->count; k++)
        if (k >= MAX_LEVELS - 2 || thresholds->values[k] <= (k ? thresholds->values[k - 1] : 0))
            return BAD_INPUT(error, "--thresholds takes up to %zu rising numbers above 0",
                             MAX_LEVELS - 2);
    if (!job->eigenvalues.text)
        return STATUS_OK;
    if (job->factors != NOT_GIVEN && job->factors != job->eigenvalues.count)
        return BAD_INPUT(error, "--rank is %zu, but --eigenvalues lists %zu", job->factors,
                         job->eigenvalues.count);
    job->factors = job->eigenvalues.count;
    return STATUS_OK;
}

static enum status read_study(struct job *job, struct config *config, struct error *error)
{
    static const char *const others[] = {"run", "sampler", "tempering", "trajectory"};
    int name = 0;
    TRY(config_choice(config, "model.name", (const char *[]){eigenmodel_type.name, NULL}, &name,
                      error));
    TRY(model_create_as(&job->study, &eigenmodel_type, config, error));
    for (size_t k = 0; k < COUNT_OF(others); k++)
        config_ignore(config, others[k]);
    fputs(text_string(&job->study.warnings), stderr);
    return config_finish(config, error);
}

/* Sets the design and the prior to what the options then change. */
static enum status take_defaults(struct job *job, struct design *design, struct prior *prior,
                                 struct error *error)
{
    if (!job->config_path) {
        const size_t nodes = job->nodes == NOT_GIVEN ? DEFAULT_NODES : job->nodes;
        if (nodes < 2 || nodes > MAX_NODES)
            return BAD_INPUT(error, "--nodes is %zu; it takes 2 to %zu", nodes, MAX_NODES);
        if (job->coefficients.text || job->overrides.count)
            return BAD_INPUT(error, "--coefficients and --set need --config");
        *design = (struct design){
            .at = state_layout_with(nodes, EIGENMODEL_FACTORS, (struct extensions){0})};
        *prior = eigenmodel_default_prior(nodes);
        return STATUS_OK;
    }
    if (job->nodes != NOT_GIVEN)
        return BAD_INPUT(error, "--config sets the nodes, so give it or --nodes, not both");
    struct config *config;
    TRY(arguments_load_config(&config, job->config_path, &job->overrides, error));
    const enum status status = read_study(job, config, error);
    config_free(config);
    TRY(status);
    const struct eigenmodel *study = job->study.data;
    *design = study->design;
    *prior = study->prior;
    return STATUS_OK;
}

static enum status complete(struct job *job, struct error *error)
{
    struct simulation *self = &job->simulation;
    const struct prior given = self->prior;
    TRY(take_defaults(job, &self->design, &self->prior, error));
    const struct state_layout at = self->design.at;
    const size_t factors = job->factors == NOT_GIVEN ? at.factors : job->factors;
    if (factors >= at.nodes)
        return BAD_INPUT(error, "the rank is %zu; with %zu nodes it must be 0 to %zu", factors,
                         at.nodes, at.nodes - 1);
    if (job->coefficients.text && job->coefficients.count != at.coefficient_count)
        return BAD_INPUT(error, "--coefficients lists %zu, but the config has %zu covariate%s",
                         job->coefficients.count, at.coefficient_count,
                         plural(at.coefficient_count));
    self->design.at = state_layout_with(
        at.nodes, factors,
        (struct extensions){at.coefficient_count,
                            job->thresholds.text ? job->thresholds.count : at.gap_count,
                            at.local_count > 0 || !isnan(self->spread)});

    if (given.eigenvalue_variance <= 0 || given.intercept_variance <= 0)
        return BAD_INPUT(error, "--eigenvalue-variance and --intercept-variance must be positive");
    if (!isnan(given.eigenvalue_variance))
        self->prior.eigenvalue_variance = given.eigenvalue_variance;
    if (!isnan(given.intercept_variance))
        self->prior.intercept_variance = given.intercept_variance;
    if (!isnan(self->degree) && !isnan(self->intercept))
        return BAD_INPUT(error, "--degree sets the intercept, so give it or --intercept, not both");
    if (self->hubs < 0 || self->hubs > MOST_HUBS)
        return BAD_INPUT(error, "--hubs is %g; it takes 0 to %g", self->hubs, MOST_HUBS);
    if (self->spread < 0 || self->spread > LARGEST_VALUE)
        return BAD_INPUT(error, "--node-effect-sd is %g; it takes 0 to %g", self->spread,
                         LARGEST_VALUE);
    return STATUS_OK;
}

static enum status draw(struct job *job, struct error *error)
{
    const struct simulation *simulation = &job->simulation;
    const struct state_layout *at = &simulation->design.at;
    struct random random = random_stream(job->seed, RANDOM_SIMULATE, 0, 0, 0);
    job->parameters = doubles_allocate(at->size);
    if (!job->parameters)
        return OUT_OF_MEMORY(error);
    TRY(simulation_draw_parameters(simulation, &random, job->parameters, error));
    return simulation_draw_ties(simulation, &random, job->parameters, &job->ties, error);
}

/* A config's nodes keep their names, by which its covariates find them. */
static void write_matrix(const struct job *job, FILE *file)
{
    const size_t n = job->simulation.design.at.nodes;
    const struct eigenmodel *study = job->study.data;
    for (size_t j = 0; study && j < n; j++) {
        fputc(',', file);
        csv_write_text(file, study->network.names[j]);
        fputs(j + 1 < n ? "" : "\n", file);
    }
    for (size_t i = 0; i < n; i++) {
        int8_t levels[MAX_MATRIX_NODES];
        tie_rows_expand(&job->ties, i, 0, n, levels);
        if (study)
            csv_write_text(file, study->network.names[i]);
        for (size_t j = 0; j < n; j++) {
            const int8_t level = levels[j];
            fputs(j || study ? "," : "", file);
            fprintf(file, level == PAIR_UNOBSERVED ? "NA" : "%d", level);
        }
        fputc('\n', file);
    }
}

static void write_pair(const struct job *job, FILE *file, size_t i, size_t j, int8_t level)
{
    const struct eigenmodel *study = job->study.data;
    if (study) {
        csv_write_text(file, study->network.names[i]);
        fputc(',', file);
        csv_write_text(file, study->network.names[j]);
    } else {
        fprintf(file, "%zu,%zu", i + 1, j + 1);
    }
    fprintf(file, level == PAIR_UNOBSERVED ? ",NA\n" : ",%d\n", level);
}

/* A node with no pair to list gets one without an edge, so that it is not lost. */
static void write_edges(const struct job *job, FILE *file)
{
    const struct tie_rows *ties = &job->ties;
    fputs("source,target,weight\n", file);
    for (size_t i = 0; i < ties->nodes; i++) {
        if (ties->starts[i] == ties->starts[i + 1])
            write_pair(job, file, i, (i + 1) % ties->nodes, 0);
        for (size_t k = tie_rows_seek(ties, i, i); k < ties->starts[i + 1]; k++)
            write_pair(job, file, i, ties->partners[k], ties->levels[k]);
    }
}

static void write_network(const struct job *job, FILE *file)
{
    (job->ties.nodes > MAX_MATRIX_NODES ? write_edges : write_matrix)(job, file);
}

static void write_list(FILE *file, const char *lead, size_t count, const double *values,
                       size_t stride)
{
    fprintf(file, "%s[", lead);
    for (size_t k = 0; k < count; k++)
        fprintf(file, "%s%.17g", k ? ", " : "", values[k * stride]);
    fputc(']', file);
}

static void write_truth(const struct job *job, FILE *file)
{
    const struct state_layout *at = &job->simulation.design.at;
    const double *values = job->parameters;
    write_list(file, "{\"eigenvalues\": ", at->factors, values + at->eigenvalues, 1);
    fprintf(file, ",\n \"intercept\": %.17g", values[at->intercept]);
    if (at->coefficient_count)
        write_list(file, ",\n \"coefficients\": ", at->coefficient_count, values + at->coefficients,
                   1);
    double thresholds[MAX_LEVELS];
    for (size_t k = 0; k < at->gap_count; k++)
        thresholds[k] = values[at->gaps + k] + (k ? thresholds[k - 1] : 0);
    if (at->gap_count)
        write_list(file, ",\n \"thresholds\": ", at->gap_count, thresholds, 1);
    if (at->local_count) {
        fprintf(file, ",\n \"node_effect_sd\": %.17g", values[at->spread]);
        write_list(file, ",\n \"node_effects\": ", at->nodes, values + at->locals, 1);
    }
    fputs(",\n \"U\": [", file);
    for (size_t i = 0; i < at->nodes; i++)
        write_list(file, i ? ",\n  " : "\n  ", at->factors, values + i, state_column(at, 1));
    fputs("]}\n", file);
}

static enum status save(const struct job *job, const char *path,
                        void (*write_to)(const struct job *, FILE *), struct error *error)
{
    FILE *file = fopen(path, job->overwrites ? "w" : "wx");
    if (!file)
        return BAD_INPUT(error, "cannot write %s: %s", path, strerror(errno));
    write_to(job, file);
    const bool failed = ferror(file);
    if (fclose(file) != 0 || failed)
        return FAILED(error, "cannot write %s: %s", path, strerror(errno));
    return STATUS_OK;
}

static enum status refuse_existing(const struct job *job, const char *path, struct error *error)
{
    if (path && !job->overwrites && access(path, F_OK) == 0)
        return BAD_INPUT(error, "%s exists; --force overwrites it", path);
    return STATUS_OK;
}

static enum status simulate(struct job *job, struct error *error)
{
    TRY(read_lists(job, error));
    TRY(complete(job, error));
    if (job->network_path && job->truth_path && strcmp(job->network_path, job->truth_path) == 0)
        return BAD_INPUT(error, "--output and --truth both name %s", job->truth_path);
    TRY(refuse_existing(job, job->network_path, error));
    TRY(refuse_existing(job, job->truth_path, error));
    TRY(draw(job, error));
    if (job->truth_path)
        TRY(save(job, job->truth_path, write_truth, error));
    if (job->network_path)
        return save(job, job->network_path, write_network, error);
    write_network(job, stdout);
    return STATUS_OK;
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct job job = {
        .simulation = {.prior = {NAN, NAN, NAN}, .intercept = NAN, .spread = NAN, .degree = NAN},
        .nodes = NOT_GIVEN,
        .factors = NOT_GIVEN,
        .seed = 1,
    };
    enum status status = parse(&job, argc, argv, error);
    if (status == STATUS_OK && !job.helped)
        status = simulate(&job, error);
    free(job.eigenvalues.values);
    free(job.coefficients.values);
    free(job.thresholds.values);
    model_free(&job.study);
    free(job.parameters);
    tie_rows_free(&job.ties);
    return status;
}

const struct command eigenmodel_simulate = {"simulate", run, "draw a network from the eigenmodel"};
