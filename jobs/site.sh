# shellcheck shell=bash
# Everything that depends on your cluster. Edit this file; the other scripts need no change.
# A variable that is already set in the environment wins.

# Leave these empty for the cluster's defaults.
: "${MMHMC_ACCOUNT:=}"
: "${MMHMC_PARTITION:=}"

# The modules that mmhmc was built against, such as "gcc openmpi openblas hdf5".
: "${MMHMC_MODULES:=}"

# What starts the ranks. This suits Open MPI; "mmhmc --build" names the srun and the mpirun that
# suit yours. Without --kill-on-bad-exit one dead rank could leave the others waiting until the time
# limit.
: "${MMHMC_LAUNCHER:=srun --mpi=pmix --kill-on-bad-exit}"

# How many ranks that starts, if it is neither the job's tasks nor its own -n.
: "${MMHMC_RANKS:=}"

# The programs. By default, those on the PATH or else the checkout's own build.
: "${MMHMC:=$(command -v mmhmc || echo "$MMHMC_JOBS/../build/src/mmhmc")}"
: "${MMHMC_REPORT:=mmhmc-report}"

# Where outputs and logs go. The first node of each job must be able to write there.
: "${MMHMC_RESULTS:=$PWD/results}"

# A job that has been requeued this often gives up.
: "${MMHMC_MAX_REQUEUES:=100}"
