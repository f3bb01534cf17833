#include "cluster/launch.h"

#include "base/memory.h"
#include "cluster/mpirun.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool launch_offers_mpi(void)
{
    static const char *const marks[] = {
        "OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",    "PMI_FD",
        "MV2_COMM_WORLD_SIZE",  "PALS_RANKID", "ALPS_APP_PE",
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (getenv(marks[i]))
            return true;
    return false;
}

struct launch launch_read(void)
{
    /* SLURM's come last: an mpirun in a job starts its own helpers with srun, one on each node. */
    static const struct {
        const char *size, *index;
    } names[] = {
        {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
        {"PMI_SIZE", "PMI_RANK"},
        {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *size = getenv(names[i].size), *index = getenv(names[i].index);
        if (size)
            return (struct launch){strtoul(size, NULL, 10), index ? strtoul(index, NULL, 10) : 0};
    }
    return (struct launch){1, 0};
}

/* The first line of the library's description of itself, which MPI gives before it starts. */
static void read_version(char version[MPI_MAX_LIBRARY_VERSION_STRING])
{
    int length = 0;
    version[0] = '\0';
    MPI_Get_library_version(version, &length);
    version[strcspn(version, ",\n")] = '\0';
}

void launch_name_mpi(struct text *text)
{
    char version[MPI_MAX_LIBRARY_VERSION_STRING], *rest = NULL;
    read_version(version);
    const char *space = "";
    for (const char *word = strtok_r(version, " \t:", &rest); word;
         word = strtok_r(NULL, " \t:", &rest))
        if (strcasecmp(word, "version") != 0) {
            text_append(text, "%s%s", space, word);
            space = " ";
        }
}

const char *launch_mpirun(void)
{
    return access(BUILT_MPIRUN, X_OK) == 0 ? BUILT_MPIRUN : "mpirun";
}

const char *launch_srun(void)
{
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    read_version(version);
    if (strcasestr(version, "Cray"))
        return "srun --mpi=cray_shasta";
    if (strstr(version, "MPICH") || strstr(version, "MVAPICH") || strstr(version, "Intel"))
        return "srun --mpi=pmi2";
    return "srun --mpi=pmix";
}

void launch_advise(struct text *text)
{
    text_append(text, "This mmhmc uses ");
    launch_name_mpi(text);
    text_append(text, ", so start it with '%s' or with that MPI's own '%s'", launch_srun(),
                launch_mpirun());
}
