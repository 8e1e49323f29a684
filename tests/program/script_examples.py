"""LAMMPS's own examples, and the ones in inputs/."""

import re
import shutil
from pathlib import Path

from harness import ROOT, empty_folder, pairmd, run_tests, skip
from lammps import EXAMPLES, assert_matches_lammps

WHOLE = ("crack", "flow", "shear")


def test_unedited():
    for name in ("melt/in.melt", "UNITS/in.ar.lj", "UNITS/in.ar.metal", "UNITS/in.ar.real"):
        assert_matches_lammps(EXAMPLES / name)


def test_own_inputs():
    not_for_lammps = [
        ".miniMD",
        ".half_filled",
        ".shaped",
        ".plate",
        ".impact",
        ".gravity",
        ".kepler",
        ".plummer",
        ".collapse",
        ".charged_droplet",
    ]
    for deck in sorted((ROOT / "inputs").glob("in.*")):
        if deck.suffix not in not_for_lammps:
            assert_matches_lammps(shortened(deck), "-var", "size", 6, options=["--verify"])


def shortened(deck):
    """Round-off grows until any two trajectories part, so only a run's start can be compared."""
    text = re.sub(r"^run\s+(?!0\s)\S+", "run 100", deck.read_text(), flags=re.M)
    text = re.sub(r"^thermo\s+\S+", "thermo 50", text, flags=re.M)
    text = re.sub(r"^dump.*", "", text, flags=re.M)
    text = re.sub(r"^(fix.* balance .*)\$\{curve\}", r"comm_style tiled\n\1rcb", text, flags=re.M)
    text = re.sub(r" f_(share|10)\S*", "", text)  # an imbalance depends on the ranks
    Path("in.short").write_text("neigh_modify delay 0\n" + text)
    return "in.short"


def test_each_runs_or_is_refused():
    decks = sorted(path for path in EXAMPLES.rglob("in.*") if path.is_file())
    if not decks:
        skip("needs lammps-examples")
    running = []
    for deck in decks:
        with empty_folder():
            # What a long run is spared, its shortened version must still get through.
            limit = () if deck.parent.name in WHOLE else ("--timeout", 0.3)
            result = pairmd("-in", deck, "-log", "none", *limit, status=None)
            if result.returncode != 0:
                assert result.returncode == 2, (deck, result.stderr)
                assert re.search(r"^pairmd: error: \S+:\d+: \S", result.stderr, re.M), deck
            elif "Loop time" in result.stdout:
                running.append(str(deck.relative_to(EXAMPLES)))
                for data in deck.parent.glob("data.*"):
                    shutil.copy(data, ".")
                assert_matches_lammps(shortened(deck))
    print(f"{len(running)} of {len(decks)} run:", *running)
    assert {"crack/in.crack", "flow/in.flow.pois", "shear/in.shear"} <= set(running)


run_tests(globals())
