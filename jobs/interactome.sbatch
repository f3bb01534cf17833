#!/bin/bash
# The human interactome of "tools/get-data huri", as one ladder whose rungs are spread over the ranks.
# Arguments go to "mmhmc run".
#SBATCH --job-name=interactome
#SBATCH --ntasks=52
#SBATCH --time=04:00:00
#SBATCH --mem-per-cpu=1G
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

sample interactome.yaml interactome "$@"
