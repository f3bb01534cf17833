#include "models/registry.h"

#include "analysis/model_analysis.h"
#include "base/memory.h"
#include "models/builtin.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/plugin/plugin.h"

#include <string.h>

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

const struct model_type *model_type_at(size_t index)
{
    return index < COUNT_OF(types) ? types[index] : NULL;
}

const struct model_analysis *model_analysis_of(const char *name)
{
    static const struct model_analysis none;
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i]->analysis && strcmp(types[i]->name, name) == 0)
            return types[i]->analysis;
    return &none;
}

const struct command *model_command(size_t index)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        for (size_t k = 0; types[i]->commands && types[i]->commands[k]; k++)
            if (index-- == 0)
                return types[i]->commands[k];
    return NULL;
}
