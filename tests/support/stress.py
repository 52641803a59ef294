"""Plays every kernel on awkward ports and prints a digest. Tests run it under other compiler settings."""

import hashlib
import sys

import numpy as np

from bargegym import check, make_policy, make_scenario
from tests.support.episodes import ENV_IDS, TRAITS, episode, make, random_actions
from tests.support.ports import delayed, overloaded_instance, play, random_instance

POLICIES = (
    "random",
    "no-information",
    "yes-no:questions=60",
    "profiles:planner=exact,width=1",
    "swaps:trials=2,consent=true,notice=30",
)


def tiny_instances():
    return [random_instance(7, terminals=4, barges=8, node_budget=20)]


def hard_instances():
    return [
        overloaded_instance(),
        random_instance(0, terminals=1, barges=1, quays=1, sea_vessels=0),
        random_instance(1, terminals=12, barges=10, gamma=0),
        *(random_instance(seed, terminals=5, barges=30, node_budget=4**seed) for seed in range(5)),
        delayed(random_instance(5, terminals=5, barges=30), wildness=100, sea_notice=0),
        delayed(random_instance(6, terminals=3, barges=30), wildness=5),
        make_scenario("setting3", days=2, utilisation=3, sea_quays=6).generate(0),
    ]


def digest_of_playing(instances):
    digest = hashlib.sha256()
    for instance in instances:
        schedules = [make_policy(policy).run(instance) for policy in POLICIES]
        schedules.append(play(instance, lambda request: request.best_plan(planner="paper", width=3)))
        for env_id in ENV_IDS:
            traits = TRAITS[env_id]
            for own in ({"planner": "paper", "width": 2}, {"paired_reward": True, **traits.cost_options}):
                options = own | traits.short_options
                env = make(env_id, instance=instance, max_calls=instance.max_calls, **options)
                extreme = "planner" in options or instance.max_calls < 4
                for observation, reward, *_ in episode(env, random_actions(extreme=extreme))[1:]:
                    digest.update(np.round(np.append(observation, reward), 5).tobytes())
                schedules.append(env.schedule())
        for schedule in schedules:
            assert check(schedule) == [], instance.name
            digest.update(schedule.timings.tobytes())
    return digest.hexdigest()


def overflow_is_caught():
    """Take away the room for a terminal's bookings, by shortening that table in the header."""
    from bargegym import Simulation

    simulation = Simulation(tiny_instances()[0])
    port = simulation._port
    port.header[list(port.declared).index("bookings"), 1] = 0
    try:
        simulation.submit(simulation.request.best_plan())
    except IndexError:
        return True
    return False


if __name__ == "__main__":
    if sys.argv[1] == "tiny":
        print(digest_of_playing(tiny_instances()))
    else:
        print(digest_of_playing(hard_instances()), overflow_is_caught())
