"""The settings of a training run: the defaults, changed by a file or a dictionary."""

import json
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any

from bargegym.envs.ids import ENV_IDS, PORT_ID, ROTATION_ID, checked_env_id
from bargegym.envs.setup import FIRST_DRAWN_SEED, Setup
from bargegym.errors import InputError, located, number, one_of, whole_number
from bargegym.evaluation.seeds import checked_seeds
from bargegym.model.limits import MAX_DAYS
from bargegym.specs import refuse_unknown_options
from bargegym_agents.stored import read_toml

METHODS = ("es", "ppo", "maskable-ppo")
_WHOLE = {
    "steps": (1, 10**12),
    "rounds": (1, 10_000),
    "hidden_units": (0, 1024),
    "pairs": (1, 10_000),
    "n_envs": (1, 4096),
    "n_steps": (2, 100_000),
    "batch_size": (2, 10**7),
    "n_epochs": (1, 1000),
    "noise_period": (1, 10**9),
}
_REAL = {
    **dict.fromkeys(("noise", "urgency_share", "temperature", "clip_range"), (1e-6, 100)),
    **dict.fromkeys(("learning_rate", "final_learning_rate"), (0, 100)),
    **dict.fromkeys(("discount", "gae_lambda"), (0, 1)),
    "averaging": (0, 0.9999),
}
MAX_ROLLOUT = 2_000_000  # steps held in memory at once

ConfigLike = str | os.PathLike[str] | Mapping[str, Mapping[str, Any]] | None


@dataclass(frozen=True)
class Config:
    """All that decides a run's result. `learner` holds the settings of its method."""

    env_id: str
    method: str
    seed: int
    environment: dict[str, Any]
    validation: dict[str, Any]
    learner: dict[str, Any]

    def setup(self, **changes: Any) -> Setup:
        return Setup(self.env_id, **self.environment | changes)

    def output_scales(self) -> list[float]:
        """For each output of a slot, how far a learner moves it, as a share of the first."""
        return [1.0, self.learner["urgency_share"]] if self.env_id == PORT_ID else [1.0]

    def learning_rate(self, steps: int) -> float:
        """It falls in a straight line over the run."""
        first, last = self.learner["learning_rate"], self.learner["final_learning_rate"]
        return float(first + (last - first) * min(steps / self.learner["steps"], 1))


def make_config(
    env_id: str, method: str, seed: int, steps: int | None, changes: ConfigLike, options: Mapping[str, Any]
) -> Config:
    env_id, method = checked_env_id(env_id), one_of("method", method, METHODS)
    if method != "es":
        if method == "maskable-ppo" and env_id != ROTATION_ID:
            raise InputError(f"maskable-ppo is for {ROTATION_ID}; use ppo for {env_id}")
        method = "maskable-ppo" if env_id == ROTATION_ID else "ppo"
    tables = tomllib.loads((resources.files(__package__) / "defaults.toml").read_text("utf-8"))
    for_env = {each: tables[method].pop(each, {}) for each in ENV_IDS}
    tables[method] |= for_env[env_id]
    if isinstance(changes, str | os.PathLike):
        _apply(tables, read_toml(changes), os.fspath(changes))
    elif changes is not None:
        _apply(tables, changes, "config")
    if steps is not None:
        tables[method]["steps"] = whole_number("steps", steps, *_WHOLE["steps"])
    given = {key: value for key, value in options.items() if value is not None}
    config = Config(
        env_id,
        method,
        whole_number("seed", seed, 0, 2**31 - 1),
        tables["environment"] | given,
        tables["validation"],
        tables[method],
    )
    _refuse_unworkable(config)
    return config


def _apply(tables: dict[str, dict[str, Any]], changes: Mapping[str, Any], place: str) -> None:
    for name, table in changes.items():
        with located(place):
            defaults = tables[one_of("table", name, tables)]
        with located(f"{place}: [{name}]"):
            if not isinstance(table, Mapping):
                raise InputError("it must be a table of settings")
            if name != "environment":
                refuse_unknown_options(table, defaults)
            for key, value in table.items():
                if name in METHODS:
                    value = (
                        whole_number(key, value, *_WHOLE[key])
                        if key in _WHOLE
                        else number(key, value, *_REAL[key])
                    )
                defaults[key] = value


def _refuse_unworkable(config: Config) -> None:
    if "instance" in config.environment:
        raise InputError(
            "training needs a scenario, so that it can validate on instances that it has not seen"
        )
    config.setup().new_planner()
    with located("[validation]"):
        number("days", config.validation["days"], 0.1, MAX_DAYS)
        seeds = checked_seeds(config.validation["seeds"])
        if seeds[-1] >= FIRST_DRAWN_SEED:
            raise InputError(f"seeds from {FIRST_DRAWN_SEED} on are kept for training")
    if not isinstance(config.validation["seeds"], str):
        config.validation["seeds"] = seeds
    if config.learner.get("n_envs", 1) * config.learner.get("n_steps", 1) > MAX_ROLLOUT:
        raise InputError(f"[{config.method}]: n_envs × n_steps may be at most {MAX_ROLLOUT:,}")


def recorded(settings: Any) -> Any:
    """Settings as they read back from JSON; a path or a `Scenario` is recorded as text."""
    return json.loads(json.dumps(settings, default=str))
