# shellcheck shell=bash
# What the batch scripts share. They set MMHMC_JOBS to this folder before they source it.
set -euo pipefail

# SLURM's warning can come at any moment, and would end a shell that had no trap.
warned=false
trap 'warned=true' USR1

# shellcheck source=jobs/site.sh
source "$MMHMC_JOBS/site.sh"
if [[ -n $MMHMC_MODULES ]]; then
    set +u # module systems read unset variables
    # shellcheck disable=SC2086
    module load $MMHMC_MODULES
    set -u
fi
mkdir -p "$MMHMC_RESULTS"

requeue() {
    # scancel also makes mmhmc save and exit 75, and that job must stay cancelled.
    local state
    state=$(squeue --noheader --jobs "$1" --format %T) || state=RUNNING
    [[ $state == RUNNING ]] || return 0
    if ((${SLURM_RESTART_COUNT:-0} >= MMHMC_MAX_REQUEUES)); then
        echo "not requeued, after $MMHMC_MAX_REQUEUES times; submit it again to continue" >&2
        return 0
    fi
    echo "requeuing job $1" >&2
    scontrol requeue "$1"
}

# sample CONFIG NAME [OPTION]...
# Starts or continues NAME.h5, and requeues the job if it stops early.
sample() {
    local config=$MMHMC_JOBS/../configs/$1 output=$MMHMC_RESULTS/$2.h5 launcher pid status
    shift 2
    read -ra launcher <<<"$MMHMC_LAUNCHER"
    "${launcher[@]}" "$MMHMC" run "$config" -o "$output" --resume "$@" &
    pid=$!

    # The warning reaches only this shell, and the launcher passes it on to the ranks.
    trap 'warned=true; kill -USR1 "$pid" 2>/dev/null || true' USR1
    if $warned; then kill -USR1 "$pid"; fi
    # A trap cuts a wait short, so the last wait is the one that gives the launcher's status.
    while kill -0 "$pid" 2>/dev/null; do wait "$pid" || true; done
    wait "$pid" && status=0 || status=$?

    # A warning that came before the ranks were ready for it has killed them, which loses nothing.
    if ((status == 75)) || { $warned && ((status > 2)); }; then
        requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
    fi
    return "$status"
}
