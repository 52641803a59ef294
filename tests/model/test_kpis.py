import pytest

from bargegym import Barge, Call, InputError, Instance, Rules, Schedule, Terminal, Visit, check

NOTHING_CHANGED = {"rebookings": 0, "missed_appointments": 0, "broken_guarantees": 0}
VISITS = [
    Visit("barge", "late", "C", 0, 20, 30, 60),
    Visit("barge", "late", "A", 0, 65, 65, 75),
    Visit("barge", "early", "A", 0, 20, 24, 44),
    Visit("barge", "early", "C", 1, 47, 49, 59),
]


def instance(**options):
    barges = [
        Barge("late", 0, 50, [Call("A", 10, closing=70), Call("C", 30, closing=40)]),
        Barge("early", 10, 100, [Call("A", 20), Call("C", 10, closing=59)]),
    ]
    terminals = [Terminal("A", kind="alpha"), Terminal("C", 2, kind="delta")]
    return Instance(terminals, [[0, 10, 20], [11, 0, 3], [22, 5, 0]], barges, rules=Rules(gamma=2), **options)


def test_kpis_of_a_schedule_worked_out_on_paper():
    schedule = Schedule.from_visits(instance(), VISITS)
    assert check(schedule) == []
    assert schedule.outcomes()["departure"].tolist() == [86, 81]
    assert schedule.kpis() == {
        "cost": (2 * 36 + 5 + 20) / 2,
        "project_tardiness": 36 / 2,
        "project_lateness": (36 - 19) / 2,
        "fraction_late": 0.5,
        "activity_tardiness": (5 + 20 + 0) / 3,
        "sojourn": (86 + 71) / 2,
        **NOTHING_CHANGED,
        "waiting": {"alpha": (0 + 4) / 2, "delta": (10 + 2) / 2},
    }


def test_kpis_leave_out_the_barges_that_are_not_counted():
    assert Schedule.from_visits(instance(measure=(5, 99)), VISITS).kpis() == {
        "cost": 0,
        "project_tardiness": 0,
        "project_lateness": -19,
        "fraction_late": 0,
        "activity_tardiness": 0,
        "sojourn": 71,
        **NOTHING_CHANGED,
        "waiting": {"alpha": 4, "delta": 2},
    }


def test_visits_come_back_in_the_order_that_each_barge_made_them():
    assert Schedule.from_visits(instance(), reversed(VISITS)).visits() == VISITS


def test_a_repeated_visit_is_refused():
    with pytest.raises(InputError, match="barge 'late' at 'C' is repeated"):
        Schedule.from_visits(instance(), VISITS * 2)
