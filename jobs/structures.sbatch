#!/bin/bash
# The paper's experiment on modes: ten dense magnetic structures, each with one untempered chain
# on the protein network. The seed picks the structure. Arguments go to "mmhmc run".
#SBATCH --job-name=structures
#SBATCH --array=1-10
#SBATCH --ntasks=1
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

sample protein.yaml "structures-$SLURM_ARRAY_TASK_ID" --set "run.seed=$SLURM_ARRAY_TASK_ID" \
    --set sampler.magnetic.structure=dense --set sampler.magnetic.strength=1 \
    --set sampler.metric=identity --set tempering.temperatures=1 --set tempering.ladders=1 \
    --set run.warmup=2000 --set run.draws=12000 "$@"
