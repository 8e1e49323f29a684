#!/usr/bin/env bash
# Installs what is missing, builds pairmd, and times it beside its peers. See --help.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require_build_tools
require python3:python3
if command -v apt-get >/dev/null; then
    require lammps-data:/usr/share/lammps/potentials
    [[ $* != *gravity* ]] || require_fmm
fi
build_targets pairmd
exec python3 "$root/jobs/compare.py" --pairmd "$build/pairmd" "$@"
