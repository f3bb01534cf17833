#include "support/models.h"

#include "base/memory.h"
#include "model/gradients.h"
#include "models/registry.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>

enum status model_from(struct model *model, const struct model_type *type, const char *keys)
{
    struct text yaml = {0};
    struct config *config;
    text_append(&yaml, *keys ? "model: {%s}" : "{%s}", keys);
    ASSERT_OK(config_parse(&config, text_string(&yaml), "test.yaml", TESTS_DIR, &test_error));
    enum status status = type ? model_create_as(model, type, config, &test_error)
                              : model_create(model, config, &test_error);
    if (status == STATUS_OK)
        status = config_finish(config, &test_error);
    if (status != STATUS_OK)
        model_free(model);
    config_free(config);
    text_free(&yaml);
    return status;
}

enum status model_test_gradients(const struct model *model)
{
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    double *q = doubles_allocate(model->space.size);
    ck_assert(space_draw(&model->space, &random, q));
    struct gradient_findings found = {0};
    const enum status status = gradients_test(model, q, &random, INFINITY, &found, &test_error);
    free(q);
    ck_assert(status != STATUS_OK || found.tested == model->space.size);
    return status;
}
