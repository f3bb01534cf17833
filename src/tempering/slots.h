/* The inside of an ensemble, and how its slots pass between the table and the ranks. */
#ifndef TEMPERING_SLOTS_H
#define TEMPERING_SLOTS_H

#include "search/search.h"
#include "tempering/ensemble.h"
#include "tempering/rungs.h"
#include "tempering/schedule.h"
#include "tempering/slot_table.h"

/* Where warm-up stands. An automatic one is made of stretches, each twice as long as the last. */
struct warmup_course {
    double path;          /* as chosen; PATH_AUTO until the search is over */
    double start, length; /* of the stretch, in scans */
    double extensions, reopenings;
};

struct ensemble {
    const struct model *model;
    const struct ensemble_settings *settings;
    struct cluster *cluster;
    size_t first_ladder, ladders; /* those of the run that it holds */
    size_t scans;
    struct warmup_course course;
    struct schedule schedule;
    struct search search;

    struct slot_table table;
    size_t *first; /* each rank's first slot */
    struct rungs rungs;
    struct sampler sampler;
    struct mixture *hot_ends; /* each ladder's */
    char activity[80];
};

static inline enum path_kind path_of(const struct ensemble *self)
{
    return (enum path_kind)self->course.path;
}

struct row held_row(const struct ensemble *self, size_t index);
/* The posterior's, whatever the rung's beta. */
double posterior_potential(const struct ensemble *self, const struct state *state);
/* 0 for a slot that draws exactly. */
double slot_steps(const struct ensemble *self, size_t slot);

/* Replaces the table by one of zeros. */
enum status slots_renew_table(struct ensemble *self, size_t rungs, struct error *error);
/* Takes this rank's share of the slots, with neither states nor fields yet. */
enum status slots_take(struct ensemble *self, struct error *error);
/* Brings this rank's share of a whole table to life. */
enum status slots_take_up(struct ensemble *self, bool aligns_fields, struct error *error);
/* Collective. Makes the table whole and current on every rank. */
void slots_share(struct ensemble *self);

#endif
