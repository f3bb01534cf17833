/* Creates a user's model, from a shared object or from the program that linked the library. */
#include "models/plugin/plugin.h"

#include "analysis/model_analysis.h"
#include "base/memory.h"
#include "model/equations.h"
#include "models/plugin/callbacks.h"
#include "models/plugin/declarations.h"
#include "models/plugin/keys.h"

#include <dlfcn.h>
#include <string.h>

static void describe(struct model *model, const struct host *host)
{
    static const char *const priors[] = {
        [PRIOR_IMPROPER] = "a prior that is not declared proper",
        [PRIOR_PROPER] = "a proper prior",
        [PRIOR_NORMALISED] = "a normalised prior",
    };
    struct text *text = &model->description;
    text_append_printable(text, host->descriptor->name ? host->descriptor->name : "unnamed");
    text_append(text, ", a user's model with %s\n", priors[model->prior]);
    for (const struct host_array *input = host->inputs; input; input = input->next) {
        const struct variable *data = &input->variable;
        text_append(text, "%s: %zu", data->name, data->axis_count ? data->axes[0].length : 1);
        if (data->axis_count == 2)
            text_append(text, " x %zu", data->axes[1].length);
        text_append(text, " number%s\n", variable_size(data) == 1 ? "" : "s");
    }
    for (const struct host_block *node = host->blocks; node; node = node->next)
        if (node->declared.manifold == MMHMC_IMPLICIT)
            text_append(text, "the density of %s is %s\n", model->space.blocks[node->index].name,
                        host_is_conditioned(node) ? "ambient, conditioned on its constraints"
                                                  : "by surface area");
}

/* Builds the model from `host->descriptor` and `host->data`, where `host` is the model's data. */
static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct host *host = model->data;
    const struct mmhmc_model *descriptor = host->descriptor;
    if (descriptor->version < 1 || descriptor->version > MMHMC_MODEL_VERSION)
        return BAD_INPUT(
            error,
            "the model has interface version %d, but this mmhmc reads versions 1 to %d: set "
            ".version = MMHMC_MODEL_VERSION, and rebuild it with this release's "
            "mmhmc/model.h",
            descriptor->version, MMHMC_MODEL_VERSION);
    if (!descriptor->create)
        return BAD_INPUT(error, "the model has no create function");
    struct host_setup setup = {.model = model, .config = config, .error = error};
    host_offer_keys(&setup.calls);
    host_offer_declarations(&setup.calls);
    host->was_created = true;
    const int result = descriptor->create(&setup.calls, &host->data);
    TRY(setup.status);
    if (result != 0)
        return FAILED(error, "the model's create returned %d, and gave no reason", result);
    TRY(host_finish_declarations(&setup));
    host_choose_functions(model, host);
    describe(model, host);
    /* A wrong gradient only slows a chain, but a wrong Jacobian biases it: so no run skips this. */
    return equations_test(model, error);
}

static enum status load(struct host *host, struct config *config, struct error *error)
{
    const char *path = NULL;
    TRY(config_require(config, "model.library", error));
    TRY(config_path(config, "model.library", &path, error));
    /* Without a slash, dlopen would search the system's libraries. */
    struct text file = {0};
    text_append(&file, "%s%s", strchr(path, '/') ? "" : "./", path);
    if (!file.failed)
        host->library = dlopen(text_string(&file), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    const bool ran_out = file.failed;
    text_free(&file);
    if (ran_out)
        return OUT_OF_MEMORY(error);
    if (!host->library)
        return BAD_KEY(config, "model.library", error,
                       "cannot load the plug-in: %s (build it with: cc -O2 -shared -fPIC "
                       "$(pkg-config --cflags mmhmc) FILE.c -o FILE.so -lm)",
                       dlerror());
    host->descriptor = dlsym(host->library, "mmhmc_plugin");
    if (!host->descriptor)
        return BAD_KEY(config, "model.library", error,
                       "%s is not a plug-in: it does not define const struct mmhmc_model "
                       "mmhmc_plugin",
                       path);
    return STATUS_OK;
}

static enum status create_loaded(struct model *model, struct config *config, struct error *error)
{
    struct host *host = model->data = memory_allocate(1, sizeof *host);
    if (!host)
        return OUT_OF_MEMORY(error);
    TRY(load(host, config, error));
    const enum status status = create(model, config, error);
    if (status != STATUS_OK && !host->was_created)
        config_locate(config, "model.library", error);
    return status;
}

static const struct model_analysis analysis = {.defining_key = "python_model"};

const struct model_type plugin_type = {
    .name = "plugin",
    .create = create_loaded,
    .destroy = host_destroy,
    .analysis = &analysis,
};

static enum status create_linked(struct model *model, struct config *config, struct error *error)
{
    const struct linked_type *linked = (const struct linked_type *)model->type;
    struct host *host = model->data = memory_allocate(1, sizeof *host);
    if (!host)
        return OUT_OF_MEMORY(error);
    host->descriptor = linked->descriptor;
    host->data = linked->data;
    return create(model, config, error);
}

struct linked_type plugin_link(const struct mmhmc_model *descriptor, void *data)
{
    return (struct linked_type){
        {.name = "plugin", .create = create_linked, .destroy = host_destroy}, descriptor, data};
}
