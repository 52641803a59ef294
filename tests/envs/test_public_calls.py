"""No order of public calls corrupts a result or leaves a kernel's tables."""

import json

from tests.support.processes import run_python


def test_random_sequences_of_calls_equal_a_replay_with_bounds_checks_on():
    output, _ = run_python("-m", "tests.support.public_calls", NUMBA_BOUNDSCHECK=1, NUMBA_DISABLE_JIT=None)
    report = json.loads(output)
    assert report["checks_bounds"]
    snapshots = [f"{whose} snapshot" for whose in ("own", "foreign", "damaged")]
    for event in ("step", "step with no episode", "bad action", "copy", *snapshots):
        assert report["met"].get(event, 0) >= 5, report
