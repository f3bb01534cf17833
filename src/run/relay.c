#include "run/relay.h"

#include "base/clock.h"
#include "base/memory.h"

#define SECONDS_BETWEEN_VOTES 0.02

enum vote {
    VOTE_NEGATED_SCANS,
    VOTE_STOP,
    VOTE_BUSY,
};

struct relay relay_begin(struct cluster *leaders, size_t scans)
{
    return (struct relay){.leaders = leaders, .heard = {.scans = scans, .is_busy = true}};
}

void relay_exchange(struct relay *relay, struct news own)
{
    double *votes = relay->votes;
    if (cluster_size(relay->leaders) == 1) {
        relay->heard = own;
    } else if (relay->is_voting) {
        relay->is_voting = !cluster_try_vote(relay->leaders);
        if (!relay->is_voting)
            relay->heard = (struct news){(size_t)-votes[VOTE_NEGATED_SCANS], votes[VOTE_STOP] > 0,
                                         votes[VOTE_BUSY] > 0};
    } else if (!own.is_busy || clock_wall() - relay->cast_at >= SECONDS_BETWEEN_VOTES) {
        votes[VOTE_NEGATED_SCANS] = -(double)own.scans;
        votes[VOTE_STOP] = own.stop;
        votes[VOTE_BUSY] = own.is_busy;
        cluster_start_vote(relay->leaders, votes, COUNT_OF(relay->votes));
        relay->is_voting = true;
        relay->cast_at = clock_wall();
    }
}
