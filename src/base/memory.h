#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed and on a cache line, so that no kernel's rounding can depend on an address. NULL only if
 * memory runs out, also for a count of 0. Release with free(). */
void *memory_allocate(size_t count, size_t size);

static inline double *doubles_allocate(size_t count)
{
    return memory_allocate(count, sizeof(double));
}

#endif
