"""Searches the validation seeds for the best constant slack for each kind of terminal in Setting 3."""

import functools

import numpy as np

import bargegym

MINUTES = (0, 15, 30, 60, 90, 120, 180, 240, 300)
OPTION_2 = {"delta": 60, "gamma": 30, "beta": 0, "alpha": 0}
INSTANCES = [bargegym.make_scenario(days=60).generate(seed) for seed in range(1000, 1030)]


def spec(slack: dict[str, int]) -> str:
    return "profiles:slack=" + "/".join(f"{kind}:{minutes}" for kind, minutes in slack.items())


@functools.cache
def cost(policy: str) -> float:
    made = bargegym.make_policy(policy)
    mean = float(np.mean([made.run(instance).kpis()["cost"] for instance in INSTANCES]))
    print(f"{policy:<60}{mean:7.1f}", flush=True)
    return mean


if __name__ == "__main__":
    best, previous = OPTION_2, None
    while best != previous:  # one kind at a time, until a whole pass changes nothing
        previous = best
        for kind in OPTION_2:
            best = min((best | {kind: minutes} for minutes in MINUTES), key=lambda slack: cost(spec(slack)))
    print(f"best: {spec(best)}, {cost(spec(best)) / cost(spec(OPTION_2)) - 1:+.1%} against option 2")
