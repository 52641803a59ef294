"""The core under single and vector environments: running episodes, and the arrays that the kernel fills."""

from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from bargegym.envs.episode import Episode
from bargegym.envs.ids import ROTATION_ID
from bargegym.envs.setup import Setup
from bargegym.envs.stepping import LANE, PLAY_NEUTRAL, START, STEP, step_lanes
from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.simulation.locking import PortLock
from bargegym.simulation.port import NONE, Port
from bargegym.simulation.request import Request
from bargegym.simulation.simulation import schedule_of


class Batch:
    """Each lane plays one episode at a time. The arrays are overwritten by every step."""

    def __init__(self, setup: Setup, size: int):
        self.setup = setup
        self.picks = setup.layout.env_id == ROTATION_ID
        self.action_shape: tuple[int, ...] = setup.layout.action_space().shape or ()
        self.lock = PortLock()
        self.lanes = np.zeros(size, LANE)
        self.actions = np.zeros((size, *(self.action_shape or (1,))))
        self.observations = np.zeros((size, setup.layout.size), np.float32)
        self.masks = np.zeros((size, setup.layout.max_calls), np.bool_)
        self._planners = [setup.new_planner() for _ in range(size)]
        self._running: dict[int, tuple[Instance, Port, Episode]] = {}

    def start(self, index: int, instance: Instance) -> None:
        port, episode = self.setup.new_tables(instance)
        if self.setup.paired_reward:
            neutral = port.copy()
            self._open(index, (instance, neutral, episode.copy()), PLAY_NEUTRAL)
            voyages, weight = neutral.voyages, self.setup.sojourn_weight
            promised = voyages["guaranteed_departure"]
            episode.paired["at_booking"] = voyages["guaranteed_cost"] + weight * (
                promised - port.barges["arrival"]
            )
            saved = voyages["cost"] - voyages["guaranteed_cost"]
            episode.paired["at_departure"] = saved + weight * (voyages["departure"] - promised)
        self._open(index, (instance, port, episode), START)

    def step(self, first: int, end: int) -> None:
        step_lanes(self.lanes, self.actions, self.observations, self.masks, first, end)

    def checked(self, action: Any, shape: tuple[int, ...]) -> NDArray[Any]:
        """One action, or a batch, as an array. Values of a `Box` outside it are clipped later."""
        try:
            values = np.asarray(action)
        except ValueError:
            raise InputError(f"the action must be an array of shape {shape}, not {action!r:.80}") from None
        if values.shape != shape:
            raise InputError(f"the action must have shape {shape}, not {values.shape}")
        if self.picks:
            slots = self.masks.shape[1]
            if values.dtype.kind not in "iu" or values.min() < 0 or values.max() >= slots:
                raise InputError(f"the action must be a slot from 0 to {slots - 1}, not {action!r:.80}")
        elif values.dtype.kind not in "fiu":
            raise InputError(f"the action must hold numbers, not {action!r:.80}")
        elif np.count_nonzero(values != values):
            raise InputError(f"the action holds NaN at {np.argwhere(np.isnan(values))[0].tolist()}")
        return values

    def running(self, index: int) -> tuple[Instance, Port, Episode]:
        if index not in self._running:
            raise ResetNeeded("call reset() first")
        return self._running[index]

    def request(self, index: int) -> Request | None:
        instance, port, episode = self.running(index)
        if port.request.barge == NONE:
            return None
        return Request(instance, port, episode.reference[: port.request.call_count].tolist(), self.lock)

    def schedule(self, index: int) -> Schedule:
        instance, port, _ = self.running(index)
        return schedule_of(instance, port)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.lanes = self.lanes.view(LANE)
        for index in self._running:
            self._point_at_tables(index)

    def _open(self, index: int, running: tuple[Instance, Port, Episode], command: int) -> None:
        self._running[index] = running
        self._point_at_tables(index)
        self.lanes[index].command = command
        self.step(index, index + 1)
        self.lanes[index].command = STEP

    def _point_at_tables(self, index: int) -> None:
        lane, (_, port, episode) = self.lanes[index], self._running[index]
        lane.port, lane.planner, lane.episode = port.address, self._planners[index].address, episode.address
