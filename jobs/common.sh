# shellcheck shell=bash
# What the batch scripts share. They set MMHMC_JOBS to this folder before they source it.
set -euo pipefail

# SLURM's warning can come at any moment, and would end a shell that had no trap.
warned=false
trap 'warned=true' USR1

# shellcheck source=jobs/site.sh
source "$MMHMC_JOBS/site.sh"
if [[ -n $MMHMC_MODULES ]]; then
    set +eu # module systems read unset variables
    # shellcheck source=/dev/null
    command -v module >/dev/null || source /etc/profile
    set -e
    # shellcheck disable=SC2086
    module load $MMHMC_MODULES
    set -u
fi
mkdir -p "$MMHMC_RESULTS"
# After --export=NONE, srun would keep from the ranks all that the modules have just set.
export SLURM_EXPORT_ENV=ALL

# A task's CPUs become its rank's threads, up to mmhmc's limit.
threads=${SLURM_CPUS_PER_TASK:-1}
if ((threads > 1)); then
    # Some releases of srun do not inherit the number.
    export SRUN_CPUS_PER_TASK=${SRUN_CPUS_PER_TASK:-$threads}
    # Open MPI's mpirun would bind each rank to one core. Its releases 4 and 5 name this differently.
    if [[ ! $MMHMC_LAUNCHER =~ -(bind-to|map-by) ]]; then
        export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
        export PRTE_MCA_hwloc_default_binding_policy=${PRTE_MCA_hwloc_default_binding_policy:-none}
    fi
    threads=$((threads < 64 ? threads : 64))
fi

say() {
    echo "$*" >&2
}

# has_option NAME WORD...
has_option() {
    local word
    for word in "${@:2}"; do
        [[ $word != "$1" && $word != "$1"=* ]] || return 0
    done
    return 1
}

# The ranks that should join: as many as the site or the launcher's options say, or the job's tasks.
expected_ranks() {
    if [[ -n ${MMHMC_RANKS:-} ]]; then
        echo "$MMHMC_RANKS"
    elif [[ "$MMHMC_LAUNCHER " =~ \ (--?np?|--ntasks)[\ =]*([0-9]+)\  ]]; then
        echo "${BASH_REMATCH[2]}"
    else
        echo "${SLURM_NTASKS:-}"
    fi
}

# Prints "finished" or "unfinished", and the scans that the run has saved.
state_of() {
    local line
    line=$("$MMHMC" status "$1" 2>/dev/null) || true
    if [[ $line =~ ^([a-z]+),\ with\ ([0-9]+) ]]; then
        echo "${BASH_REMATCH[@]:1}"
    else
        echo unfinished 0
    fi
}

# launch STOP_FILE ARGUMENT...
# Runs "mmhmc run" to its end, and returns the launcher's status. The warning reaches the ranks as a
# file, because launchers differ in what they do with a signal: Intel's mpirun dies of it.
launch() {
    local stop_file=$1 launcher pid status
    read -ra launcher <<<"$MMHMC_LAUNCHER"
    rm -f "$stop_file"
    trap 'warned=true; : >"$stop_file"' USR1
    if $warned; then : >"$stop_file"; fi
    (trap '' USR1 && exec "${launcher[@]}" "$MMHMC" run "${@:2}" --stop-file "$stop_file") &
    pid=$!
    # A trap cuts a wait short, so the last wait is the one that gives the launcher's status.
    while kill -0 "$pid" 2>/dev/null; do wait "$pid" || true; done
    wait "$pid" && status=0 || status=$?
    trap 'warned=true' USR1
    rm -f "$stop_file"
    return "$status"
}

requeue() {
    local job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
    # A job that was cancelled after its warning must stay cancelled. squeue could not tell, since
    # the user's SQUEUE_ variables may hide the job from it.
    if [[ $(scontrol show job "$job") =~ [[:space:]]JobState=([A-Z_]+) &&
        ${BASH_REMATCH[1]} != RUNNING ]]; then
        say "not requeued, since the job is ${BASH_REMATCH[1]}; submit it again to continue"
    elif ((${SLURM_RESTART_COUNT:-0} >= MMHMC_MAX_REQUEUES)); then
        say "not requeued, after $MMHMC_MAX_REQUEUES times; submit it again to continue"
    else
        say "requeuing job $job"
        scontrol requeue "$job" || say "SLURM did not requeue it; submit it again to continue"
    fi
}

# sample CONFIG NAME [OPTION]...
# Starts or continues NAME.h5. Returns 0 once that is finished, and 75 if it stopped early. Then it
# requeues the job, if time ran out and the run got further. CONFIG is a full path, or in configs/.
sample() {
    local config=$1 output=$MMHMC_RESULTS/$2.h5 ranks before after status
    [[ $config == /* ]] || config=$MMHMC_JOBS/../configs/$config
    shift 2
    ranks=$(expected_ranks)
    if [[ -n $ranks ]] && ! has_option --expect-ranks "$@"; then
        set -- --expect-ranks "$ranks" "$@"
    fi
    if ((threads > 1)) && ! has_option --threads "$@"; then
        set -- --threads "$threads" "$@"
    fi
    if $warned; then
        say "the job was warned before it began; ask for a longer --time"
        return 75
    fi

    before=$(state_of "$output")
    launch "$output.stop-$SLURM_JOB_ID" "$config" -o "$output" --resume "$@" &&
        status=0 || status=$?
    after=$(state_of "$output")

    # A launcher's status can be wrong either way, so it counts only where the run cannot tell.
    if [[ $after == finished* && ($after != "$before" || $status == 0) ]]; then return 0; fi
    if ((status == 0)); then status=75; fi
    if ((status == 75)) && has_option --max-time "$@"; then warned=true; fi

    if $warned && ((status > 2 && ${after#* } > ${before#* })); then
        requeue
        status=75
    elif $warned && ((status > 2)); then
        say "not requeued, since the run got no further; ask for a longer --time"
    elif ((status == 75)); then
        say "not requeued, since no time limit stopped the run; submit it again to continue"
    elif ((status == 2)); then
        say "nothing was sampled; the site's settings, MMHMC_LAUNCHER among them, are in" \
            "$MMHMC_JOBS/site.sh"
    elif [[ $after == "$before" ]]; then
        say "nothing was sampled. If the ranks did not start or join, change MMHMC_LAUNCHER in" \
            "$MMHMC_JOBS/site.sh from '$MMHMC_LAUNCHER' to one that suits this mmhmc:"
        "$MMHMC" --build | grep -v '^blas' >&2 || true
    fi
    return "$status"
}
