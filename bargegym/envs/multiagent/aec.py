"""The paper's multi-agent system as a PettingZoo AEC environment."""

import copy
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from gymnasium.utils import seeding
from numpy.typing import NDArray
from pettingzoo import AECEnv

from bargegym.envs.multiagent.features import TERMINAL_FEATURES
from bargegym.envs.multiagent.operator import OperatorEnv
from bargegym.envs.multiagent.terminals import LOWEST, observe_terminal, slack_of, terminal_costs
from bargegym.envs.setup import Setup, reset_options, reset_seed
from bargegym.errors import InputError, located, one_of
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule
from bargegym.scenarios.catalogue import scenario_options
from bargegym.simulation.locking import PortLock
from bargegym.simulation.plan import Plan
from bargegym.simulation.request import Request
from bargegym.specs import keywords_of, refuse_unknown_options

OPERATOR = "operator_0"


class PortAecEnv(AECEnv):
    """For each barge, its terminals choose their slack, and then the operator picks its calls."""

    terminal_features = tuple(feature.name for feature in TERMINAL_FEATURES)

    def __init__(self, *, reward: str = "shared", **options: Any):
        self._own_rewards = one_of("reward", reward, ("shared", "own")) == "own"
        refuse_unknown_options(options, ["reward", "render_mode", *keywords_of(Setup), *scenario_options()])
        self._operator = OperatorEnv(**options)
        self._setup = self._operator._setup
        if self._own_rewards and self._setup.paired_reward:
            raise InputError('paired_reward compares the barges\' cost, so it needs reward="shared"')
        self.metadata = {**self._operator.metadata, "name": "barge_port_aec_v0", "is_parallelizable": False}
        self.render_mode = self._operator.render_mode
        self.layout = self._setup.layout
        self.terminals = {
            f"terminal_{i}": terminal for i, terminal in enumerate(self._setup.source.terminals)
        }
        self.possible_agents = [*self.terminals, OPERATOR]
        self._indices = {agent: index for index, agent in enumerate(self.possible_agents)}
        self.agents: list[str] = []
        self.agent_selection = OPERATOR
        self._rng: np.random.Generator | None = None
        self._make_spaces()

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[self._known(agent)]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[self._known(agent)]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        """Start the instance of `seed`, a new one, or the one in `options={"instance": ...}`."""
        seed = reset_seed(seed)
        rng = seeding.np_random(seed)[0] if seed is not None or self._rng is None else self._rng
        # PettingZoo's API test passes {"options": 1}, and expects it to be ignored.
        options = {key: value for key, value in reset_options(options).items() if key != "options"}
        instance = self._setup.choose_instance(seed, rng, options)
        names = [terminal.name for terminal in self.terminals.values()]
        if [terminal.name for terminal in instance.terminals] != names:
            raise InputError(
                f"instance {instance.name!r} has other terminals as agents; use aec_env(instance=...)"
            )
        with self._lock:
            self._start(instance)
            self._rng = rng

    def step(self, action: Any) -> None:
        with self._lock:
            self._take_turn(action)

    def observe(self, agent: str) -> Any:
        with self._lock:
            operator, port, index = self._operator, self._operator.port, self._indices[self._known(agent)]
            if agent == OPERATOR:
                seen = {
                    "observation": operator.observation(),
                    "action_mask": operator.action_masks().view(np.int8),
                }
                if self.agent_selection != OPERATOR:
                    return {key: np.zeros_like(value) for key, value in seen.items()}  # no profiles yet
                return seen
            return observe_terminal(port, index, operator.default_slack[index])

    def state(self) -> NDArray[np.float32]:
        """Every agent's observation in one row, for a central critic."""
        *terminals, operator = map(self.observe, self.possible_agents)
        return np.concatenate([*terminals, operator["observation"]])

    def render(self) -> Any:
        return self._operator.render()

    def close(self) -> None:
        self._operator.close()

    @property
    def instance(self) -> Instance:
        """The instance being played. It holds the future, so a fair policy does not read it."""
        return self._operator.instance

    @property
    def request(self) -> Request | None:
        """At the operator's turn, the request with its raw profiles, its calls in slot order. Else None."""
        return self._operator.request if self.agents and self.agent_selection == OPERATOR else None

    def action_for(self, make_plan: Callable[[Request], Plan]) -> int:
        """The operator's action that follows the plan which a function makes for `request`."""
        if self.request is None:
            raise InputError("action_for gives the operator's action, but it is not the operator's turn")
        return self._operator.action_for(make_plan)

    def schedule(self) -> Schedule:
        """What has happened so far."""
        return self._operator.schedule()

    def __copy__(self) -> Self:
        """A copy runs on by itself: one that shared the port would move the original."""
        with self._lock:
            return copy.deepcopy(self)

    @property
    def _lock(self) -> PortLock:
        return self._operator._batch.lock

    def _start(self, instance: Instance) -> None:
        self._operator.start(instance)
        self.terminals = dict(zip(self.terminals, instance.terminals, strict=True))
        self.agents = list(self.possible_agents)
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, Any]] = {agent: {} for agent in self.agents}
        self._settled, self._rewarded = 0, False
        self._ask_terminals()

    def _take_turn(self, action: Any) -> None:
        if not self.agents:
            raise ResetNeeded("no episode is under way; call reset()")
        agent = self.agent_selection
        if self.terminations[agent]:
            self._was_dead_step(action)
            return
        rewards = None
        try:
            if agent == OPERATOR:
                rewards = self._pick(action)
            else:
                self._answer(action)
        except InputError:
            with located(agent):
                raise
        self._cumulative_rewards[agent] = 0.0
        if rewards is not None or self._rewarded:  # most turns reward nobody, and need not visit every agent
            self.rewards = rewards or dict.fromkeys(self.agents, 0.0)
            self._accumulate_rewards()
        self._rewarded = rewards is not None

    def _ask_terminals(self) -> None:
        port = self._operator.port
        self._asked: list[int] = sorted(port.slots["terminal"][: port.request.call_count].tolist())
        self._slack: list[int] = []
        self._picks_left = len(self._asked)
        self.agent_selection = self.possible_agents[self._asked[0] if self._asked else 0]

    def _answer(self, action: Any) -> None:
        default = self._operator.default_slack[self._asked[len(self._slack)]]
        self._slack.append(slack_of(action, default))
        if len(self._slack) < len(self._asked):
            self.agent_selection = self.possible_agents[self._asked[len(self._slack)]]
        else:
            self._operator.take_slack(self._asked, self._slack)
            self.agent_selection = OPERATOR

    def _pick(self, action: Any) -> dict[str, float] | None:
        """Returns the rewards once the rotation is whole."""
        reward, info = self._operator.pick(action, is_last=self._picks_left == 1)
        del info["action_mask"]
        self.infos[OPERATOR] = {"masked_choice": bool(info.pop("masked_choice"))}
        self._picks_left -= 1
        if self._picks_left:
            return None
        self._ask_terminals()
        if not self._asked:
            self.terminations = dict.fromkeys(self.agents, True)
            self.infos = {agent: self.infos[agent] | info for agent in self.agents}
        return self._rewards(reward)

    def _rewards(self, of_barges: float) -> dict[str, float]:
        if not self._own_rewards:
            return dict.fromkeys(self.agents, of_barges)
        port, rewards = self._operator.port, dict.fromkeys(self.terminals, 0.0)
        for index, minutes in terminal_costs(port, self._settled):
            rewards[self.possible_agents[index]] -= self._setup.reward_scale * minutes
        self._settled = int(port.state.departed)
        return rewards | {OPERATOR: of_barges}

    def _known(self, agent: str) -> str:
        return agent if agent in self._indices else one_of("agent", agent, self._indices)

    def _make_spaces(self) -> None:
        """Each agent has space objects of its own, so that each can be seeded."""
        rotation = self._operator.observation_space
        mask = spaces.Box(0, 1, (self.layout.max_calls,), np.int8)
        self.observation_spaces: dict[str, spaces.Space[Any]] = {
            **{agent: spaces.Box(LOWEST, np.ones_like(LOWEST)) for agent in self.terminals},
            OPERATOR: spaces.Dict({"observation": rotation, "action_mask": mask}),
        }
        self.action_spaces: dict[str, spaces.Space[Any]] = {
            **{agent: spaces.Box(-1, 1, (1,), np.float32) for agent in self.terminals},
            OPERATOR: self._operator.action_space,
        }
        lowest = np.concatenate([np.tile(LOWEST, len(self.terminals)), self.layout.observation_space().low])
        self.state_space = spaces.Box(lowest, np.ones_like(lowest))
