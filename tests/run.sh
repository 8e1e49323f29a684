#!/usr/bin/env bash
# Installs what is missing, builds pairmd and its tests, and runs them.
# The tests labelled "live" are skipped unless LAMMPS 22 Jul 2025 is there; see find_lammps.
# usage: tests/run.sh [ctest options]
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/common.sh"

needs=(python3:python3)
if command -v apt-get >/dev/null; then
    needs+=(lammps-data:/usr/share/lammps/potentials)
    needs+=(ocl-icd-opencl-dev:/usr/include/CL/cl.h pocl-opencl-icd:/etc/OpenCL/vendors/pocl.icd
        oclgrind:oclgrind)
    require_fmm
    needs+=(zlib1g-dev:/usr/include/zlib.h)
    needs+=(libsimgrid-dev:smpirun pkg-config:pkg-config dpkg-dev:dpkg-shlibdeps file:file
        procps:pgrep git:git)
    for module in yaml ase meshio numpy matplotlib pip setuptools wheel; do
        needs+=("python3-$module:/usr/lib/python3/dist-packages/$module")
    done
    if [ "$(uname -m)" = x86_64 ]; then # for the instruction sets that this processor lacks
        needs+=(gcc-aarch64-linux-gnu:aarch64-linux-gnu-gcc qemu-user:qemu-aarch64
            libc6-dev-arm64-cross:/usr/aarch64-linux-gnu/include/stdio.h
            libsimde-dev:/usr/include/simde)
    fi
fi
require_build_tools
require "${needs[@]}"
build_targets all
cd "$build"
exec ctest --output-on-failure -j "$(nproc)" "$@"
