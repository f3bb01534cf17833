#include "analysis/chains/sorting.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    DIGIT_BITS = 8,
    DIGITS = 64 / DIGIT_BITS,
    BASE = 1 << DIGIT_BITS
};

/* A digit of an integer that is in the same order as the double. */
static size_t digit_of(double value, size_t position)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits ^= -(bits >> 63) | UINT64_C(1) << 63;
    return (bits >> (position * DIGIT_BITS)) % BASE;
}

static void distribute(const struct ranked *from, struct ranked *to, size_t count, size_t position,
                       const size_t *tally)
{
    size_t next[BASE] = {0};
    for (size_t digit = 1; digit < BASE; digit++)
        next[digit] = next[digit - 1] + tally[digit - 1];
    for (size_t i = 0; i < count; i++)
        to[next[digit_of(from[i].value, position)]++] = from[i];
}

/* A radix sort, from the least digit. */
void sorting_order(struct ranked *items, struct ranked *spare, size_t count)
{
    size_t tallies[DIGITS][BASE] = {{0}};
    for (size_t i = 0; i < count; i++)
        for (size_t position = 0; position < DIGITS; position++)
            tallies[position][digit_of(items[i].value, position)]++;
    for (size_t position = 0; position < DIGITS; position += 2) {
        distribute(items, spare, count, position, tallies[position]);
        distribute(spare, items, count, position + 1, tallies[position + 1]);
    }
}

/* The farthest value that is left is at one end or the other. */
void sorting_fold(struct ranked *items, struct ranked *spare, size_t count, double centre)
{
    for (size_t i = 0; i < count; i++)
        spare[i] = (struct ranked){fabs(items[i].value - centre), items[i].place};
    for (size_t low = 0, left = count; left > 0; left--) {
        const size_t high = low + left - 1;
        const bool takes_low = spare[low].value > spare[high].value;
        items[left - 1] = spare[takes_low ? low : high];
        low += takes_low;
    }
}
