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
