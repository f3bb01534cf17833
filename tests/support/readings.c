#include "support/readings.h"

#include "input/games/games.h"
#include "input/network/pair_covariate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char last_description[2048];

static void remember(const struct text *description, const struct text *warnings)
{
    snprintf(last_description, sizeof last_description, "%s%s", text_string(description),
             text_string(warnings));
}

static void spell_names(struct text *text, char **names, size_t count, struct text *description)
{
    for (size_t i = 0; i < count; i++)
        text_append(text, "%s%c", names[i], i + 1 < count ? ',' : ':');
    remember(description, &(struct text){0});
}

/* A key missing from the list would keep runs on one network from being pooled. */
static void assert_keys_are_listed(const struct config *config)
{
    for (size_t i = 0; i < config_setting_count(config); i++) {
        const char *key = config_setting(config, i).key + strlen("model.");
        bool is_listed = false;
        for (size_t k = 0; network_reading_keys[k]; k++)
            is_listed |= strcmp(key, network_reading_keys[k]) == 0;
        ck_assert_msg(is_listed, "network_reading_keys lacks %s", key);
    }
}

static enum status spell_network(struct text *text, struct config *config)
{
    struct network network;
    TRY(network_read(&network, config, &test_error));
    const size_t n = network.nodes;
    bool is_well_formed = true;
    assert_keys_are_listed(config);
    text_append(&network.description, "%s", text_string(&network.warnings));
    spell_names(text, network.names, n, &network.description);
    for (size_t i = 0; i < n; i++) {
        is_well_formed &= tie_rows_level(&network.rows, i, i) == PAIR_UNOBSERVED;
        for (size_t j = i + 1; j < n; j++) {
            const int8_t pair = tie_rows_level(&network.rows, i, j);
            is_well_formed &= pair == tie_rows_level(&network.rows, j, i);
            const double value = pair == PAIR_UNOBSERVED ? NAN : network.level_values[pair];
            if (value != 0)
                text_append(text, " %s%c%s", network.names[i], isnan(value) ? '?' : '-',
                            network.names[j]);
            if (value != 0 && !isnan(value) && network.is_ordinal)
                text_append(text, "=%g", value);
        }
    }
    ck_assert(is_well_formed);
    network_free(&network);
    return STATUS_OK;
}

static enum status spell_pairs(struct text *text, const struct network *network,
                               struct config *config)
{
    struct names names = {0};
    enum status status = config_names(config, "model.pair_covariates", &names, &test_error);
    for (size_t k = 0; status == STATUS_OK && k < names.count; k++) {
        char key[100];
        struct pair_covariate covariate;
        snprintf(key, sizeof key, "model.pair_covariates.%s", names.items[k]);
        status = pair_covariate_read(&covariate, key, network, config, &test_error);
        text_append(text, "%s%s:", k ? "; " : "", names.items[k]);
        for (size_t i = 0, n = network->nodes; status == STATUS_OK && i < n; i++)
            for (size_t j = i + 1; j < n; j++)
                text_append(text, " %g", covariate.values[j * n + i]);
        remember(&covariate.description, &covariate.warnings);
        pair_covariate_free(&covariate);
    }
    names_free(&names);
    return status;
}

static void spell_columns(struct text *text, const struct node_table *table)
{
    for (size_t k = 0; k < table->count; k++) {
        const struct node_column *column = &table->columns[k];
        text_append(text, "%s%s:", text->length ? "; " : "", column->name);
        for (size_t i = 0; i < table->nodes; i++)
            if (column->word)
                text_append(text, " '%s'", column->texts[i] ? column->texts[i] : "");
            else
                text_append(text, " %g", column->numbers[i]);
    }
    if (table->count)
        remember(&table->description, &table->warnings);
}

static enum status spell_covariates(struct text *text, struct config *config)
{
    struct network network;
    struct node_table table = {0};
    TRY(network_read(&network, config, &test_error));
    enum status status = spell_pairs(text, &network, config);
    if (status == STATUS_OK)
        status = node_covariates_read(&table, &network, config, &test_error);
    if (status == STATUS_OK)
        spell_columns(text, &table);
    node_table_free(&table);
    network_free(&network);
    return status;
}

static enum status spell_games(struct text *text, struct config *config)
{
    struct games games;
    TRY(games_read(&games, config, &test_error));
    spell_names(text, games.names, games.players, &games.description);
    for (size_t i = 0; i < games.count * games.players; i++)
        text_append(text, "%s%c", i % games.players ? "" : " ", ".LW"[games.results[i] + 1]);
    games_free(&games);
    return STATUS_OK;
}

static enum status spell_numbers(struct text *text, struct config *config, bool is_vector)
{
    struct matrix matrix = {0};
    TRY((is_vector ? config_vector : config_matrix)(config, "model.A", &matrix, &test_error));
    for (size_t i = 0; i < matrix.rows * matrix.columns; i++)
        text_append(text, "%s%.17g",
                    i == 0               ? ""
                    : i % matrix.columns ? " "
                                         : "; ",
                    matrix.values[i]);
    free(matrix.values);
    return STATUS_OK;
}

static void spell(struct text *text, enum subject subject, const char *keys)
{
    static const char *const names[] = {"network", "games", "A", "A", "network"};
    const bool names_file = strncmp(keys, names[subject], strlen(names[subject])) == 0;
    struct config *config = names_file ? scratch_config("model: {%s}", keys)
                                       : scratch_config("model: {%s: f, %s}", names[subject], keys);
    enum status status = subject == A_NETWORK    ? spell_network(text, config)
                         : subject == COVARIATES ? spell_covariates(text, config)
                         : subject == SOME_GAMES ? spell_games(text, config)
                                                 : spell_numbers(text, config, subject == A_VECTOR);
    if (status == STATUS_OK)
        status = config_finish(config, &test_error);
    config_free(config);
    ck_assert(status == STATUS_OK || status == STATUS_BAD_INPUT);
    if (status != STATUS_OK) {
        text_free(text);
        text_append(text, "!%s", test_error.message);
    }
}

bool reading_holds(enum subject subject, const struct reading *one)
{
    struct text text = {0};
    if (one->file)
        scratch_write("f", one->file);
    spell(&text, subject, one->keys);
    const char *got = text_string(&text);
    const bool holds = *one->expected == '!' ? *got == '!' && strstr(got, one->expected + 1)
                                             : strcmp(got, one->expected) == 0;
    if (!holds)
        fprintf(stderr, "---\n%.2000s\nexpected: %.500s\n but got: %.500s\n",
                one->file ? one->file : "", one->expected, got);
    text_free(&text);
    return holds;
}

void assert_readings(enum subject subject, const struct reading *cases, size_t count)
{
    size_t failures = 0;
    for (size_t i = 0; i < count; i++)
        failures += !reading_holds(subject, &cases[i]);
    ck_assert_msg(failures == 0, "%zu of %zu readings are wrong", failures, count);
}
