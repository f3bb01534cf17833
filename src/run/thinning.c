#include "run/thinning.h"

#define TEMPERED_KEY "run.thin_tempered"
#define RARE_KEY "run.thin_unidentified"

enum {
    USUAL_TEMPERED = 20,
    /* A model that needs thinning has about this many rungs. They then keep as much as rung 0. */
    MANY_RUNGS = 100,
    MOST_TEMPERED = 1000000,
    MOST_RARE = MOST_TEMPERED / MANY_RUNGS,
    BYTES_OF_A_DRAW = 100000, /* a gigabyte for 10,000 */
};

/* The first of 1, 2, 5, 10, 20 ... that is enough. */
static size_t affordable_stride(size_t bytes)
{
    size_t stride = 1;
    for (size_t step = 0; bytes > stride * BYTES_OF_A_DRAW && stride < MOST_RARE; step++)
        stride = step % 3 == 1 ? stride / 2 * 5 : 2 * stride;
    return stride;
}

static void describe(size_t stride, const struct model *model, struct text *notes)
{
    const char *joint = "to save space, the output keeps ";
    for (size_t i = 0; i < model->variable_count; i++)
        if (may_be_rare(&model->variables[i])) {
            text_append(notes, "%s", joint);
            text_append_printable(notes, model->variables[i].name);
            joint = ", ";
        }
    text_append(notes, " at one draw in %zu, in /" THINNED_GROUP "; " RARE_KEY " sets that\n",
                stride);
}

enum status thinning_read(struct thinning *thinning, struct config *config,
                          const struct model *model, const struct record_layout *saved,
                          struct text *notes, struct error *error)
{
    size_t bytes = 0;
    for (size_t i = 0; i < model->variable_count; i++)
        if (may_be_rare(&model->variables[i]))
            bytes += sizeof(double) * variable_size(&model->variables[i]);
    size_t rare = saved ? saved->thinning.rare : affordable_stride(bytes), tempered = 0;
    if (config_has(config, TEMPERED_KEY))
        TRY(config_count(config, TEMPERED_KEY, 1, MOST_TEMPERED, &tempered, error));
    while (tempered % rare != 0)
        rare--;
    TRY(config_count(config, RARE_KEY, 1, MOST_RARE, &rare, error));
    if (bytes == 0 && rare > 1) {
        text_append(notes, RARE_KEY " has no effect, since no large variable is unidentified\n");
        rare = 1;
    }
    if (tempered % rare != 0)
        return BAD_KEY(config, TEMPERED_KEY, error,
                       "must be a multiple of " RARE_KEY ", which is %zu", rare);
    *thinning = (struct thinning){rare > 1 ? MANY_RUNGS * rare : USUAL_TEMPERED, rare};
    if (rare > 1)
        describe(rare, model, notes);
    return config_count(config, TEMPERED_KEY, 1, MOST_TEMPERED, &thinning->tempered, error);
}
