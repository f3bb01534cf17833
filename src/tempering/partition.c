#include "tempering/partition.h"

void partition_slots(size_t slots, const double *costs, size_t ranks, size_t *first)
{
    double left = 0;
    for (size_t slot = 0; slot < slots; slot++)
        left += costs[slot];
    size_t next = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        const size_t later_ranks = ranks - rank - 1;
        const double share = left / (double)(later_ranks + 1);
        double taken = 0;
        first[rank] = next;
        if (next < slots)
            taken = costs[next++];
        while (next + later_ranks < slots && taken + costs[next] / 2 <= share)
            taken += costs[next++];
        left -= taken;
    }
    first[ranks] = slots;
}
