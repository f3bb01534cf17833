/* How this process was started, and how it should have been. None of this starts MPI. */
#ifndef CLUSTER_LAUNCH_H
#define CLUSTER_LAUNCH_H

#include "base/text.h"

/* Whether a launcher has left what MPI needs to find the other ranks. */
bool launch_offers_mpi(void);

/* The processes that the launcher says it started, and this one's place among them. They are 1 and
 * 0 without a launcher, and hold whether or not the processes join. */
struct launch {
    size_t size, index;
};
struct launch launch_read(void);

/* The MPI library in use, such as "Open MPI v4.1.4". */
void launch_name_mpi(struct text *text);
/* The mpirun that came with it, as found when the program was built. */
const char *launch_mpirun(void);
/* The srun options that suit it. */
const char *launch_srun(void);
/* A sentence with all three, for ranks that did not join. */
void launch_advise(struct text *text);

#endif
