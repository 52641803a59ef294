"""Finds the profile that a barge is given. It depends on earlier bookings, so the port is run up to it."""

from collections.abc import Iterator
from typing import Any

import gymnasium
import numpy as np

from bargegym.errors import InputError, one_of
from bargegym.evaluation.policy import Policy
from bargegym.model.instance import Instance
from bargegym.simulation.request import OpenCall, Request
from bargegym.simulation.simulation import Simulation


def issued_profile(
    instance: Instance, policy: Policy, barge: str | None, terminal: str | None, minutes: int
) -> tuple[str, OpenCall]:
    """A barge and a call: by default one in mid-run, and its call with the longest waits in `minutes`."""
    barge = _checked_barge(instance, barge, terminal)
    request = next(request for request in _requests(instance, policy) if request.barge == barge)
    times = request.time + np.arange(minutes)
    calls = [call for call in request.calls if terminal in (None, call.terminal.name)]
    return barge, max(calls, key=lambda call: call.profile.waiting(times).mean())


def _checked_barge(instance: Instance, name: str | None, terminal: str | None) -> str:
    if terminal is not None:
        one_of("terminal", terminal, (each.name for each in instance.terminals))
    if name is None:
        # The first barges meet empty terminals, whose profiles show little.
        from_middle = np.abs(np.arange(len(instance.barges)) - len(instance.barges) // 2)
        barges = [instance.barges[index] for index in np.argsort(from_middle, kind="stable")]
    else:
        barges = [instance.barges[instance.barge_names.index(one_of("barge", name, instance.barge_names))]]
    for barge in barges:
        if terminal is None or any(call.terminal == terminal for call in barge.calls):
            return barge.name
    if name is None:
        raise InputError(f"no barge calls at {terminal!r}")
    called = ", ".join(call.terminal for call in barges[0].calls)
    raise InputError(f"barge {name!r} does not call at {terminal!r}, only at {called}")


def _requests(instance: Instance, policy: Policy) -> Iterator[Request]:
    if policy.clairvoyant:
        raise InputError("a clairvoyant policy asks for no profiles; choose one that plans barge by barge")
    if not hasattr(policy, "env_id"):
        simulation = Simulation(instance)
        while request := simulation.request:
            yield request
            simulation.submit(policy.plan(request))
        return
    options = {"max_calls": getattr(policy, "max_calls", None), **getattr(policy, "env_options", {})}
    env: Any = gymnasium.make(policy.env_id, instance=instance, **options).unwrapped
    observation, _ = env.reset(seed=0)
    state, starts = None, True
    while request := env.request:
        yield request
        masks = env.action_masks() if hasattr(env, "action_masks") else None
        action, state = policy.predict(observation, state, np.array([starts]), action_masks=masks)
        observation, starts = env.step(action)[0], False
