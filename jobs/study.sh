#!/usr/bin/env bash
# Installs what is missing, builds pairmd, and runs pairmd-study. See --help.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

require_build_tools
require python3:python3
python3 -c 'import matplotlib' 2>/dev/null || ! command -v apt-get >/dev/null ||
    require python3-matplotlib:/usr/lib/python3/dist-packages/matplotlib
[[ " $* " != *[=\ ]eam\ * ]] || ! can_install || require lammps-data:/usr/share/lammps/potentials
case " $* " in
*[=\ ]smpi\ *)
    require libsimgrid-dev:smpirun
    build_targets pairmd-smpi
    ;;
*) build_targets pairmd ;;
esac
PAIRMD_BUILD_DIR=$build exec "$root/jobs/pairmd-study" "$@"
