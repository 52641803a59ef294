import datetime
import itertools

import pytest

from bargegym import InputError, Simulation, Terminal, check, make_policy, make_scenario
from bargegym.plots import plot_quays
from tests.support.figures import periods, shapes, written
from tests.support.ports import one_terminal


def test_the_example_is_feasible(schedule):
    assert check(schedule) == []


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("barge", [(1000, 1080), (1000, 1300), (1800, 1900), (2000, 2200)]),
        ("barge, paused", [(1080, 1800)]),
        ("sea vessel", [(1400, 2000)] * 2),
        ("closed", [(0, 360), (1080, 1800), (2520, 2880)]),
        ("appointment", [(970, 1910), (1940, 2260)]),
    ],
)
def test_each_mark_spans_its_minutes(schedule, label, expected):
    assert periods(plot_quays(schedule).axes[0], label) == expected


def test_a_vessel_is_in_the_row_of_its_quay(schedule):
    axes = plot_quays(schedule).axes[0]
    names = dict(zip(axes.get_yticks().round(6), (t.get_text() for t in axes.get_yticklabels()), strict=True))
    rows = {shape[:, 0].max(): names[shape[:4, 1].mean().round(6)] for shape in shapes(axes, "barge")}
    assert (rows[1300], rows[2200]) == ("=1+1 · 0", "=1+1 · 1")


def test_names_stay_as_typed_and_days_are_dates(schedule):
    texts = written(plot_quays(schedule, barge="_b", terminals=["_day", "=1+1"], last_day=1))
    assert {"$x$", "_day", "$sea$", "Tue 2026-03-03"} <= set(texts)
    assert texts.count("_b") == 2  # on its bar and in the legend
    assert r"$\frac$: quays, Mon 2026-03-02 to Tue 2026-03-03" in texts


@pytest.mark.parametrize("day", [1, "1", "2026-03-03", datetime.date(2026, 3, 3)])
def test_one_day_of_one_terminal(schedule, day):
    axes = plot_quays(schedule, terminals="_day", first_day=day, last_day=day).axes[0]
    assert axes.get_xlim() == (1440, 2880)
    assert periods(axes, "barge") == [(1800, 1900)]


def test_a_chosen_barge_brings_its_own_terminals_and_days(schedule):
    axes = plot_quays(schedule, barge="_b").axes[0]
    assert (axes.get_xlim(), len(axes.get_yticks())) == ((0, 1440), 2)
    assert periods(axes, "chosen") == [(1000, 1300)]


def test_appointments_can_be_left_out(schedule):
    assert periods(plot_quays(schedule, appointments=False).axes[0], "appointment") == []


def test_a_running_port_shows_what_has_started():
    simulation = Simulation(one_terminal(Terminal("T"), [(0, 30), (10, 30), (20, 30)]))
    for _ in range(2):
        simulation.submit(simulation.request.best_plan())
    assert periods(plot_quays(simulation.schedule()).axes[0], "barge") == [(0, 30)]


def test_no_labels_collide_in_the_largest_setting():
    figure = plot_quays(make_policy("profiles").run(make_scenario("setting3", days=4).generate(1000)))
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert len(axes.texts) > 50
    labels = [text.get_window_extent() for text in (*axes.get_yticklabels(), *axes.texts)]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(labels, 2))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terminals": ["day"]}, "did you mean '_day'"),
        ({"terminals": []}, "1 to 200 quays"),
        ({"barge": "nobody"}, "unknown barge"),
        ({"first_day": 1, "last_day": 0}, "comes before"),
        ({"first_day": -1}, "the first day must be"),
        ({"first_day": "tomorrow"}, "a number or a date"),
        ({"first_day": "2026-03-01"}, "starts on 2026-03-02"),
        ({"first_day": 9}, "ends on Tue 2026-03-03"),
        ({"first_day": 0, "last_day": 5000}, "at most 366 days"),
    ],
)
def test_bad_choices_are_refused(schedule, options, message):
    with pytest.raises(InputError, match=message):
        plot_quays(schedule, **options)


def test_a_date_needs_an_instance_with_dates(schedule):
    schedule.instance.start_date = None
    with pytest.raises(InputError, match="has no dates"):
        plot_quays(schedule, first_day="2026-03-03")
