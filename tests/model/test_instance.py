import copy
import dataclasses
import datetime
import pickle

import pytest

from bargegym import Barge, Call, Demand, InputError, Instance, Rules, SeaVessel, Terminal, make_scenario


def instance(**changes):
    parts = {
        "terminals": [Terminal("A"), Terminal("C", 2)],
        "sailing": [[0, 1, 2], [1, 0, 3], [2, 3, 0]],
        "barges": [
            Barge("late", 50, 90, [Call("A", 5)]),
            Barge("soon", 10, 90, [Call("C", 5), Call("A", 5)]),
        ],
    }
    return Instance(**parts | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"terminals": [Terminal("A"), Terminal("A")]}, r"terminals\[1\].*listed twice"),
        ({"sailing": [[0, 1], [1, 0]]}, "sailing has 2 rows but needs 3"),
        ({"sailing": [[0, 1, 2], [1, 0], [2, 3, 0]]}, r"sailing\[1\] has 2 entries"),
        ({"sailing": [[0, 1, 2], [1, 0, -3], [2, 3, 0]]}, r"sailing\[1\]\[2\]"),
        ({"sailing": [[0, 1, 2], [1, 0, 3], [2.5, 3, 0]]}, r"sailing\[2\]\[0\]"),
        ({"terminals": ["A", "C"]}, r"terminals\[0\] must be a bargegym.Terminal, not 'A'"),
        ({"sea_vessels": [("C", 0, 9)]}, r"sea_vessels\[0\] must be a bargegym.SeaVessel"),
        ({"barges": 3}, "barges must be a list"),
        ({"barges": []}, "at least one barge"),
        ({"barges": [Barge("B", 0, 9, [Call("A", 1)])] * 2}, "barge 'B' is listed 2 times"),
        ({"barges": [Barge("B", 0, 9, [Call("c", 1)])]}, r"barge 'B': calls\[0\].*did you mean 'C'"),
        ({"sea_vessels": [SeaVessel("C", 0, 9, 3)]}, "needs 3 quays, but terminal 'C' has only 2"),
        ({"measure": (60, 70)}, "counts no barge"),
        ({"start_date": datetime.date(2024, 1, 2)}, "is a Tuesday"),
    ],
)
def test_a_bad_instance_is_refused_with_the_place(changes, message):
    with pytest.raises(InputError, match=message):
        instance(**changes)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Barge("B", -1, 9, [Call("A", 1)]), "barge 'B': arrival"),
        (lambda: Barge("B", 10, 9, [Call("A", 1)]), "barge 'B': due"),
        (lambda: Barge("B", 0, 9, []), "barge 'B': the number of calls"),
        (lambda: Barge("B", 0, 9, [Call("A", 1), Call("A", 2)]), r"calls\[1\] repeats terminal 'A'"),
        (lambda: Barge("B", 0, 9, [Call(f"T{n}", 1) for n in range(61)]), "from 1 to 60"),
        (lambda: Call("A", 0), "handling at 'A'"),
        (lambda: Call("A", True), "handling at 'A'"),
        (lambda: SeaVessel("C", 0, -5), "sea vessel at 'C': handling"),
        (lambda: Terminal("T", 0), "terminal 'T': quays"),
        (lambda: Terminal("T", closed=[(9, 9)]), r"the end of closed\[0\]"),
        (lambda: Terminal("two\nlines"), "printable text"),
        (lambda: Rules(gamma=-1), "gamma"),
        (lambda: Rules(reschedule="allways"), "did you mean 'always'"),
    ],
)
def test_constructors_refuse_bad_values_at_once(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_vessels_are_kept_in_order_of_arrival():
    made = instance(sea_vessels=[SeaVessel("C", 9, 1), SeaVessel("A", 3, 1)])
    assert made.barge_names == ("soon", "late")
    assert [vessel.name for vessel in made.sea_vessels] == ["S2", "S1"]
    assert made.max_calls == 2


def test_measure_includes_its_start_and_excludes_its_end():
    assert instance(measure=(10, 50)).counted.tolist() == [True, False]


def test_with_rules_leaves_the_original_alone():
    original = instance()
    changed = original.with_rules(gamma=10)
    assert (original.rules.gamma, changed.rules.gamma) == (1, 10)
    assert changed != original
    assert changed.fingerprint() != original.fingerprint()


def test_with_rules_refuses_a_misspelt_rule():
    with pytest.raises(InputError, match="did you mean 'gamma'"):
        instance().with_rules(gama=10)


def test_a_generated_instance_equals_itself_rebuilt_from_its_public_parts_or_unpickled():
    made = make_scenario("small", days=3).generate(0)
    parts = made.terminals, made.sailing, made.barges, made.sea_vessels
    rebuilt = Instance(*parts, name=made.name, measure=made.measure)
    assert len({made, rebuilt, pickle.loads(pickle.dumps(made))}) == 1


def generated():
    return make_scenario("small", days=3).generate(0)


@pytest.mark.parametrize("make", [instance, generated])
@pytest.mark.parametrize(
    "part", ["terminals", "sailing", "barges", "sea_vessels", "traffic", "berths", "measure", "rules"]
)
def test_what_decides_a_result_cannot_be_changed(make, part):
    made = make()
    with pytest.raises(AttributeError, match=f"{part} cannot be changed"):
        setattr(made, part, getattr(made, part))
    with pytest.raises(AttributeError, match=f"{part} cannot be changed"):
        delattr(made, part)


@pytest.mark.parametrize("make", [instance, generated])
@pytest.mark.parametrize("twin", [copy.copy, copy.deepcopy, lambda made: pickle.loads(pickle.dumps(made))])
def test_no_table_of_an_instance_or_its_copy_can_be_written(make, twin):
    made = make()
    tables = [made.sailing, made.berths, *made.traffic]
    copied = twin(made)
    assert not any(each.flags.writeable for each in [*tables, copied.sailing, copied.berths, *copied.traffic])


def test_labels_can_be_changed_and_are_checked():
    made = instance()
    made.name, made.start_date, made.note = "week 12", datetime.date(2026, 3, 16), "mine"
    assert (made.name, made.note, made.fingerprint()) == ("week 12", "mine", instance().fingerprint())
    with pytest.raises(InputError, match="must be a Monday"):
        made.start_date = datetime.date(2026, 3, 17)


def test_a_scenario_refuses_a_change_of_demand_that_it_would_ignore():
    scenario = pickle.loads(pickle.dumps(make_scenario("small", days=3)))
    with pytest.raises(TypeError, match="cannot be changed"):
        scenario.demand["A1"] = scenario.demand["A2"]
    quieter = dataclasses.replace(scenario, demand=scenario.demand | {"A1": Demand(0.1, 15)})
    assert len(quieter.generate(0).traffic.calls) < len(scenario.generate(0).traffic.calls)


def test_rules_must_be_rules():
    with pytest.raises(InputError, match=r"rules must be a bargegym\.Rules"):
        Instance([Terminal("A")], [[0, 1], [1, 0]], [Barge("B", 0, 9, [Call("A", 5)])], rules={"gamma": 2})


def test_parts_may_come_from_generators_but_must_be_of_their_kind():
    assert instance(barges=iter(instance().barges)) == instance()
    with pytest.raises(InputError, match=r"barge 'B': calls\[0\] must be a bargegym.Call"):
        Barge("B", 0, 100, [("A", 30)])
