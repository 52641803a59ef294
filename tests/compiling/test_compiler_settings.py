"""The kernels check no index, so they are also run with checks on, and as plain Python."""

from bargegym.simulation.port import WINDOWS_PER_SLOT
from tests.support.ports import overloaded_instance, random_play
from tests.support.processes import run_python
from tests.support.stress import digest_of_playing, hard_instances, tiny_instances


def test_no_kernel_leaves_its_tables_under_extreme_actions_and_overload():
    output, _ = run_python("-m", "tests.support.stress", "hard", NUMBA_BOUNDSCHECK=1, NUMBA_DISABLE_JIT=None)
    digest, check_fires = output.split()
    assert check_fires == "True"
    assert digest == digest_of_playing(hard_instances())


def test_the_overloaded_port_outgrows_the_only_table_of_fixed_size():
    longest_queue = most_breakpoints = 0
    for barge, simulation in enumerate(random_play(overloaded_instance())):
        longest_queue = max(longest_queue, simulation._port.terminals["booking_count"].max())
        if barge % 30 == 0:
            most_breakpoints = max(
                most_breakpoints, len(simulation.request.calls[0].profile.breakpoints(2000))
            )
    assert longest_queue > 2 * WINDOWS_PER_SLOT
    assert most_breakpoints > 2 * WINDOWS_PER_SLOT


def test_plain_python_gives_the_results_of_the_compiled_kernels():
    output, _ = run_python(
        "-W", "error::RuntimeWarning", "-m", "tests.support.stress", "tiny", NUMBA_DISABLE_JIT=1
    )
    assert output.strip() == digest_of_playing(tiny_instances())
