"""Scaling studies: plan.py says what runs, script.py how, and results.py what came of it."""
