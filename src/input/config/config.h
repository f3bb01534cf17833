/* A YAML config, read by dotted keys such as "run.seed".
 *
 * Each part of the program asks for its own keys. A getter leaves `*value` alone if the key is
 * absent, so the caller sets the default first. Asking makes a key known and records the value
 * that was used; config_finish then refuses the keys that nobody asked for. Every message begins
 * with the file and line, or the --set, that is at fault. */
#ifndef INPUT_CONFIG_CONFIG_H
#define INPUT_CONFIG_CONFIG_H

#include "base/error.h"
#include "base/matrix.h"
#include "base/text.h"
#include "input/text/names.h"

#include <stdbool.h>
#include <stddef.h>

struct config;

enum status config_load(struct config **config, const char *path, struct error *error);
/* From memory. `name` stands for the file in messages; paths are relative to `folder`. */
enum status config_parse(struct config **config, const char *yaml, const char *name,
                         const char *folder, struct error *error);
/* Applies "KEY=VALUE", where VALUE is YAML. */
enum status config_set(struct config *config, const char *assignment, struct error *error);
void config_free(struct config *config);

bool config_has(struct config *config, const char *key);
/* Fails if the key is absent, and points at a misspelling of it if there is one. */
enum status config_require(struct config *config, const char *key, struct error *error);

/* For keys that take a word or something else. `words` ends with NULL. Returns the index of the
 * word given, 0 if the key is absent, or -1 if it holds something else, which another getter then
 * reads; if that one fails, its message offers the words too. */
int config_word(struct config *config, const char *key, const char *const *words);

/* `choices` ends with NULL, and `*value` is an index into it. */
enum status config_choice(struct config *config, const char *key, const char *const *choices,
                          int *value, struct error *error);
enum status config_flag(struct config *config, const char *key, bool *value, struct error *error);
enum status config_count(struct config *config, const char *key, size_t least, size_t most,
                         size_t *value, struct error *error);
/* Any finite number. */
enum status config_real(struct config *config, const char *key, double *value, struct error *error);
enum status config_positive(struct config *config, const char *key, double *value,
                            struct error *error);
/* "90", "60s" or "1h30m", in seconds. */
enum status config_duration(struct config *config, const char *key, double *seconds,
                            struct error *error);
/* The strings belong to the config. A path comes back ready to open. */
enum status config_text(struct config *config, const char *key, const char **value,
                        struct error *error);
enum status config_path(struct config *config, const char *key, const char **value,
                        struct error *error);
/* Inline, or the path of a table; all finite. A vector may be saved as a row or as a column. */
enum status config_vector(struct config *config, const char *key, struct matrix *value,
                          struct error *error);
enum status config_matrix(struct config *config, const char *key, struct matrix *value,
                          struct error *error);

/* These two add to a set, which the caller frees. An absent key adds nothing, and is not recorded.
 * The first reads a list of distinct strings, or one string. */
enum status config_words(struct config *config, const char *key, struct names *words,
                         struct error *error);
/* The names that the user chose inside a section. The caller then asks for each "KEY.NAME". */
enum status config_names(struct config *config, const char *key, struct names *names,
                         struct error *error);

/* Puts "FILE:LINE: KEY: " before the message in `error`. */
void config_locate(const struct config *config, const char *key, struct error *error);
#define BAD_KEY(config, key, error, ...)                                                           \
    (error_write(error, __VA_ARGS__), config_locate(config, key, error), STATUS_BAD_INPUT)

/* Lets a key or a whole section pass config_finish unread: it belongs to another command. */
void config_ignore(struct config *config, const char *key);
enum status config_finish(const struct config *config, struct error *error);

/* One key that was asked for. `value` is canonical one-line YAML, with defaults filled in. For a
 * key whose contents came from a file, `value` is the path and `contents` a checksum of what was
 * read from it, so that moving a file is no change and editing it is one; else it is NULL. */
struct config_setting {
    const char *key, *value, *contents;
};

size_t config_setting_count(const struct config *config);
struct config_setting config_setting(const struct config *config, size_t index);
/* The same settings as a YAML document that config_parse reads back. */
void config_write_resolved(const struct config *config, struct text *yaml);

#endif
