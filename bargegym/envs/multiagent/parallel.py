"""The terminals alone, as a PettingZoo parallel environment in which all agents have the same spaces."""

import copy
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from bargegym.envs.episode import SLACK_RANGE
from bargegym.envs.lane import Observation
from bargegym.envs.multiagent.aec import OPERATOR, PortAecEnv
from bargegym.envs.multiagent.terminals import LOWEST, shift_of
from bargegym.errors import InputError, located, one_of, whole_number
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.model.terminal import Terminal

Infos = dict[str, dict[str, Any]]
MAX_LEVELS = 2 * SLACK_RANGE + 1  # one for each minute


class TerminalsEnv(ParallelEnv):
    """For each barge, all terminals choose their slack at once, and the barge follows its planner."""

    terminal_features = PortAecEnv.terminal_features

    def __init__(self, *, levels: int | None = None, **options: Any):
        self._levels = None if levels is None else whole_number("levels", levels, 3, MAX_LEVELS)
        if self._levels is not None and self._levels % 2 == 0:
            raise InputError(f"levels must be odd, so that the middle one is the default slack, not {levels}")
        self._turns = PortAecEnv(**options)
        self.metadata = self._turns.metadata | {"name": "barge_terminals_v0", "is_parallelizable": True}
        self.render_mode = self._turns.render_mode
        self.possible_agents = list(self._turns.terminals)
        self.agents: list[str] = []
        self.observation_spaces = {agent: self._turns.observation_space(agent) for agent in self.terminals}
        self.action_spaces = {
            agent: self._turns.action_space(agent) if levels is None else spaces.Discrete(levels)
            for agent in self.terminals
        }
        lowest = np.tile(LOWEST, len(self.terminals))
        self.state_space = spaces.Box(lowest, np.ones_like(lowest))

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[self._known(agent)]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[self._known(agent)]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Observation], Infos]:
        """Start the instance of `seed`, a new one, or the one in `options={"instance": ...}`."""
        with self._turns._lock:
            self._turns.reset(seed, options)
            self.agents = list(self.possible_agents)
            return self._observations(), {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        """Plan one barge. Only the terminals that it calls at need an action; the others have no effect."""
        turns, agents = self._turns, self.possible_agents
        with turns._lock:
            if not self.agents:
                raise ResetNeeded("no episode is under way; call reset()")
            for shift in self._shifts_of_those_asked(actions):
                turns.step(shift)
            while turns.agent_selection == OPERATOR:
                turns.step(turns.observe(OPERATOR)["action_mask"].argmax())
            is_over = turns.terminations[OPERATOR]
            if is_over:
                self.agents = []
            return (
                self._observations(),
                {agent: turns.rewards[agent] for agent in agents},
                dict.fromkeys(agents, is_over),
                dict.fromkeys(agents, False),
                {agent: dict(turns.infos[agent]) for agent in agents},
            )

    def state(self) -> NDArray[np.float32]:
        """Every terminal's observation in one row, for a central critic."""
        with self._turns._lock:
            return np.concatenate(list(self._observations().values()))

    def render(self) -> Any:
        return self._turns.render()

    def close(self) -> None:
        self._turns.close()

    @property
    def terminals(self) -> dict[str, Terminal]:
        """Each agent's terminal."""
        return self._turns.terminals

    @property
    def instance(self) -> Instance:
        """The instance being played. It holds the future, so a fair policy does not read it."""
        return self._turns.instance

    def schedule(self) -> Schedule:
        """What has happened so far."""
        return self._turns.schedule()

    def __copy__(self) -> Self:
        """A copy runs on by itself: one that shared the port would move the original."""
        with self._turns._lock:
            return copy.deepcopy(self)

    def _observations(self) -> dict[str, Observation]:
        return {agent: self._turns.observe(agent) for agent in self.possible_agents}

    def _shifts_of_those_asked(self, actions: Mapping[str, Any]) -> list[float]:
        """Checks every action before the first is taken."""
        if not isinstance(actions, Mapping):
            raise InputError(f"step takes a dictionary from agent to action, not {actions!r:.80}")
        shifts = {}
        for agent, action in actions.items():
            with located(self._known(agent)):
                shifts[agent] = self._shift_of(action)
        asked = [self.possible_agents[index] for index in self._turns._asked]
        if missing := [agent for agent in asked if agent not in shifts]:
            raise InputError(f"the barge calls at {missing[0]}, which has no action")
        return [shifts[agent] for agent in asked]

    def _shift_of(self, action: Any) -> float:
        if self._levels is None:
            return shift_of(action)
        level = action.item() if getattr(action, "shape", None) == () else action
        return 2 * whole_number("the action", level, 0, self._levels - 1) / (self._levels - 1) - 1

    def _known(self, agent: str) -> str:
        return agent if agent in self.action_spaces else one_of("agent", agent, self.action_spaces)
