#include "run/team.h"

#include "base/memory.h"
#include "search/ledger.h"
#include "trace/lock.h"
#include "trace/recovery.h"

#include <stdlib.h>
#include <unistd.h>

/* How much longer a scan may take for the sake of more teams. */
#define TOLERATED_LOAD 1.05

struct division {
    size_t ladders, ranks, teams;
};

static size_t first_ladder(struct division division, size_t team)
{
    return team * division.ladders / division.teams;
}

static size_t first_rank(struct division division, size_t team)
{
    return (2 * first_ladder(division, team) * division.ranks + division.ladders) /
           (2 * division.ladders);
}

/* The rungs of the busiest rank; SIZE_MAX if a team has no rank. */
static size_t heaviest_load(struct division division, size_t rungs)
{
    size_t heaviest = 0;
    for (size_t team = 0; team < division.teams; team++) {
        const size_t ranks = first_rank(division, team + 1) - first_rank(division, team);
        const size_t ladders = first_ladder(division, team + 1) - first_ladder(division, team);
        if (ranks == 0)
            return SIZE_MAX;
        const size_t load = (ladders * rungs + ranks - 1) / ranks;
        heaviest = load > heaviest ? load : heaviest;
    }
    return heaviest;
}

size_t team_count(size_t ladders, size_t rungs, size_t ranks)
{
    const double least = (double)heaviest_load((struct division){ladders, ranks, 1}, rungs);
    struct division division = {ladders, ranks, ladders < ranks ? ladders : ranks};
    while (division.teams > 1 && (double)heaviest_load(division, rungs) > TOLERATED_LOAD * least)
        division.teams--;
    return division.teams;
}

static size_t team_of(struct division division, size_t rank)
{
    size_t team = 0;
    while (first_rank(division, team + 1) <= rank)
        team++;
    return team;
}

/* Collective. False if any leader cannot. */
static bool join_lock(struct team *team, struct cluster *cluster, bool leads,
                      const struct store *store)
{
    struct lock_signature signature = store ? lock_share(store->lock) : (struct lock_signature){""};
    cluster_broadcast(cluster, &signature, sizeof signature);
    if (leads && !store)
        team->lock = lock_join(&team->folder, &signature);
    double strangers = leads && !store && team->lock < 0;
    cluster_sum(cluster, &strangers, 1);
    return strangers == 0;
}

enum status team_form(struct team *team, struct cluster *cluster,
                      const struct record_layout *layout, const struct store *store,
                      const char *output, struct error *error)
{
    const size_t rank = cluster_rank(cluster), ranks = cluster_size(cluster);
    struct division division = {layout->ladders, ranks,
                                team_count(layout->ladders, layout->rungs, ranks)};
    *team = (struct team){.folder = folder_of(output), .lock = -1};
    if (division.teams <= 1 ||
        !join_lock(team, cluster, rank == first_rank(division, team_of(division, rank)), store))
        division.teams = 1;
    const size_t own = team_of(division, rank);
    team->count = division.teams;
    team->first_ladder = first_ladder(division, own);
    team->ladders = first_ladder(division, own + 1) - team->first_ladder;
    TRY(cluster_split(cluster, (int)own, false, &team->cluster, error));
    TRY(cluster_split(cluster, (int)own, true, &team->scanners, error));
    return cluster_split(cluster, rank == first_rank(division, own) ? 0 : -1, false, &team->leaders,
                         error);
}

/* Without the search's chains, which only a checkpoint of warm-up has, in its one part. */
static enum status encode_for_others(const struct checkpoint *checkpoint, struct bytes *bytes,
                                     struct error *error)
{
    if (checkpoint_is_warm(checkpoint))
        return checkpoint_encode(checkpoint, bytes, error);
    const struct archive *whole = &checkpoint->parts->state;
    struct checkpoint_part part = *checkpoint->parts;
    part.state = (struct archive){memory_allocate(whole->count, sizeof *whole->entries), 0};
    if (!part.state.entries)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < whole->count; i++)
        if (!ledger_array_is_of_chains(whole->entries[i].name))
            part.state.entries[part.state.count++] = whole->entries[i];
    struct checkpoint shown = *checkpoint;
    shown.parts = &part;
    shown.part_count = 1;
    const enum status status = checkpoint_encode(&shown, bytes, error);
    free(part.state.entries);
    return status;
}

