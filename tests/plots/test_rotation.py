import pytest

from bargegym import InputError, Schedule
from bargegym.plots import plot_quays, plot_rotation
from tests.support.figures import periods, written


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("sailing", [(900, 960), (1900, 1930), (2200, 2245)]),
        ("waiting", [(960, 1000), (1930, 2000)]),
        ("handling", [(1000, 1080), (1800, 1900), (2000, 2200)]),
        ("paused", [(1080, 1800)]),
    ],
)
def test_the_stay_is_split_into_its_parts(schedule, label, expected):
    assert periods(plot_rotation(schedule, barge="$x$").axes[0], label) == expected


def test_deadlines_are_marked_as_met_or_missed(schedule):
    lines = {line.get_label(): line.get_xydata().tolist() for line in plot_rotation(schedule).axes[0].lines}
    assert lines["closing time, missed"] == [[1500, 1]]
    assert lines["closing time, met"] == [[2400, 2]]
    assert lines["due"][0][0] == 2000


def test_the_default_is_the_costliest_barge(schedule):
    title = "Barge $x$: in port 22 h 25 min, waits 1 h 50 min, leaves 4 h 05 min late"
    assert title in written(plot_rotation(schedule))


def test_far_deadlines_are_named_at_the_edge(schedule):
    figure = plot_rotation(schedule, barge="_b")
    assert figure.axes[0].get_xlim()[1] < 1400
    assert {"due Sun 2026-04-05, 17:20 →", "Sun 2026-03-29, 18:40 →"} <= set(written(figure))


def test_an_unfinished_rotation_is_refused(schedule):
    partial = Schedule.from_visits(schedule.instance, schedule.visits()[:1])
    with pytest.raises(InputError, match="only 1 of its 2 calls"):
        plot_rotation(partial, barge="$x$")


@pytest.mark.parametrize("plot", [plot_quays, plot_rotation])
def test_only_a_schedule_is_taken(plot):
    with pytest.raises(InputError, match="load_schedule"):
        plot("schedule.csv")
