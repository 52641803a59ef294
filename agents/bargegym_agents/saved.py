"""From a saved model's path to a policy."""

from pathlib import Path

from bargegym.errors import InputError
from bargegym.evaluation.model_policy import ModelPolicy
from bargegym.evaluation.policy import Policy
from bargegym.files.atomic import PathLike
from bargegym_agents.network.files import WEIGHTS_FILE, load_weights
from bargegym_agents.network.policy import NetworkPolicy


def load_policy(path: PathLike, *, allow_pickle: bool = False) -> Policy:
    """The policy in a run's folder, a weights file, or a zip that Stable-Baselines3 saved.

    Only a zip's weights are read. One with a custom network needs `allow_pickle`, which runs code from it.
    """
    path = Path(path)
    if not isinstance(allow_pickle, bool):
        raise InputError(f"allow_pickle must be true or false, not {allow_pickle!r}")
    if path.suffix.lower() == ".zip":
        from bargegym_agents.sb3.archives import load_archive  # torch is slow to import, and optional

        return ModelPolicy(load_archive(path, allow_pickle))
    return NetworkPolicy(load_weights(path / WEIGHTS_FILE if path.is_dir() else path))
