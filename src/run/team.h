/* After warm-up the ranks work in teams. A team has whole ladders and a cluster of its own, and its
 * rank 0, the leader, writes their journals and checkpoints. So teams never wait for each other. */
#ifndef RUN_TEAM_H
#define RUN_TEAM_H

#include "cluster/cluster.h"
#include "trace/journal.h"
#include "trace/store.h"

/* All zeros is no team, and may be freed. */
struct team {
    size_t count; /* of the teams */
    size_t first_ladder, ladders;
    struct cluster *cluster;
    /* The same ranks in the opposite order, for the ensemble. So the leader has the hottest rung,
     * whose exact draws leave it time to write. */
    struct cluster *scanners;

    /* The rest is the leader's alone. */
    struct cluster *leaders; /* one rank for each team */
    struct folder folder;
    int lock;                 /* its share of the lock; negative on rank 0, which has the store */
    struct journal *journals; /* one for each ladder, once they are begun */
    size_t journal_count;
};

/* The most teams for which no rank has much more work than if there were only one. */
size_t team_count(size_t ladders, size_t rungs, size_t ranks);

/* Collective. `store` is NULL but on rank 0. There is only one team if some leader would not see
 * the store's folder. Call team_free whether or not this succeeds. */
enum status team_form(struct team *team, struct cluster *cluster,
                      const struct record_layout *layout, const struct store *store,
                      const char *output, struct error *error);

/* Collective. Turns the run's newest checkpoint into that of this team, with a part for each of its
 * ladders, and readies their journals. The `warnings` of all teams go to rank 0. */
enum status team_recover(struct team *team, struct cluster *cluster, struct checkpoint *checkpoint,
                         struct text *warnings, struct error *error);

/* Collective over the leaders. Rank 0 gets a checkpoint with the parts of them all. Call
 * checkpoint_free whether or not this succeeds. */
enum status team_gather(const struct team *team, const struct checkpoint *own,
                        struct checkpoint *whole, struct error *error);

void team_free(struct team *team);

/* Collective. Rank 0's checkpoint, with no more than `parts` parts, replaces the others'. */
enum status share_checkpoint(struct cluster *cluster, struct checkpoint *checkpoint, size_t parts,
                             struct error *error);

#endif
