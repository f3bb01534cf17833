/* Where a user's descriptor comes from: a shared object, or the program that linked the library. */
#include "base/memory.h"
#include "models/plugin/host.h"

#include <dlfcn.h>
#include <string.h>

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
    const enum status status = host_create(model, config, error);
    if (status != STATUS_OK && !host->was_created)
        config_locate(config, "model.library", error);
    return status;
}

const struct model_type plugin_type = {
    .name = "plugin",
    .create = create_loaded,
    .destroy = host_destroy,
};

static enum status create_linked(struct model *model, struct config *config, struct error *error)
{
    const struct linked_type *linked = (const struct linked_type *)model->type;
    struct host *host = model->data = memory_allocate(1, sizeof *host);
    if (!host)
        return OUT_OF_MEMORY(error);
    host->descriptor = linked->descriptor;
    host->data = linked->data;
    return host_create(model, config, error);
}

struct linked_type plugin_link(const struct mmhmc_model *descriptor, void *data)
{
    return (struct linked_type){
        {.name = "plugin", .create = create_linked, .destroy = host_destroy}, descriptor, data};
}
