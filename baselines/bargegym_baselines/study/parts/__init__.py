"""The parts of the study. Each has `cases(mode)`, what to run, and `report(runs)`, what to make of it."""
