"""The way in to the multi-agent environment, which needs the `multiagent` extra."""

from typing import TYPE_CHECKING, Any

from bargegym.errors import import_extra

if TYPE_CHECKING:
    from bargegym.envs.multiagent.aec import PortAecEnv


def aec_env(*, reward: str = "shared", **options: Any) -> "PortAecEnv":
    """A PettingZoo AEC environment: terminals choose their slack, and the barge operator the rotation.

    `reward` is "shared" or "own". Other keywords are those of the Gymnasium environments.
    """
    import_extra("pettingzoo", "multiagent")
    from bargegym.envs.multiagent.aec import PortAecEnv

    return PortAecEnv(reward=reward, **options)
