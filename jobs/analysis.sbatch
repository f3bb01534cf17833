#!/bin/bash
# Summarises the outputs of the job that the argument names, such as protein, or one output, NAME.h5.
#SBATCH --job-name=analysis
#SBATCH --ntasks=1
#SBATCH --time=0:30:00
#SBATCH --mem-per-cpu=2G

# shellcheck source=jobs/common.sh
source "${MMHMC_JOBS:=$SLURM_SUBMIT_DIR/jobs}/common.sh"

name=${1:?expected the name of a job, or NAME.h5}
shopt -s nullglob extglob
outputs=("$MMHMC_RESULTS/$name"?(-+([0-9])).h5)
if [[ $name == *.h5 ]]; then outputs=("$MMHMC_RESULTS/$name"); fi
if ((${#outputs[@]} == 0)); then
    say "there is no output of $name in $MMHMC_RESULTS"
    exit 2
fi

# summarise STEM FILE...
summarise() {
    "$MMHMC" summary "${@:2}" >"$1.txt"
    "$MMHMC" summary "${@:2}" --json >"$1.json"
}

for output in "${outputs[@]}"; do
    summarise "${output%.h5}" "$output"
done
# Together, the structures are so many chains, and the ranks are compared by evidence.
if ((${#outputs[@]} > 1)); then
    summarise "$MMHMC_RESULTS/$name" "${outputs[@]}"
fi

if command -v "$MMHMC_REPORT" >/dev/null; then
    PATH=$(dirname "$(command -v "$MMHMC")"):$PATH # the report calls mmhmc
    for output in "${outputs[@]}"; do
        rm -f "${output%.h5}.html"
        "$MMHMC_REPORT" "$output" -o "${output%.h5}.html" ||
            say "the report of $output failed; its summary is in ${output%.h5}.txt"
    done
else
    say "$MMHMC_REPORT is not installed, so there are summaries but no reports"
fi
