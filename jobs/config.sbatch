#!/bin/bash
# Usage: config.sbatch /PATH/TO/NAME.yaml [MMHMC OPTION]...
# A config of your own, as it is, into NAME.h5.
#SBATCH --job-name=mmhmc
#SBATCH --ntasks=12
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

config=${1:?expected the path of a config}
sample "$(realpath -s "$config")" "$(basename "${config%.*}")" "${@:2}"
