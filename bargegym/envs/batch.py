"""The core under single and vector environments: running episodes, and the arrays that the kernel fills."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from bargegym.compiling.saving import SavedState
from bargegym.envs.episode import LANE, PLAY_NEUTRAL, START, STEP
from bargegym.envs.forking import hold_during_forks
from bargegym.envs.running import Running
from bargegym.envs.setup import Setup
from bargegym.envs.stepping import step_requests
from bargegym.envs.swapping.stepping import step_trials
from bargegym.envs.threads import run_in_parts
from bargegym.errors import InputError
from bargegym.model.instance import Instance
from bargegym.model.kpis import Kpis
from bargegym.model.schedule import Schedule
from bargegym.scenarios.scenario import Scenario
from bargegym.simulation.locking import PortLock
from bargegym.simulation.port import NONE
from bargegym.simulation.redrawing import carry_over, redrawn_instance
from bargegym.simulation.request import Request


class Batch:
    """Each lane plays one episode at a time. The arrays are overwritten by every step.

    A public call holds `lock`, and sets `half_done` for as long as it changes anything. An exception leaves
    that set, and the batch then refuses all but `reset`.
    """

    def __init__(self, setup: Setup, size: int):
        setup.new_planner()  # refuses a bad planner or width
        self.setup = setup
        self.picks = setup.spec.picks
        self.action_shape: tuple[int, ...] = setup.layout.action_space().shape or ()
        self.lock = hold_during_forks(PortLock())
        self.half_done = False
        self._empty(size)

    def reset(self, instances: dict[int, Instance]) -> None:
        """Start these lanes, or refuse with none changed. The caller clears `half_done`."""
        fresh = {index: self.setup.new_tables(instance) for index, instance in instances.items()}
        if self.half_done:
            self._empty(len(self.lanes))  # a thread of the interrupted step may still write to the old arrays
        self.half_done = True
        for index, running in fresh.items():
            self._start(index, running)

    def start(self, index: int, instance: Instance) -> None:
        self._start(index, self.setup.new_tables(instance))

    def step(self, threads: int = 1) -> None:
        if threads == 1:
            self._step_part(0, len(self.lanes))
            return
        held = object.__new__(Batch)  # keeps these arrays and ports alive for a thread that outlasts the call
        held.__dict__.update(self.__dict__)
        run_in_parts(held._step_part, len(self.lanes), threads)

    def order(self, index: int, command: int) -> None:
        """Have one lane do something other than a step."""
        self.lanes[index].command = command
        self._step_part(index, index + 1)
        self.lanes[index].command = STEP

    def play_neutral(self, index: int) -> None:
        """Play a lane to its end on the neutral action."""
        while not self.lanes[index].terminated:
            self.order(index, PLAY_NEUTRAL)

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

    def refuse_half_done(self) -> None:
        if self.half_done:
            raise ResetNeeded("an earlier call was interrupted half-way; call reset()")

    def running(self, index: int) -> Running:
        self.refuse_half_done()
        if index not in self._running:
            raise ResetNeeded("call reset() first")
        return self._running[index]

    def request(self, index: int) -> Request | None:
        with self.lock:
            instance, port, episode, broker = self.running(index)
            if port.request.barge == NONE or broker:
                return None
            return Request(instance, port, episode.reference[: port.request.call_count].tolist(), self.lock)

    def schedule(self, index: int) -> Schedule:
        with self.lock:
            return self.running(index).schedule()

    def kpis(self, index: int) -> Kpis:
        """Of a lane that the step under way has drained."""
        return self._running[index].schedule().kpis()

    def state_of(self, owner: object, changing: Iterable[str]) -> dict[str, Any]:
        """The attributes of the environment that owns this batch, for a copy that runs on by itself."""
        with self.lock:
            state = vars(owner)
            copies = {name: copy.deepcopy(state[name]) for name in changing if name in state}
            return state | copies | {"_batch": copy.copy(self)}

    def __getstate__(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name).copy() for name in ("lanes", "actions", "observations", "masks")}
        running = {index: each.copy() for index, each in self._running.items()}
        return self.__dict__ | arrays | {"_running": running, "lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, lanes=state["lanes"].view(LANE), lock=hold_during_forks(PortLock()))
        for index in self._running:
            self._point_at_tables(index)

    def _empty(self, size: int) -> None:
        self.lanes = np.zeros(size, LANE)
        self.actions = np.zeros((size, *(self.action_shape or (1,))))
        self.observations = np.zeros((size, self.setup.layout.size), np.float32)
        self.masks = np.zeros((size, self.setup.layout.max_calls), np.bool_)
        self._running: dict[int, Running] = {}

    def redraw(self, index: int, scenario: Scenario, seed: int, minutes: int | None) -> None:
        """Give a lane another future. Its present step stays as it is."""
        old = self.running(index)
        instance = redrawn_instance(old.instance, old.port, scenario, seed, minutes)
        new, present = (
            self.setup.new_tables(self.setup.fitting(instance)),
            [each[index].copy() for each in self._arrays],
        )
        self._pair(index, new)
        carry_over(old.port, new.port)
        SavedState(old.episode).write_to(new.episode)
        if old.broker and new.broker:
            SavedState(old.broker).write_to(new.broker)
        for array, row in zip(self._arrays, present, strict=True):
            array[index] = row
        self._running[index] = new
        self._point_at_tables(index)

    @property
    def _arrays(self) -> tuple[NDArray[Any], ...]:
        return self.lanes, self.observations, self.masks

    def _start(self, index: int, running: Running) -> None:
        self._pair(index, running)
        self._open(index, running)

    def _pair(self, index: int, running: Running) -> None:
        if self.setup.paired_reward:
            neutral = running.copy()
            self._open(index, neutral)
            self.play_neutral(index)
            for name in ("first", "later"):
                running.episode.paired[name] = neutral.episode.accounts[name]

    def _open(self, index: int, running: Running) -> None:
        self._running[index] = running
        self._point_at_tables(index)
        self.order(index, START)

    def _step_part(self, first: int, end: int) -> None:
        planner = self.setup.planner_of_this_thread()
        step = step_trials if self.setup.swapping else step_requests
        step(self.lanes, self.actions, self.observations, self.masks, planner.address, first, end)

    def _point_at_tables(self, index: int) -> None:
        lane, (_, port, episode, broker) = self.lanes[index], self._running[index]
        lane.port, lane.episode, lane.broker = port.address, episode.address, broker.address if broker else 0
