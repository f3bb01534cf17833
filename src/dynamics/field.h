/* A magnetic structure: a skew-symmetric L, and the free motion in it over one step, which is
 * Phi_2 in the paper's Algorithm 2.
 *
 * That motion depends on the step size and the strength only through their product, the turn.
 * With phi(z) = (e^z - 1) / z, momentum p has the mean velocity phi(-turn L) p over a step, and
 * loses turn L times that velocity. A backward step is the same with the turn negated. */
#ifndef DYNAMICS_FIELD_H
#define DYNAMICS_FIELD_H

#include "base/error.h"
#include "base/random.h"
#include "base/simd/linear.h"

#include <stdbool.h>
#include <stdint.h>

/* Past this dimension a dense L is refused: its two matrices would take over 256 MB a rung. */
#define FIELD_DENSE_LIMIT 4096

enum field_kind {
    FIELD_NONE,
    FIELD_PAIRED,
    FIELD_DENSE,
};

struct field;

struct field_type {
    enum field_kind kind;
    enum status (*set_turn)(struct field *field, double turn, struct error *error);
    /* For `count` vectors laid end to end: velocity = phi(-direction turn L) p. */
    void (*velocity)(const struct field *field, int direction, size_t count, const double *p,
                     double *velocity);
    /* p -= direction turn L velocity. */
    void (*deflect)(const struct field *field, int direction, const double *velocity, double *p);
};

struct field {
    const struct field_type *type;
    size_t size;
    double turn;
    double frequency; /* the root mean square of L's singular values */
    double fastest;   /* the greatest of them; may be 0 as long as the turn is */
    /* Paired: L[i][partner[i]] = entries[i], and a coordinate left over is its own partner.
     * Dense: `entries` is L, by rows. */
    uint32_t *partner;
    double *entries;
    double *phi; /* phi(-turn L), in a form of the type's own */
    /* Paired: where each of the pairs of runs starts, then the single pairs, then any left over. */
    uint32_t *starts;
    size_t run_pairs, pairs;
    const struct linear *linear;
};

/* A new field has a turn of 0. Call field_free whether or not these succeed. */
struct field field_none(size_t size);
/* A random matching, each pair with its own frequency. */
enum status field_paired(struct field *field, size_t size, struct random *random,
                         struct error *error);
/* The paper's: (Z - Z^T) / 2 for a standard normal Z. */
enum status field_dense(struct field *field, size_t size, struct random *random,
                        struct error *error);
/* A copy of a skew-symmetric matrix, given by rows. */
enum status field_from_matrix(struct field *field, size_t size, const double *matrix,
                              struct error *error);
enum status field_set_turn(struct field *field, double turn, struct error *error);
void field_free(struct field *field);

#endif
