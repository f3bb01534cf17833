#include "models/registry.h"

#include "base/memory.h"
#include "models/builtin.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/plugin/plugin.h"

static const struct model_type *const types[] = {
    &eigenmodel_type,         &linear_gaussian_type, &bingham_vmf_type, &team_skill_type,
    &matrix_bingham_vmf_type, &torus_type,           &plugin_type,
};

enum status model_create(struct model *model, struct config *config, struct error *error)
{
    *model = (struct model){0};
    const char *names[COUNT_OF(types) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        names[i] = types[i]->name;
    int choice = 0;
    TRY(config_require(config, "model.name", error));
    TRY(config_choice(config, "model.name", names, &choice, error));
    return model_create_as(model, types[choice], config, error);
}
