"""The policies that come with the package. docs/results.md has the commands that trained them."""

from pathlib import Path

from bargegym_agents.network.files import load_weights
from bargegym_agents.network.policy import NetworkPolicy


def learned() -> NetworkPolicy:
    return _load("learned")


def learned_slack() -> NetworkPolicy:
    return _load("learned-slack")


def learned_rotation() -> NetworkPolicy:
    return _load("learned-rotation")


def learned_ppo() -> NetworkPolicy:
    return _load("learned-ppo")


def _load(name: str) -> NetworkPolicy:
    return NetworkPolicy(load_weights(Path(__file__).with_name(f"{name}.json")))
