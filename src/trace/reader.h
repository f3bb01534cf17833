/* Reads an output file, a block at a time. Whatever is wrong with the file is bad input. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "base/error.h"
#include "tempering/path.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct trace_file {
    int64_t id;
    char *name; /* for messages */
    char *model, *checksum, *config;
    char *variables; /* their names, separated by spaces */
    char *thinned;   /* those of them that are kept only at every `stride`-th draw; or NULL */
    char *evidence_obstacle; /* NULL if there is none */
    bool is_multimodal;
    enum path_kind path;
    size_t chains, draws, rungs, draws_requested, stride;
    double sampling_time;
};

/* Messages call the file `name`. Call the destructor whether or not this succeeds. */
enum status trace_file_open(struct trace_file *file, const char *path, const char *name,
                            struct error *error);
void trace_file_close(struct trace_file *file);
bool trace_file_has(const struct trace_file *file, const char *group, const char *name);
/* The group that has a variable's draws at rung 0. */
const char *trace_file_group_of(const struct trace_file *file, const char *variable);
/* Reads a chain's row of a (chain, rung) dataset. */
enum status trace_file_rungs(const struct trace_file *file, const char *group, const char *name,
                             size_t chain, double *values, struct error *error);

enum {
    TRACE_ARRAY_AXES = 5
};

/* A dataset, read as rows of doubles. A row is what its first two axes, (chain, draw), select. */
struct trace_array {
    const struct trace_file *file;
    int64_t id;
    char name[320];
    bool is_identified;
    size_t stride; /* between the numbers of its draws, if it is of rung 0 */
    size_t axis_count, shape[TRACE_ARRAY_AXES];
    size_t first[TRACE_ARRAY_AXES], count[TRACE_ARRAY_AXES]; /* the part of a row that is read */
    size_t width;                                            /* and how many numbers that is */
    double *block;
    size_t block_chain, block_first, block_count;
};

/* All zeros is a closed array. Call the destructor whether or not these succeed. */
enum status trace_array_open(struct trace_array *array, const struct trace_file *file,
                             const char *group, const char *name, struct error *error);
/* Also insists on a row of `width` numbers for each of the file's chains and the group's draws. */
enum status trace_array_open_draws(struct trace_array *array, const struct trace_file *file,
                                   const char *group, const char *name, size_t width,
                                   struct error *error);
void trace_array_close(struct trace_array *array);

/* Keeps only a range of the third or a later axis in the rows that follow. */
void trace_array_narrow(struct trace_array *array, size_t axis, size_t first, size_t count);
/* `*row` is valid until the next call. Rows are cheapest in rising order. */
enum status trace_array_row(struct trace_array *array, size_t chain, size_t draw,
                            const double **row, struct error *error);
/* Reads all of the array as bytes. */
enum status trace_array_codes(const struct trace_array *array, int8_t *codes, struct error *error);
/* The same as 32-bit integers, and as doubles. */
enum status trace_array_integers(const struct trace_array *array, int32_t *integers,
                                 struct error *error);
enum status trace_array_reals(const struct trace_array *array, double *reals, struct error *error);
/* Leaves a message about an array whose shape or contents cannot be right. */
void trace_array_blame(const struct trace_array *array, struct error *error);
#define TRACE_DAMAGED(array, error) (trace_array_blame(array, error), STATUS_BAD_INPUT)

/* An axis's coordinates as text: names, or numbers. The array may be the axis itself. */
struct trace_labels {
    char **items;
    size_t count;
};

/* Call the destructor whether or not this succeeds. */
enum status trace_labels_read(struct trace_labels *labels, const struct trace_array *array,
                              size_t axis, struct error *error);
void trace_labels_free(struct trace_labels *labels);

#endif
