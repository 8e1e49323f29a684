"""The decks in tests/decks, which use every command, against LAMMPS on one rank."""

from harness import SANITIZED, run_tests
from lammps import DECKS, assert_matches_lammps, script


def deck_test(deck):
    how = {"ranks": (2,)} if SANITIZED else {"options": ["--verify"]}
    return lambda: assert_matches_lammps(script(deck.read_text()), **how)


run_tests({f"test_{deck.suffix[1:]}": deck_test(deck) for deck in sorted(DECKS.glob("in.*"))})
