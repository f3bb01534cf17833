#!/bin/bash
# The eigenmodel with 1 to 5 factors, to be compared by evidence. Each dozen MPI ranks runs a ladder.
# Arguments go to "mmhmc run".
#SBATCH --job-name=ranks
#SBATCH --array=1-5
#SBATCH --ntasks=24
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

sample ranks.yaml "ranks-$SLURM_ARRAY_TASK_ID" --set "model.rank=$SLURM_ARRAY_TASK_ID" \
    --set tempering.ladders=ranks "$@"
