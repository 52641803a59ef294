"""An environment's options, checked once, and the tables that an episode starts with."""

import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from bargegym.envs.episode import FEATURES, Episode
from bargegym.envs.ids import ENV_IDS
from bargegym.envs.layout import ObservationLayout
from bargegym.errors import InputError, number, whole_number
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_CALLS_PER_BARGE, MAX_SEED
from bargegym.scenarios.catalogue import ScenarioLike, scenario_options
from bargegym.scenarios.slack import Slack, checked_slack_rule, slack_by_terminal
from bargegym.scenarios.source import InstanceLike, as_instance, instance_from, make_source
from bargegym.simulation.barge.planner import Planner, make_planner, shared_planner
from bargegym.simulation.building import build_port
from bargegym.simulation.port import Port
from bargegym.specs import keywords_of, refuse_unknown_keywords, refuse_unknown_options

DEFAULT_SLOTS = 15
FIRST_DRAWN_SEED = 2**32  # unseeded resets never meet the small seeds that people evaluate on
FOREIGN_RESET_OPTIONS = ("minari_autoseed",)  # a library reads these, and passes them on


class Setup:
    """The keyword arguments of `gymnasium.make`; any others are the scenario's."""

    def __init__(
        self,
        env_id: str,
        /,
        *,
        scenario: ScenarioLike | None = None,
        instance: InstanceLike | None = None,
        max_calls: int | None = None,
        slack: Slack = None,
        planner: str = "fast",
        width: int | None = None,
        reward_scale: float = 0.001,
        sojourn_weight: float = 0.0,
        paired_reward: bool = False,
        pad_info: bool = False,
        **options: Any,
    ):
        refuse_unknown_keywords(env_id, options, keywords_of(Setup) + scenario_options())
        self.source = make_source(scenario, instance, **options)
        needed = self.source.max_calls
        if max_calls is None:
            max_calls = max(DEFAULT_SLOTS, needed)
        self.layout = ObservationLayout(
            env_id, whole_number("max_calls", max_calls, needed, MAX_CALLS_PER_BARGE)
        )
        self.slack = checked_slack_rule(slack)
        self.planner, self.width = planner, width
        self.reward_scale = number("reward_scale", reward_scale, 0, 1e6)
        self.sojourn_weight = number("sojourn_weight", sojourn_weight, 0, 1e6)
        self.paired_reward = _switch("paired_reward", paired_reward)
        self.pad_info = _switch("pad_info", pad_info)
        slack_by_terminal(self.source.terminals, self.slack)

    def dynamics(self) -> dict[str, Any]:
        """All that decides, beside the instance and the actions, what an episode observes and earns."""
        options = ("slack", "planner", "width", "reward_scale", "sojourn_weight", "paired_reward")
        sizes = {"id": self.layout.env_id, "max_calls": self.layout.max_calls}
        return sizes | {name: getattr(self, name) for name in options}

    def choose_instance(
        self, seed: int | None, rng: np.random.Generator, options: dict[str, Any] | None = None
    ) -> Instance:
        """A seeded reset plays that seed's instance, as `evaluate` and `generate` do."""
        options = reset_options(options)
        refuse_unknown_options(options, ["instance"])
        if options:
            instance = as_instance(options["instance"])
            if instance.max_calls > self.layout.max_calls:
                raise InputError(
                    f"instance {instance.name!r} needs an environment with max_calls={instance.max_calls}"
                )
            return instance
        return instance_from(
            self.source, int(rng.integers(FIRST_DRAWN_SEED, 2**62)) if seed is None else seed
        )

    def new_planner(self) -> Planner:
        return make_planner(self.planner, self.width, self.layout.max_calls)

    def planner_of_this_thread(self) -> Planner:
        """A planner is only working memory, so one serves all the episodes that a thread steps."""
        return shared_planner(self.planner, self.width, self.layout.max_calls, threading.get_ident())

    def new_tables(self, instance: Instance) -> tuple[Port, Episode]:
        port = build_port(instance)
        port.terminals["slack"] = slack_by_terminal(instance.terminals, self.slack)
        slots = self.layout.max_calls
        episode = Episode(
            scales=len(FEATURES), raw=len(FEATURES), paired=len(port.barges), reference=slots, stops=slots
        )
        episode.scales[:] = [(feature.linear, feature.scale) for feature in FEATURES]
        settings = episode.settings
        settings.kind, settings.max_calls = ENV_IDS.index(self.layout.env_id), slots
        settings.call_width = len(self.layout.call_features)
        settings.reward_scale, settings.sojourn_weight = self.reward_scale, self.sojourn_weight
        return port, episode


def reset_options(options: Any) -> dict[str, Any]:
    """A copy of what `reset` was given, without the options that are meant for a wrapper."""
    if options is not None and not isinstance(options, Mapping):
        raise InputError(f"the options of reset must be a dictionary, not {options!r:.80}")
    return {key: value for key, value in (options or {}).items() if key not in FOREIGN_RESET_OPTIONS}


def reset_seed(seed: Any) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, MAX_SEED)


def _switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {value!r:.80}")
    return value
