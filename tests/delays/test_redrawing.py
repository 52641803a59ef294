"""A redrawn port is a real one: played from the start, its instance leads to the same present and future."""

import numpy as np
import pytest

from bargegym import InputError, Simulation, Swapping, check, make_scenario
from tests.support.episodes import PORT_ID, episode, make, neutral_action, roll_out
from tests.support.ports import random_plan

HEAVY = make_scenario("small", days=4, delays="heavy", sea_quays=2)


def play_on(simulation, requests=None):
    """Plans depend on the request alone."""
    while (request := simulation.request) and requests != 0:
        simulation.submit(random_plan(request, np.random.default_rng(request.time)))
        requests = requests and requests - 1
    return simulation


@pytest.mark.parametrize("swapping", [None, Swapping(trials=3)], ids=["alone", "swapping"])
@pytest.mark.parametrize("requests", [0, 9, 60, 130, None])
@pytest.mark.parametrize("delays", ["none", "heavy"])
def test_a_redrawn_port_goes_on_as_its_own_instance_would(delays, requests, swapping):
    scenario = make_scenario(HEAVY, delays=delays, sea_notice=100)
    simulation = play_on(Simulation(scenario.generate(1), swapping=swapping), requests)
    before, twin = simulation.schedule().visits(), simulation.redrawn(7, scenario)
    assert repr(twin.request) == repr(simulation.request)
    played, replayed = (
        play_on(twin).schedule(),
        play_on(Simulation(twin.instance, swapping=swapping)).schedule(),
    )
    assert check(played) == []
    assert (played.visits(), played.changes.tolist()) == (replayed.visits(), replayed.changes.tolist())
    assert simulation.schedule().visits() == before


def test_later_barges_come_at_the_scenarios_rate_within_the_minutes_asked_for():
    simulation = play_on(Simulation(HEAVY.generate(1)), 30)
    now, counts = simulation.request.time, []
    for seed in range(60):
        drawn = [
            barge
            for barge in simulation.redrawn(seed, HEAVY, minutes=1440).instance.barges
            if barge.name[0] == "d"
        ]
        assert all(now < barge.arrival <= now + 1440 for barge in drawn)
        counts.append(len(drawn))
    usual = len(make_scenario(HEAVY, days=400).generate(0).barges) / 400
    assert np.mean(counts) == pytest.approx(usual, rel=0.06)


def test_a_leg_under_way_is_drawn_from_the_longer_ones():
    disturbance, rng = HEAVY.disturbance, np.random.default_rng(0)
    factors = make_scenario(HEAVY, days=400).generate(0).delays.calls["sailing_factor"]
    drawn = [disturbance.sailing_factor_above(1.2, chance) for chance in rng.random(3000)]
    assert np.quantile(drawn, [0, 0.5, 0.9]) == pytest.approx(
        np.quantile(factors[factors > 1.2], [0, 0.5, 0.9]), rel=0.015
    )


@pytest.mark.parametrize("paired", [False, True])
def test_the_rewards_before_and_after_redrawing_add_up_to_the_copys_cost(paired):
    env = make("BargeReplan-v0", scenario=HEAVY, reward_scale=1, paired_reward=paired)
    env.reset(seed=0)
    first = roll_out(env, neutral_action, 0 if paired else 40)
    twin = env.redrawn(3)
    total = sum(step[1] for step in first + roll_out(twin, neutral_action))
    assert total == pytest.approx(0 if paired else -twin.schedule().outcomes()["cost"].sum(), abs=1e-6)


def test_redrawing_needs_a_scenario_of_the_same_port():
    env = make(PORT_ID, instance=HEAVY.generate(0))
    episode(env, neutral_action)
    for arguments, message in [
        ((0,), "give redrawn a scenario"),
        ((0, "setting3"), "other terminals"),
        ((-1, HEAVY), "seed"),
    ]:
        with pytest.raises(InputError, match=message):
            env.redrawn(*arguments)


def test_a_finished_run_gets_no_further_barges():
    finished = play_on(Simulation(make_scenario("small", days=1).generate(0)))
    assert finished.redrawn(0, "small").schedule().kpis() == finished.schedule().kpis()
