import numpy as np
import pytest

from bargegym import Barge, Call, InputError, Instance, Plan, Simulation, Terminal


@pytest.fixture
def simulation():
    terminals = [Terminal("A", slack=5), Terminal("B"), Terminal("C", slack=7)]
    sailing = [[0, 1, 2, 3], [10, 0, 12, 13], [20, 21, 0, 23], [30, 31, 32, 0]]
    calls = [Call("C", 40, closing=150), Call("A", 20)]
    barges = [Barge("first", 100, 200, calls), Barge("second", 101, 300, calls)]
    return Simulation(Instance(terminals, sailing, barges).with_rules(gamma=2))


def test_a_request_describes_the_barge_and_its_calls(simulation):
    request = simulation.request
    assert (request.barge, request.location, request.time, request.due) == ("first", None, 100, 200)
    described = [(c.terminal.name, c.handling, c.closing, c.profile.slack) for c in request.calls]
    assert described == [("C", 40, 150, 7), ("A", 20, None, 5)]
    assert request.sailing.tolist() == [[0, 3, 1], [30, 0, 31], [10, 13, 0]]
    assert repr(request) == "<Request of 'first' at 100, due 200: C, A>"


def test_a_forecast_chains_each_appointment_from_the_guarantee_before_it(simulation):
    forecast = simulation.request.forecast(Plan([1, 0]))
    assert forecast.appointments == (("A", 101, 126), ("C", 139, 186))
    assert (forecast.departure, forecast.cost) == (216, 36 + 2 * 16)


def test_slack_goes_by_the_calls_index_not_by_its_place_in_the_order(simulation):
    forecast = simulation.request.forecast(Plan([1, 0], slack=[100, 0]))
    assert forecast.appointments == (("A", 101, 121), ("C", 134, 274))


def test_best_plan_carries_its_slack_and_leaves_the_request_as_it_was(simulation):
    request = simulation.request
    usual = request.best_plan()
    assert usual == Plan([0, 1], [7, 5])
    assert request.best_plan(slack=[0, 90], urgency=[0, 50]) == Plan([1, 0], [0, 90])
    assert request.best_plan() == usual
    simulation.submit(Plan([0, 1]))
    assert simulation.schedule().timings["latest_departure"][:2].tolist() == [150, 206]


def test_an_answered_request_still_forecasts_but_no_longer_plans(simulation):
    request = simulation.request
    forecast = request.forecast(Plan([0, 1]))
    simulation.submit(Plan([0, 1]))
    assert request.forecast(Plan([0, 1])) == forecast
    with pytest.raises(InputError, match="no longer open"):
        request.best_plan()


def test_a_request_plans_again_only_after_a_restore_to_its_own_branch(simulation):
    start = simulation.snapshot()
    simulation.submit(Plan([0, 1]))
    request, own = simulation.request, simulation.snapshot()
    plan = request.best_plan()
    simulation.restore(start)
    simulation.submit(Plan([1, 0]))
    with pytest.raises(InputError, match="no longer open"):
        request.best_plan()
    simulation.restore(own)
    assert request.best_plan() == plan


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"slack": [0]}, "each of the 2 calls"),
        ({"slack": 30}, "must be a list"),
        ({"slack": [0, -1]}, "slack must be a whole number"),
        ({"urgency": [1, 2, 3]}, "each of the 2 calls"),
        ({"urgency": 0.5}, "must be a list"),
        ({"urgency": [0, np.nan]}, "urgency must be a number"),
        ({"planner": "exakt"}, "did you mean 'exact'"),
        ({"width": 0}, "width"),
    ],
)
def test_best_plan_refuses_bad_options(simulation, options, message):
    with pytest.raises(InputError, match=message):
        simulation.request.best_plan(**options)


@pytest.mark.parametrize("order", [[1, 0], np.array([1, 0]), range(1, -1, -1), reversed(range(2))])
def test_a_plan_takes_its_order_in_any_ordered_form(order):
    assert Plan(order, np.array([3, 4])) == Plan((1, 0), (3, 4))


@pytest.mark.parametrize(
    ("order", "slack", "message"),
    [
        ([0, 0], None, "each call once"),
        ([1, 2], None, "from 0 to 1"),
        ([0, -1], None, "from 0 to 1"),
        ([0.0, 1.0], None, "whole number"),
        (None, None, "must be a list"),
        ({1, 0}, None, "must be a list"),
        ([0, 1], {0: 30, 1: 60}, "must be a list"),
        ([0, 1], [1.5, 0], "whole number"),
        ([0, 1], [0, 10**7], "whole number"),
    ],
)
def test_a_plan_refuses_a_bad_order_or_slack(order, slack, message):
    with pytest.raises(InputError, match=message):
        Plan(order, slack)
