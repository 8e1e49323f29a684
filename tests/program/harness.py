"""Runs pairmd for the tests of the whole program. CTest sets PAIRMD and MPIEXEC."""

import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAIRMD = os.environ.get("PAIRMD", str(ROOT / "build/pairmd"))
MPIEXEC = os.environ.get("MPIEXEC", "mpirun")
SANITIZED = os.environ.get("PAIRMD_SANITIZED") == "1"


def pairmd(*arguments, ranks=1, status=0, program=PAIRMD, env=None, timeout=600, **options):
    launcher = [MPIEXEC, "-np", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(program), *map(str, arguments)]
    environment = {k: v for k, v in os.environ.items() if k != "OMP_NUM_THREADS"} | (env or {})
    result = subprocess.run(
        command,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=timeout,
        env=environment,
        stdin=subprocess.DEVNULL,
        **options,
    )
    assert status is None or result.returncode == status, (
        f"{command} gave status {result.returncode}\n"
        f"{result.stdout[-3000:]}\n{result.stderr[:3000]}"
    )
    return result


def report(*arguments, **options):
    """The JSON report, and the screen."""
    result = pairmd(*arguments, "--json", "report.json", **options)
    return json.loads(Path("report.json").read_text()), result.stdout


def refused(*arguments, says, status=2, **options):
    """Expects one message, which matches `says`, and no timing."""
    result = pairmd(*arguments, status=status, **options)
    messages = [line for line in result.stderr.splitlines() if line.startswith("pairmd: error: ")]
    assert len(messages) == 1, result.stderr
    assert re.search(says, messages[0]), f"{messages[0]!r} does not match {says!r}"
    assert "PERF_SUMMARY" not in result.stdout and "Loop time" not in result.stdout
    return result


def instruction_sets():
    return re.search(r"this processor runs: (.*)", pairmd("--version").stdout)[1].split()


def skip(reason):
    """Leaves out a test whose tool is missing; where CI is set, nothing may be missing."""
    print("skipped:", reason)
    sys.exit(1 if os.environ.get("CI") else 77)


@contextlib.contextmanager
def empty_folder():
    with tempfile.TemporaryDirectory(prefix="pairmd-test-") as folder:
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(ROOT)


def run_tests(namespace):
    """Calls each test_* function, or those named on the command line, in an empty folder."""
    names = sys.argv[1:] or [name for name in namespace if name.startswith("test_")]
    assert names
    for name in names:
        print(name, flush=True)
        with empty_folder():
            namespace[name]()
