#!/bin/bash
# The 230-protein network, to a higher precision than its config asks for. Each dozen ranks runs a
# ladder, with about one rung on each. Arguments go to "mmhmc run".
#SBATCH --job-name=protein
#SBATCH --nodes=2
#SBATCH --ntasks=48
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

sample protein.yaml protein --set tempering.ladders=ranks \
    --set run.target_ess=10000 --set run.target_evidence_error=0.03 "$@"
