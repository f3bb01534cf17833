# shellcheck shell=bash
# Installing and building, for the scripts in tools/ to source.

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")

# What the program needs, and then the report tool.
# shellcheck disable=SC2034 # used by the scripts that source this
PACKAGES=(gcc libc6-dev meson ninja-build pkg-config libopenmpi-dev openmpi-bin
    libopenblas-dev liblapacke-dev libhdf5-dev libyaml-dev libjansson-dev librandom123-dev
    libexpat1-dev zlib1g-dev python3-h5py python3-matplotlib python3-numpy)
# What tools/check needs besides. Debian ranks MPICH below Open MPI, which so stays the default.
# shellcheck disable=SC2034
CHECK_PACKAGES=(ccache check libsimde-dev clang-format clang-tidy shellcheck python3-venv
    r-cran-hdf5r git curl groff-base clang libomp-dev mpich libmpich-dev)

say() {
    echo "${0##*/}: $*" >&2
}

# die STATUS MESSAGE
die() {
    say "${@:2}"
    exit "$1"
}

# A script's help is the comment at its top.
print_help() {
    sed -n '2,/^[^#]/s/^# \?//p' "$0"
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}

is_installed() {
    dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        say "no apt-get here, so assuming that you have the like of: $*"
        return
    fi
    local package missing=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die 1 "as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing[*]}"
    # One unreachable third-party source fails the update, yet the install may well succeed.
    quietly "${apt[@]}" update || say "apt-get update failed; trying with the lists at hand"
    quietly "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" ||
        die 1 "could not install ${missing[*]}"
}

# configure FOLDER [MESON OPTION]...
configure() {
    [[ -f $1/build.ninja ]] || quietly meson setup "$1" "$ROOT" "${@:2}"
}

# Builds the program into the folder given.
build_program() {
    say "building in $1"
    configure "$1" && quietly ninja -C "$1" src/mmhmc
}

# The python3 on the PATH may be a user's own, which does not see the system's packages.
plotting_python() {
    local python
    for python in python3 /usr/bin/python3; do
        "$python" -c 'import h5py, matplotlib' 2>/dev/null && echo "$python" && return
    done
    die 1 "found no python3 with h5py and matplotlib"
}

# make_environment FOLDER REQUIREMENTS: a Python environment, remade when its list changes.
make_environment() {
    cmp -s "$2" "$1/requirements.txt" && return
    say "installing the Python packages of ${2#"$ROOT"/} into ${1#"$ROOT"/}"
    python3 -m venv --clear "$1" &&
        quietly "$1/bin/pip" install --no-compile --requirement "$2" &&
        cp "$2" "$1/requirements.txt"
}
