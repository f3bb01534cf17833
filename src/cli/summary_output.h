/* The two forms in which `mmhmc summary` and `mmhmc cross-validate` print. */
#ifndef CLI_SUMMARY_OUTPUT_H
#define CLI_SUMMARY_OUTPUT_H

#include "analysis/comparison.h"
#include "analysis/validation.h"

/* The table of rungs is that of one ladder. */
void summary_print(const struct summary *summary, size_t ladder);
void summary_print_searches(const struct summary *summary);
void comparison_print(const struct comparison *comparison);
void validation_print(const struct validation *validation);

enum status summary_print_json(const struct summary *summary, struct error *error);
enum status comparison_print_json(const struct comparison *comparison, struct error *error);
enum status validation_print_json(const struct validation *validation, struct error *error);

#endif
