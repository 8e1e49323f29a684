"""Runs LAMMPS as the reference, and reads the output that both programs share."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import ROOT, pairmd, skip

EXAMPLES = Path("/usr/share/lammps/examples")
POTENTIALS = Path("/usr/share/lammps/potentials")
DECKS = ROOT / "tests/decks"


def lammps(deck, *arguments):
    if not shutil.which("lmp") or not POTENTIALS.exists():
        skip("needs lammps and lammps-data")
    command = ["lmp", "-in", str(deck), "-log", "none", *map(str, arguments)]
    # Its peri/lps reads memory that it never set. This has the C library hand out zeros.
    zeroed = os.environ | {"GLIBC_TUNABLES": "glibc.malloc.perturb=255:glibc.malloc.tcache_count=0"}
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, env=zeroed)
    assert result.returncode == 0, f"{command}\n{result.stdout[-2000:]}{result.stderr}"
    return result.stdout


def script(text, name="in.test"):
    """Writes a script beside copies of the files that tests include."""
    for included in DECKS.glob("*.inc"):
        shutil.copy(included, ".")
    Path(name).write_text(text)
    return name


def tables(output):
    """The headings and the rows of each run."""
    found = []
    for block in re.findall(r"^(Step .*?)^Loop time", output, re.M | re.S):
        headings, *lines = [line for line in block.splitlines() if not line.startswith("WARNING")]
        found.append((headings.split(), [[float(word) for word in line.split()] for line in lines]))
    return found


def assert_same_tables(ours, theirs, tolerance=1e-6):
    """Relative to each value; but a column that crosses zero has no digits there."""
    assert theirs and len(ours) == len(theirs), (len(ours), len(theirs))
    for run, ((headings, rows), (their_headings, their_rows)) in enumerate(zip(ours, theirs)):
        assert headings == their_headings and len(rows) == len(their_rows), (run, headings, rows)
        for column, heading in enumerate(headings):
            floor = max(1e-5, 1e-2 * max(abs(row[column]) for row in their_rows))
            for row, theirs_row in zip(rows, their_rows):
                value, expected = row[column], theirs_row[column]
                assert abs(value - expected) <= tolerance * max(abs(expected), floor), (
                    f"run {run}, step {row[0]:.0f}: {heading} is {value}, not {expected}"
                )


def marked_lines(output):
    return [line for line in output.splitlines() if line.startswith("= ")]


def assert_matches_lammps(deck, *arguments, ranks=(1, 3), options=()):
    expected = lammps(deck, *arguments)
    for count in ranks:
        output = pairmd("-in", deck, *arguments, *options, ranks=count).stdout
        for line, wanted in zip(marked_lines(output), marked_lines(expected)):
            assert line == wanted, f"{deck}\n{line}\n{wanted}"
        assert len(marked_lines(output)) == len(marked_lines(expected))
        assert_same_tables(tables(output), tables(expected))
