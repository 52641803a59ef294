"""An environment's options, checked once, and the tables that an episode starts with."""

from typing import Any

import numpy as np

from bargegym.envs.episode import FEATURES, Episode
from bargegym.envs.ids import ENV_IDS
from bargegym.envs.layout import ObservationLayout
from bargegym.errors import InputError, number, whole_number
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_CALLS_PER_BARGE
from bargegym.scenarios.catalogue import ScenarioLike, scenario_options
from bargegym.scenarios.slack import Slack, checked_slack_rule, slack_by_terminal
from bargegym.scenarios.source import InstanceLike, as_instance, instance_from, make_source
from bargegym.simulation.barge.planner import Planner, make_planner
from bargegym.simulation.building import build_port
from bargegym.simulation.port import Port
from bargegym.specs import keywords_of, refuse_unknown_options

DEFAULT_SLOTS = 15
FIRST_DRAWN_SEED = 2**32  # unseeded resets never meet the small seeds that people evaluate on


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
        **options: Any,
    ):
        refuse_unknown_options(options, keywords_of(Setup) + scenario_options())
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
        if not isinstance(paired_reward, bool):
            raise InputError(f"paired_reward must be True or False, not {paired_reward!r}")
        self.paired_reward = paired_reward
        slack_by_terminal(self.source.terminals, self.slack)

    def choose_instance(
        self, seed: int | None, rng: np.random.Generator, options: dict[str, Any] | None = None
    ) -> Instance:
        """A seeded reset plays that seed's instance, as `evaluate` and `generate` do."""
        refuse_unknown_options(options or {}, ["instance"])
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
