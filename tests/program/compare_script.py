"""The scripts in jobs/. compare.py must read every program's timings, which are not judged here."""

import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness import PAIRMD, ROOT, run_tests, skip


def compare(*arguments):
    command = [sys.executable, ROOT / "jobs/compare.py", "--pairmd", PAIRMD, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_table():
    if not shutil.which("lmp"):
        skip("needs lammps")
    # pairmd stands in for miniMD, as it can for any script that drives miniMD.
    result = compare("--size", "4", "--steps", "20", "--repeats", "1", "--minimd", PAIRMD)
    assert result.returncode == 0, result.stderr
    for name in ("pairmd", "LAMMPS", "LAMMPS OPT", "miniMD"):
        assert re.search(rf"^{name} +(\d+\.\d+ +){{5}}", result.stdout, re.MULTILINE), result.stdout


def test_other_systems():
    for system, name in (("grains", "LAMMPS"), ("half_filled", "pairmd, bricks")):
        result = compare("--system", system, "--size", "10", "--steps", "2", "--repeats", "1")
        assert re.search(rf"^{name} +(\d+\.\d+ +){{5}}", result.stdout, re.MULTILINE), result.stderr


def test_gromacs_runs_the_same_liquid():
    if not shutil.which("gmx"):
        return print("left out: GROMACS is too large for tests/run.sh to install")
    result = compare("--size=6", "--steps=20", "--repeats=1", "--no-lammps", "--gromacs=gmx")
    assert len(re.findall(r"^GROMACS, .* skin +\d+\.", result.stdout, re.M)) == 2, result.stderr
    sys.path.insert(0, str(ROOT / "jobs"))
    import liquid_peers

    subprocess.run(liquid_peers.prepare_gromacs("gmx", Path(), 6, 0, "same skin"), check=True)
    values = re.search(r"LJ \(SR\).*\n(.*)", Path("md.log").read_text())[1].split()
    per_atom = [float(value) / liquid_peers.EPSILON / (4 * 6**3) for value in values]
    assert math.isclose(per_atom[0], -6.773368, rel_tol=1e-4)  # miniMD's published log
    assert math.isclose(per_atom[3], 1.5 * 1.44, rel_tol=0.01)


def test_layout_sweep():
    result = compare("--size=3", "--steps=5", "--repeats=1", "--no-lammps", "--layouts=openmp")
    rows = re.findall(r"^pairmd .*--layout (\w+) --half_neigh (\d) +\d+\.", result.stdout, re.M)
    assert len(set(rows)) == 6, result.stderr


def test_picture_is_current():
    command = [sys.executable, ROOT / "jobs/draw_blocks.py", "--pairmd", PAIRMD, "blocks.svg"]
    subprocess.run(command, check=True)
    assert Path("blocks.svg").read_text() == (ROOT / "docs/blocks.svg").read_text()


def test_failed_peer_gives_no_table():
    result = compare(
        "--size", "2", "--repeats", "1", "--no-lammps", "--minimd", shutil.which("true")
    )
    assert result.returncode == 1 and "no timings" in result.stderr and result.stdout == ""


run_tests(globals())
