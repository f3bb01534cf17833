#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include "base/text.h"

/* Seconds since some fixed moment, on a clock that is never set back. */
double clock_wall(void);
/* Seconds of processor time that this process has used. */
double clock_cpu(void);
void clock_sleep(double seconds);

/* Appends "4.2s", "3m05s", "2h10m" or "3d04h". */
void text_append_duration(struct text *text, double seconds);

#endif
