/* One Markov chain: a target, a field, a tuning and a state. */
#ifndef SAMPLER_CHAIN_H
#define SAMPLER_CHAIN_H

#include "sampler/settings.h"
#include "sampler/transition.h"
#include "sampler/tuning.h"

/* From here on, a chain is limited by errors and energies that add up over its coordinates. */
enum {
    MANY_DIMENSIONS = 16
};

/* What a tuned step size aims at, for trajectories of several steps. */
#define HMC_ACCEPTANCE 0.8

/* The settings and workspace that chains share. */
struct sampler {
    const struct sampler_settings *settings;
    const struct model *model;
    uint64_t seed;
    struct trajectory trajectory;
    struct nuts *nuts;
    struct field no_field;
    struct shape_place *places; /* in any chain's tuning */
    double *shaping_work, *probing_scales;
    const struct block *scaled_frame; /* the block whose rows may have scales, or NULL */
};

struct chain {
    size_t ladder, rung; /* these name its random streams */
    bool is_tempered;    /* its ladder has other rungs */
    struct target target;
    struct field field;
    struct tuning *tuning;
    struct state *state;
};

/* Call sampler_free whether or not this succeeds. */
enum status sampler_create(struct sampler *sampler, const struct sampler_settings *settings,
                           const struct model *model, uint64_t seed, struct error *error);
void sampler_free(struct sampler *sampler);

/* Replaces the chain's field by the L that its tuning names, without a turn. */
enum status chain_make_field(const struct sampler *sampler, struct chain *chain,
                             struct error *error);
/* Gives the field, and the tuning, the turn that the step size and the strength now call for. */
enum status chain_align_field(const struct sampler *sampler, struct chain *chain,
                              struct error *error);

struct shapes chain_shapes(const struct sampler *sampler, const struct chain *chain);
struct row_scales *chain_rows(const struct sampler *sampler, const struct chain *chain);
struct mechanics chain_mechanics(const struct sampler *sampler, const struct chain *chain);
/* For a single step without the field. */
struct mechanics chain_langevin_mechanics(const struct sampler *sampler, const struct chain *chain);
/* The share of the step size that a trajectory takes, for `jitter` in (0, 1). The field's
 * turn in a step stays the same. */
double chain_step_share(const struct sampler *sampler, const struct chain *chain, double jitter);
/* The steps of a trajectory, for `jitter` in (0, 1). A tuned length varies, against resonance. */
size_t chain_steps(const struct sampler *sampler, const struct chain *chain, double jitter);

/* The chain's transition in that scan: an exact draw if the target allows one. */
struct transition chain_advance(struct sampler *sampler, struct chain *chain, size_t scan);

#endif
