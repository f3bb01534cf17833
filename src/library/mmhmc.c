/* The public functions of include/mmhmc/mmhmc.h. */
#include "mmhmc/mmhmc.h"

#include "base/memory.h"
#include "models/plugin/plugin.h"
#include "run/inspect.h"
#include "run/run.h"
#include "trace/reader.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)MMHMC_FAILED == STATUS_FAILED && (int)MMHMC_BAD_INPUT == STATUS_BAD_INPUT &&
                   (int)MMHMC_STOPPED == STATUS_STOPPED,
               "a status passes to the caller as it is");

struct mmhmc {
    struct linked_type linked;
    atomic_bool is_asked_to_stop;
    struct cluster *stranded; /* whose other ranks wait for this one, which has failed */
    struct text notes;
    struct error error;
    double *draws;
};

struct mmhmc *mmhmc_create(const struct mmhmc_model *model, void *data)
{
    struct mmhmc *sampler = memory_allocate(1, sizeof *sampler);
    if (sampler)
        sampler->linked = plugin_link(model, data);
    return sampler;
}

void mmhmc_free(struct mmhmc *sampler)
{
    if (!sampler)
        return;
    if (sampler->stranded)
        cluster_abort(sampler->stranded, STATUS_FAILED);
    text_free(&sampler->notes);
    free(sampler->draws);
    free(sampler);
}

static const struct model_type *type_of(const struct mmhmc *sampler)
{
    return sampler->linked.descriptor ? &sampler->linked.type : NULL;
}

static void begin(struct mmhmc *sampler)
{
    text_free(&sampler->notes);
    sampler->error.message[0] = '\0';
}

/* A call may leave a message about a failure that it then recovers from. */
static enum mmhmc_status finish(struct mmhmc *sampler, enum status status)
{
    if (status == STATUS_OK)
        sampler->error.message[0] = '\0';
    return (enum mmhmc_status)status;
}

static enum status parse(struct config **config, const char *yaml, struct error *error)
{
    return config_parse(config, yaml && *yaml ? yaml : "{}", "config", ".", error);
}

static enum status check(struct mmhmc *sampler, struct config *config)
{
    struct plan plan;
    enum status status = plan_create(&plan, config, type_of(sampler), 1, NULL, &sampler->error);
    if (status == STATUS_OK) {
        plan_describe(&plan, 1, &sampler->notes, &sampler->notes);
        status = inspect_model(&plan, INSPECT_SECONDS, &sampler->notes, &sampler->error);
    }
    plan_free(&plan);
    return status;
}

enum mmhmc_status mmhmc_check(struct mmhmc *sampler, const char *config)
{
    begin(sampler);
    struct config *parsed = NULL;
    enum status status = parse(&parsed, config, &sampler->error);
    if (status == STATUS_OK)
        status = check(sampler, parsed);
    config_free(parsed);
    return finish(sampler, status);
}

static bool should_stop(void *context)
{
    struct mmhmc *sampler = context;
    return atomic_load(&sampler->is_asked_to_stop);
}

static void keep_note(void *context, const char *lines)
{
    struct mmhmc *sampler = context;
    text_append(&sampler->notes, "%s", lines);
}

static enum status check_arguments(const char *output, enum mmhmc_mode mode, struct error *error)
{
    if (!output || !*output)
        return BAD_INPUT(error, "mmhmc_run needs the path of an output file");
    if ((size_t)mode > MMHMC_FORCE)
        return BAD_INPUT(error, "%d is not a mode of mmhmc_run", (int)mode);
    return STATUS_OK;
}

