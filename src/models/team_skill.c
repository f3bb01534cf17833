/* The paper's volleyball model. Skills theta lie on the simplex, with a Dirichlet prior, and a team
 * wins with its share of the skill in the game. The state is q on the sphere, with theta = q^2. */
#include "base/memory.h"
#include "input/games/games.h"
#include "models/builtin.h"
#include "models/dirichlet.h"

#include <math.h>
#include <stdlib.h>

/* The winners are members[first ... losers - 1], and the losers run on to `end`. */
struct lineup {
    size_t first, losers, end;
};

struct team_skill {
    struct games games;
    double alpha, *alphas;
    struct lineup *lineups;
    size_t *members;
    struct variable theta;
    struct observed observed[2];
};

static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct team_skill *self = model->data;
    return dirichlet_log_kernel(self->games.players, self->alphas, q, gradient);
}

static double skill_of(const struct team_skill *self, size_t first, size_t end, const double *q)
{
    double sum = 0;
    for (size_t i = first; i < end; i++)
        sum += q[self->members[i]] * q[self->members[i]];
    return sum;
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct team_skill *self = model->data;
    double sum = 0;
    for (size_t game = 0; game < self->games.count; game++) {
        const struct lineup lineup = self->lineups[game];
        const double won = skill_of(self, lineup.first, lineup.losers, q);
        sum += log(won / (won + skill_of(self, lineup.losers, lineup.end, q)));
    }
    return sum;
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct team_skill *self = model->data;
    builtin_no_gradient(model, q, gradient);
    for (size_t game = 0; game < self->games.count; game++) {
        const struct lineup lineup = self->lineups[game];
        const double won = skill_of(self, lineup.first, lineup.losers, q);
        const double of_loser = -1 / (won + skill_of(self, lineup.losers, lineup.end, q));
        const double of_winner = 1 / won + of_loser;
        for (size_t i = lineup.first; i < lineup.losers; i++)
            gradient[self->members[i]] += of_winner;
        for (size_t i = lineup.losers; i < lineup.end; i++)
            gradient[self->members[i]] += of_loser;
    }
    for (size_t i = 0; i < self->games.players; i++)
        gradient[i] *= 2 * q[i];
}

static void write_variables(const struct model *model, const double *q, double *values)
{
    for (size_t i = 0; i < model->space.size; i++)
        values[i] = q[i] * q[i];
}

static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct team_skill *self = model->data;
    dirichlet_draw(self->games.players, self->alphas, random, q);
}

static size_t list_side(struct team_skill *self, size_t game, int8_t result, size_t next)
{
    for (size_t player = 0; player < self->games.players; player++)
        if (self->games.results[game * self->games.players + player] == result)
            self->members[next++] = player;
    return next;
}

static enum status list_lineups(struct team_skill *self, struct error *error)
{
    size_t appearances = 0;
    for (size_t i = 0; i < self->games.count * self->games.players; i++)
        appearances += self->games.results[i] != GAME_NOT_PLAYED;
    self->lineups = memory_allocate(self->games.count, sizeof *self->lineups);
    self->members = memory_allocate(appearances, sizeof *self->members);
    if (!self->lineups || !self->members)
        return OUT_OF_MEMORY(error);
    for (size_t game = 0, next = 0; game < self->games.count; game++) {
        struct lineup *lineup = &self->lineups[game];
        lineup->first = next;
        lineup->losers = list_side(self, game, 1, lineup->first);
        next = lineup->end = list_side(self, game, 0, lineup->losers);
    }
    return STATUS_OK;
}

static enum status read_prior(struct team_skill *self, struct config *config, struct error *error)
{
    self->alpha = 1;
    TRY(config_positive(config, "model.alpha", &self->alpha, error));
    self->alphas = doubles_allocate(self->games.players);
    if (!self->alphas)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < self->games.players; i++)
        self->alphas[i] = self->alpha;
    return STATUS_OK;
}

static void describe(struct model *model, struct team_skill *self)
{
    const size_t n = self->games.players;
    const struct axis players = {"player", n, self->games.names};
    const struct axis games = {"game", self->games.count, NULL};
    self->theta = builtin_vector("theta", players);
    self->observed[0] =
        (struct observed){builtin_matrix("games", games, players), .codes = self->games.results};
    self->observed[1] = (struct observed){{.name = "alpha"}, .reals = &self->alpha};
    model->variables = &self->theta;
    model->variable_count = 1;
    model->observed = self->observed;
    model->observed_count = COUNT_OF(self->observed);
    model->prior = PRIOR_NORMALISED;
    model->log_prior_constant = dirichlet_log_constant(n, self->alphas);
    text_append(&model->description, "team skills with a Dirichlet(%g) prior\n%s", self->alpha,
                text_string(&self->games.description));
    text_append(&model->warnings, "%s", text_string(&self->games.warnings));
    if (self->alpha < 0.5)
        text_append(&model->description, "an alpha below 0.5 makes the density infinite where a "
                                         "skill is 0: expect divergences and slow mixing\n");
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct team_skill *self = model->data = memory_allocate(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(games_read(&self->games, config, error));
    TRY(read_prior(self, config, error));
    TRY(list_lineups(self, error));
    describe(model, self);
    struct manifold sphere;
    TRY(manifold_sphere(&sphere, self->games.players, error));
    return space_add(&model->space, "root_theta", sphere, error);
}

static void destroy(struct model *model)
{
    struct team_skill *self = model->data;
    if (!self)
        return;
    games_free(&self->games);
    free(self->alphas);
    free(self->lineups);
    free(self->members);
    free(self);
}

const struct model_type team_skill_type = {
    .name = "team_skill",
    .create = create,
    .destroy = destroy,
    .log_prior = log_prior,
    .log_likelihood = log_likelihood,
    .likelihood_gradient = likelihood_gradient,
    .write_variables = write_variables,
    .draw_prior = draw_prior,
    .reference = &dirichlet_reference,
};
