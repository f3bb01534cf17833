/* The inside of a config, for the readers in src/input. */
#ifndef INPUT_CONFIG_STORE_H
#define INPUT_CONFIG_STORE_H

#include "input/config/config.h"
#include "input/config/document.h"

#include <stdint.h>

/* A key that the user gave. A section is an entry too, with a map for its value. */
struct entry {
    char *key;
    const struct node *value;
    size_t line; /* 0 if it comes from --set */
    bool is_read;
};

/* A key that the program asked about. */
struct question {
    char *key;
    char *value; /* NULL until a getter has answered it */
    char *path;  /* ready to open */
    char contents[17];
    struct text words; /* "auto or ", if config_word has offered some */
};

struct config {
    char *name, *folder;
    struct forest forest;
    struct entry *entries;
    struct question *questions;
    size_t entry_count, question_count;
    bool is_out_of_memory; /* in a call that cannot say so; config_finish does */
};

/* Whether `key` lies somewhere inside `section`. */
bool key_is_inside(const char *key, const char *section);
struct entry *config_entry(const struct config *config, const char *key);
/* Makes the key known. Valid until the next call; NULL if memory runs out. */
struct question *config_question(struct config *config, const char *key);

/* The key's value, which now counts as read; NULL if it is absent or null. */
const struct node *config_take(struct config *config, const char *key);
/* Records the value that was used, and frees `yaml`. An empty text stands for null. */
enum status config_answer(struct config *config, const char *key, struct text *yaml,
                          struct error *error);
/* The same for a list of strings; an empty one stands for null. */
enum status config_answer_names(struct config *config, const char *key, const struct names *names,
                                struct error *error);
/* Reads "KEY: VALUE" as short for "INNER: VALUE", where `inner` is a key inside `key`. */
enum status config_move_value(struct config *config, const char *key, const char *inner,
                              struct error *error);
/* Records the checksum of what was read from the key's file. */
void config_answer_contents(struct config *config, const char *key, uint64_t checksum);
/* As config_path, for callers that record a checksum of their own. */
enum status config_file(struct config *config, const char *key, const char **path,
                        struct error *error);
/* Says that the key's value is not `wanted`, such as "a number". */
void config_expected(struct config *config, const char *key, const char *wanted,
                     struct error *error);
#define EXPECTED(config, key, wanted, error)                                                       \
    (config_expected(config, key, wanted, error), STATUS_BAD_INPUT)

static inline bool config_is_list(struct config *config, const char *key)
{
    const struct node *node = config_take(config, key);
    return node && node->kind == NODE_LIST;
}

/* Passes a status on, after config_locate if it is a failure. */
static inline enum status config_located(const struct config *config, const char *key,
                                         enum status status, struct error *error)
{
    if (status != STATUS_OK)
        config_locate(config, key, error);
    return status;
}

bool node_number(const struct node *node, double *value);
bool node_count(const struct node *node, size_t *value);

/* Reads a list of rows. true and false are 1 and 0; null and NA are NaN. */
enum status config_inline_cells(struct config *config, const char *key, struct matrix *cells,
                                struct error *error);

#endif