static enum status execute(struct mmhmc *sampler, struct cluster *cluster, struct config *config,
                           const char *output, enum mmhmc_mode mode)
{
    static const enum run_mode modes[] = {
        [MMHMC_NEW] = RUN_NEW,
        [MMHMC_RESUME] = RUN_RESUME,
        [MMHMC_FORCE] = RUN_FORCE,
    };
    const struct run_request request = {
        .config = config,
        .type = type_of(sampler),
        .output = output,
        .mode = modes[mode],
        .context = sampler,
        .should_stop = should_stop,
        .on_note = keep_note,
        .on_warning = keep_note,
    };
    struct run_outcome outcome = {0};
    const enum status status = run_execute(&request, cluster, &outcome, &sampler->error);
    atomic_store(&sampler->is_asked_to_stop, false);
    if (outcome.failed_alone && cluster_size(cluster) > 1)
        sampler->stranded = cluster;
    return status;
}

/* The ranks agree on their arguments, so that none waits for one that has given up. */
static enum status run(struct mmhmc *sampler, const char *config, const char *output,
                       enum mmhmc_mode mode)
{
    struct error *error = &sampler->error;
    if (sampler->stranded)
        return FAILED(error, "an earlier run failed on this rank alone: call mmhmc_free");
    struct cluster *cluster;
    TRY(cluster_open(&cluster, error));
    struct config *parsed = NULL;
    enum status status = parse(&parsed, config, error);
    if (status == STATUS_OK)
        status = check_arguments(output, mode, error);
    const enum status agreed = cluster_agree_naming_rank(cluster, status, error);
    if (status == STATUS_OK && agreed == STATUS_OK)
        status = execute(sampler, cluster, parsed, output, mode);
    else
        status = agreed;
    config_free(parsed);
    if (!sampler->stranded)
        cluster_close(cluster);
    return status;
}

enum mmhmc_status mmhmc_run(struct mmhmc *sampler, const char *config, const char *output,
                            enum mmhmc_mode mode)
{
    begin(sampler);
    return finish(sampler, run(sampler, config, output, mode));
}

void mmhmc_stop(struct mmhmc *sampler)
{
    atomic_store(&sampler->is_asked_to_stop, true);
}

static enum status copy_draws(struct mmhmc *sampler, struct trace_array *array,
                              struct mmhmc_matrix *draws)
{
    const size_t chains = array->shape[0], length = array->shape[1], width = array->width;
    free(sampler->draws);
    double *next = sampler->draws = memory_allocate(chains * length, width * sizeof *next);
    if (!next)
        return OUT_OF_MEMORY(&sampler->error);
    for (size_t chain = 0; chain < chains; chain++)
        for (size_t draw = 0; draw < length; draw++, next += width) {
            const double *row;
            TRY(trace_array_row(array, chain, draw, &row, &sampler->error));
            memcpy(next, row, width * sizeof *next);
        }
    *draws = (struct mmhmc_matrix){chains * length, width, sampler->draws};
    return STATUS_OK;
}

static bool is_listed(const char *names, const char *name)
{
    for (size_t length; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        if (length == strlen(name) && strncmp(names, name, length) == 0)
            return true;
    }
    return false;
}

enum mmhmc_status mmhmc_read(struct mmhmc *sampler, const char *output, const char *variable,
                             struct mmhmc_matrix *draws)
{
    begin(sampler);
    *draws = (struct mmhmc_matrix){0};
    struct error *error = &sampler->error;
    if (!output || !variable)
        return finish(sampler, BAD_INPUT(error, "mmhmc_read needs a file and a variable"));
    struct trace_file file;
    struct trace_array array = {0};
    enum status status = trace_file_open(&file, output, output, error);
    if (status == STATUS_OK && !is_listed(file.variables, variable))
        status = BAD_INPUT(error, "%s has no variable '%s'; it has: %s", output, variable,
                           file.variables);
    if (status == STATUS_OK)
        status =
            trace_array_open(&array, &file, trace_file_group_of(&file, variable), variable, error);
    if (status == STATUS_OK)
        status = copy_draws(sampler, &array, draws);
    trace_array_close(&array);
    trace_file_close(&file);
    return finish(sampler, status);
}

const char *mmhmc_message(const struct mmhmc *sampler)
{
    return sampler->error.message[0] ? sampler->error.message : text_string(&sampler->notes);
}

const char *mmhmc_version(void)
{
    return MMHMC_VERSION;
}
