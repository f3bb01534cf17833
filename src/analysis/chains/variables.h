/* Chooses variables by name, and names their elements as ArviZ does: "U[node, 0]". */
#ifndef ANALYSIS_CHAINS_VARIABLES_H
#define ANALYSIS_CHAINS_VARIABLES_H

#include "base/text.h"
#include "trace/reader.h"

/* What a user asked for. With no names, it is the identified variables. */
struct variable_request {
    const char *const *names; /* of variables or of single elements */
    size_t count;
    size_t rung;
    bool is_brief; /* a few thousand draws of each will do */
};

struct chosen_variable {
    char *name;
    bool is_identified;
    size_t axis_count, columns; /* columns is 1 unless it is a matrix */
    struct trace_labels labels[2];
    size_t first, count; /* the elements chosen, counted by rows */
};

struct variable_choice {
    struct chosen_variable *items;
    size_t count;
    size_t element_count;
    struct text passed_over; /* the names of the unidentified variables left out by default */
};

/* Call the destructor whether or not this succeeds. */
enum status variable_choice_create(struct variable_choice *choice, const struct trace_file *file,
                                   const struct variable_request *request, struct error *error);
void variable_choice_free(struct variable_choice *choice);

void chosen_variable_name(const struct chosen_variable *variable, size_t element,
                          struct text *name);
/* Opens the variable's draws at a rung, with all of its elements in a row. They may be
 * thinned. Close the array whether or not this succeeds. */
enum status chosen_variable_open(const struct chosen_variable *variable,
                                 const struct trace_file *file, size_t rung,
                                 struct trace_array *array, struct error *error);

#endif
