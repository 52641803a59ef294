"""The quality of the rotation planners, and the value of profiles, on Setting 3."""

import numpy as np

import bargegym

PLANNERS = ("fast", "paper", "exact")


def planned_sojourns(seed: int) -> np.ndarray:
    """Each planner's mean planned sojourn for the same requests: those of a port that `fast` runs."""
    simulation = bargegym.Simulation(bargegym.make_scenario().generate(seed))
    sojourns = []
    while request := simulation.request:
        plans = [request.best_plan(planner=planner) for planner in PLANNERS]
        sojourns.append([request.forecast(plan).departure - request.time for plan in plans])
        simulation.submit(plans[0])
    return np.mean(sojourns, axis=0)


if __name__ == "__main__":
    means = np.mean([planned_sojourns(seed) for seed in range(30)], axis=0)
    for planner, mean in zip(PLANNERS, means, strict=True):
        print(f"{planner:<6} planned sojourn {mean:.0f} min, {mean / means[-1] - 1:+.2%} against exact")

    evaluation = bargegym.evaluate(["profiles", "profiles:planner=paper", "no-information"], seeds="0-29")
    print(evaluation)
    ours, blind = (evaluation.mean(name, "project_tardiness").mean for name in ("profiles", "no-information"))
    print(f"profiles has {1 - ours / blind:.1%} less project tardiness than no-information")
