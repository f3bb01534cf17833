/* `mmhmc simulate`. */
#include "base/memory.h"
#include "console/arguments.h"
#include "console/command.h"
#include "input/bounds.h"
#include "input/network/network.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/simulation.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MOST_HUBS 3.0
#define MOST_EIGENVALUE 1e12

struct job {
    struct simulation simulation;
    size_t seed;
    const char *eigenvalue_list, *network_path, *truth_path;
    bool overwrites, helped;
    double *eigenvalues, *q;
    int8_t *adjacency;
};

static enum status parse(struct job *job, int argc, char **argv, struct error *error)
{
    struct simulation *to = &job->simulation;
    const struct argument arguments[] = {
        {"--output", 'o', "NETWORK.csv", .text = &job->network_path,
         .help = "where to write the network (standard output)"},
        {"--truth", 0, "TRUTH.json", .text = &job->truth_path,
         .help = "also write the true eigenvalues, U and intercept"},
        {"--force", .flag = &job->overwrites, .help = "overwrite those files"},
        {"--nodes", 'n', "N", .count = &to->nodes, .help = "how many nodes (230)"},
        {"--rank", 0, "R", .count = &to->factors, .help = "how many factors (3)"},
        {"--seed", 0, "SEED", .count = &job->seed, .help = "the same seed gives the same draw (1)"},
        {"--eigenvalue-variance", 0, "V", .real = &to->eigenvalue_variance,
         .help = "of the eigenvalues' prior (N)"},
        {"--intercept-variance", 0, "V", .real = &to->intercept_variance,
         .help = "of the intercept's prior (100)"},
        {"--eigenvalues", 0, "A,B,...", .text = &job->eigenvalue_list,
         .help = "fix the eigenvalues, and with them the rank"},
        {"--intercept", 0, "C", .real = &to->intercept, .help = "fix the intercept"},
        {"--degree", 0, "D", .real = &to->degree,
         .help = "choose the intercept so that a node expects D edges on average"},
        {"--hubs", 0, "S", .real = &to->hubs,
         .help = "make hubs: scale U's rows by log-normal factors of spread S (0)"},
    };
    struct command_line line = {
        .about = "Draws a network from the eigenmodel and writes its adjacency matrix as CSV.\n"
                 "What is not fixed comes from the prior. The default prior of the intercept is\n"
                 "so wide that most of its networks are empty or complete.",
        .examples = "mmhmc simulate --eigenvalues 120,90,-100 --degree 6 --hubs 0.3 -o sparse.csv\n"
                    "mmhmc simulate -n 30 --intercept-variance 1 -o y.csv --truth truth.json\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments)};
    TRY(arguments_parse(&line, argc, argv, error));
    job->helped = line.helped;
    return STATUS_OK;
}

static enum status read_eigenvalues(struct job *job, struct error *error)
{
    char *list = strdup(job->eigenvalue_list), *rest = list;
    job->eigenvalues = doubles_allocate(strlen(job->eigenvalue_list) + 1);
    enum status status = list && job->eigenvalues ? STATUS_OK : OUT_OF_MEMORY(error);
    size_t count = 0;
    while (status == STATUS_OK && rest) {
        double *value = &job->eigenvalues[count++];
        status = argument_real("--eigenvalues", strsep(&rest, ","), value, error);
        if (status == STATUS_OK && fabs(*value) > MOST_EIGENVALUE)
            status = BAD_INPUT(error, "--eigenvalues must be within %g of 0", MOST_EIGENVALUE);
    }
    free(list);
    TRY(status);
    if (job->simulation.factors != SIZE_MAX && job->simulation.factors != count)
        return BAD_INPUT(error, "--rank is %zu, but --eigenvalues lists %zu",
                         job->simulation.factors, count);
    job->simulation.factors = count;
    job->simulation.eigenvalues = job->eigenvalues;
    return STATUS_OK;
}

static enum status complete(struct simulation *self, struct error *error)
{
    if (self->factors == SIZE_MAX)
        self->factors = EIGENMODEL_FACTORS;
    if (isnan(self->eigenvalue_variance))
        self->eigenvalue_variance = self->nodes;
    if (self->nodes < 2 || self->nodes > MAX_NODES)
        return BAD_INPUT(error, "--nodes is %zu; it takes 2 to %zu", self->nodes, MAX_NODES);
    if (self->factors < 1 || self->factors >= self->nodes)
        return BAD_INPUT(error, "the rank is %zu; with %zu nodes it must be 1 to %zu",
                         self->factors, self->nodes, self->nodes - 1);
    if (self->eigenvalue_variance <= 0 || self->intercept_variance <= 0)
        return BAD_INPUT(error, "--eigenvalue-variance and --intercept-variance must be positive");
    if (!isnan(self->degree) && !isnan(self->intercept))
        return BAD_INPUT(error, "--degree sets the intercept, so give it or --intercept, not both");
    if (self->degree <= 0 || self->degree >= self->nodes - 1)
        return BAD_INPUT(error, "--degree is %g; it must be above 0 and below %zu", self->degree,
                         self->nodes - 1);
    if (self->hubs < 0 || self->hubs > MOST_HUBS)
        return BAD_INPUT(error, "--hubs is %g; it takes 0 to %g", self->hubs, MOST_HUBS);
    return STATUS_OK;
}

static enum status draw(struct job *job, struct error *error)
{
    const struct simulation *simulation = &job->simulation;
    struct random random = random_stream(job->seed, RANDOM_SIMULATE, 0, 0, 0);
    job->q = doubles_allocate(simulation_layout(simulation).size);
    job->adjacency = memory_allocate(simulation->nodes, simulation->nodes);
    if (!job->q || !job->adjacency)
        return OUT_OF_MEMORY(error);
    TRY(simulation_draw_state(simulation, &random, job->q, error));
    simulation_draw_edges(simulation, &random, job->q, job->adjacency);
    return STATUS_OK;
}

static void write_network(const struct job *job, FILE *file)
{
    const size_t n = job->simulation.nodes;
    for (size_t k = 0; k < n * n; k++) {
        fputs(job->adjacency[k] == PAIR_UNOBSERVED ? "NA" : job->adjacency[k] ? "1" : "0", file);
        fputc((k + 1) % n ? ',' : '\n', file);
    }
}

static void write_list(FILE *file, size_t count, const double *values, size_t stride)
{
    for (size_t k = 0; k < count; k++)
        fprintf(file, "%s%.17g", k ? ", " : "[", values[k * stride]);
    fputc(']', file);
}

static void write_truth(const struct job *job, FILE *file)
{
    const struct state_layout at = simulation_layout(&job->simulation);
    const size_t n = at.nodes, factors = at.factors;
    fputs("{\"eigenvalues\": ", file);
    write_list(file, factors, job->q + at.eigenvalues, 1);
    fprintf(file, ",\n \"intercept\": %.17g,\n \"U\": [", job->q[at.intercept]);
    for (size_t i = 0; i < n; i++) {
        fputs(i ? ",\n  " : "\n  ", file);
        write_list(file, factors, job->q + i, state_column(&at, 1));
    }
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
    if (job->eigenvalue_list)
        TRY(read_eigenvalues(job, error));
    TRY(complete(&job->simulation, error));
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
        .simulation = {.nodes = 230,
                       .factors = SIZE_MAX,
                       .eigenvalue_variance = NAN,
                       .intercept_variance = EIGENMODEL_INTERCEPT_VARIANCE,
                       .intercept = NAN,
                       .degree = NAN},
        .seed = 1,
    };
    enum status status = parse(&job, argc, argv, error);
    if (status == STATUS_OK && !job.helped)
        status = simulate(&job, error);
    free(job.eigenvalues);
    free(job.q);
    free(job.adjacency);
    return status;
}

const struct command eigenmodel_simulate = {"simulate", run, "draw a network from the eigenmodel"};
