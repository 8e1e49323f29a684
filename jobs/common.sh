# shellcheck shell=bash
# Shared by the scripts that set a machine up and build pairmd. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${PAIRMD_BUILD_DIR:-$root/build}

# Open MPI refuses root unless told twice, and sleeps for seconds after a failed run unless told not to.
if [ "$(id -u)" -eq 0 ]; then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
export OMPI_MCA_odls_base_sigkill_timeout=${OMPI_MCA_odls_base_sigkill_timeout:-0}

can_install() {
    command -v apt-get >/dev/null && { [ "$(id -u)" -eq 0 ] || command -v sudo >/dev/null; }
}

# Each argument is PACKAGE:THING, where THING is the command or the absolute path that it provides.
# What is already there, from a module or another MPI, say, is used as it is.
require() {
    local entry missing=() as_root=()
    for entry in "$@"; do
        if ! { [ -e "/${entry#*:/}" ] || command -v "${entry#*:}" >/dev/null; }; then
            missing+=("${entry%%:*}")
        fi
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" -ne 0 ]; then
        as_root=(sudo)
    fi
    if ! can_install; then
        echo "pairmd: error: install these packages (Debian's names), then try again: ${missing[*]}" >&2
        exit 1
    fi
    echo "pairmd: installing ${missing[*]}" >&2
    # An unrelated repository that is down fails the update, but need not fail the install.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

require_build_tools() {
    require gcc:cc libc6-dev:/usr/include/stdio.h make:make cmake:cmake \
        libopenmpi-dev:mpicc openmpi-bin:mpirun
}

require_fmm() {
    require libopenblas-dev:/usr/share/doc/libopenblas-dev liblapacke-dev:/usr/include/lapacke.h
}

# The arguments are targets. Standard output is left to pairmd, for scripts that parse it.
build_targets() {
    local options
    read -ra options <<<"${PAIRMD_CMAKE_OPTIONS:-}"
    cmake -S "$root" -B "$build" ${options[@]+"${options[@]}"} >&2
    cmake --build "$build" -j "$(nproc)" --target "$@" >&2
}

# One release of LAMMPS is the reference for the tests and the peer for the timings.
lammps_release="22 Jul 2025"
lammps_installs=${XDG_CACHE_HOME:-$HOME/.cache}/pairmd/lammps-2025.07.22

# Succeeds if the program $1 is that release, and can run on $2 ranks.
is_reference_lammps() {
    local help
    help=$("$1" -h 2>/dev/null </dev/null) || return 1
    [[ $help == *"Simulator - $lammps_release"* ]] && [[ $2 -eq 1 || $help != *"MPI STUBS"* ]]
}

# Prints the path of that release: $PAIRMD_LAMMPS, else our own install, else the lmp on the PATH.
# The argument is the number of ranks that it must be able to run on. The status is 1 if there is
# no such program, and 2 if $PAIRMD_LAMMPS is something else.
find_lammps() {
    local ranks=$1 program candidates=("$lammps_installs"-{nompi,mpi_openmpi}/bin/lmp lmp)
    [ -z "${PAIRMD_LAMMPS:-}" ] || candidates=("$PAIRMD_LAMMPS")
    for program in "${candidates[@]}"; do
        if program=$(command -v "$program") && is_reference_lammps "$program" "$ranks"; then
            [[ $program == /* ]] || program=$PWD/$program
            echo "$program"
            return 0
        fi
    done
    [ -n "${PAIRMD_LAMMPS:-}" ] || return 1
    echo "pairmd: error: PAIRMD_LAMMPS is $PAIRMD_LAMMPS," \
        "which is not LAMMPS $lammps_release for $ranks rank(s)" >&2
    return 2
}

# Does as find_lammps, but first installs conda-forge's build if there is none. That takes 2 GB.
require_lammps() {
    local ranks=$1 variant=nompi status=0
    find_lammps "$ranks" || status=$?
    [ "$status" -eq 1 ] || return "$status"
    [ "$ranks" -eq 1 ] || variant=mpi_openmpi
    local package="lammps=2025.07.22=cpu*$variant*" prefix=$lammps_installs-$variant
    if ! command -v micromamba >/dev/null; then
        echo "pairmd: error: this needs LAMMPS $lammps_release. Install" \
            "micromamba and try again, or install conda-forge's '$package' and set" \
            "PAIRMD_LAMMPS to its lmp" >&2
        return 1
    fi
    echo "pairmd: installing LAMMPS $lammps_release in $prefix" >&2
    micromamba create -y -p "$prefix" -c conda-forge "$package" >&2 || return
    PAIRMD_LAMMPS=$prefix/bin/lmp find_lammps "$ranks"
}