enum status share_checkpoint(struct cluster *cluster, struct checkpoint *checkpoint, size_t parts,
                             struct error *error)
{
    if (cluster_size(cluster) == 1)
        return STATUS_OK;
    const bool is_source = cluster_rank(cluster) == 0;
    struct checkpoint shown = *checkpoint;
    shown.part_count = parts < shown.part_count ? parts : shown.part_count;
    struct bytes bytes = {0};
    enum status status = is_source ? encode_for_others(&shown, &bytes, error) : STATUS_OK;
    cluster_broadcast(cluster, &bytes.size, sizeof bytes.size);
    if (!is_source) {
        checkpoint_free(checkpoint);
        bytes.data = malloc(bytes.size);
        status = bytes.data ? STATUS_OK : OUT_OF_MEMORY(error);
    }
    status = cluster_agree(cluster, status, error);
    if (status == STATUS_OK) {
        cluster_broadcast(cluster, bytes.data, bytes.size);
        if (!is_source)
            status = checkpoint_decode(checkpoint, bytes, error);
        status = cluster_agree(cluster, status, error);
    }
    free(bytes.data);
    return status;
}

static void gather_warnings(struct cluster *leaders, struct text *warnings)
{
    if (cluster_rank(leaders) > 0) {
        cluster_send(leaders, text_string(warnings), warnings->length);
        return;
    }
    for (size_t rank = 1, size = 0; rank < cluster_size(leaders); rank++) {
        char *lines = cluster_receive(leaders, rank, &size);
        text_append(warnings, "%s", lines);
        free(lines);
    }
}

static enum status begin_journals(struct team *team, const struct checkpoint *checkpoint,
                                  struct error *error)
{
    team->journals = calloc(team->ladders, sizeof *team->journals);
    if (!team->journals)
        return OUT_OF_MEMORY(error);
    while (team->journal_count < team->ladders) {
        const size_t i = team->journal_count++;
        TRY(journal_begin(&team->journals[i], &team->folder, &checkpoint->parts[i], error));
    }
    return STATUS_OK;
}

enum status team_recover(struct team *team, struct cluster *cluster, struct checkpoint *checkpoint,
                         struct text *warnings, struct error *error)
{
    enum status status = STATUS_OK;
    if (team->leaders) {
        status = recover_ladders(&team->folder, checkpoint, team->first_ladder, team->ladders,
                                 warnings, error);
        gather_warnings(team->leaders, warnings);
    }
    cluster_rest(cluster);
    TRY(cluster_agree(cluster, status, error));
    status = share_checkpoint(team->cluster, checkpoint, SIZE_MAX, error);
    if (status == STATUS_OK && team->leaders)
        status = begin_journals(team, checkpoint, error);
    return cluster_agree(cluster, status, error);
}

static enum status add_parts(struct checkpoint *whole, struct bytes bytes, struct error *error)
{
    struct checkpoint other;
    enum status status = checkpoint_decode(&other, bytes, error);
    if (status == STATUS_OK)
        status = checkpoint_take_parts(whole, &other, error);
    checkpoint_free(&other);
    return status;
}

enum status team_gather(const struct team *team, const struct checkpoint *own,
                        struct checkpoint *whole, struct error *error)
{
    *whole = (struct checkpoint){0};
    struct bytes bytes = {0};
    enum status status = cluster_agree(team->leaders, checkpoint_encode(own, &bytes, error), error);
    const bool is_encoded = status == STATUS_OK, is_first = cluster_rank(team->leaders) == 0;
    if (is_encoded && is_first)
        status = checkpoint_decode(whole, bytes, error);
    else if (is_encoded)
        cluster_send(team->leaders, bytes.data, bytes.size);
    free(bytes.data);
    for (size_t rank = 1; is_encoded && is_first && rank < team->count; rank++) {
        bytes.data = cluster_receive(team->leaders, rank, &bytes.size);
        if (status == STATUS_OK)
            status = add_parts(whole, bytes, error);
        free(bytes.data);
    }
    return status;
}

void team_free(struct team *team)
{
    for (size_t i = 0; i < team->journal_count; i++)
        journal_close(&team->journals[i]);
    free(team->journals);
    if (team->count > 0 && team->lock >= 0)
        close(team->lock);
    cluster_close(team->leaders);
    cluster_close(team->scanners);
    cluster_close(team->cluster);
    *team = (struct team){0};
}
