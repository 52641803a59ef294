"""The way in to the multi-agent environments, which need the `multiagent` extra."""

from typing import TYPE_CHECKING, Any

from bargegym.errors import import_extra

if TYPE_CHECKING:
    from bargegym.envs.multiagent.aec import PortAecEnv
    from bargegym.envs.multiagent.parallel import TerminalsEnv


def aec_env(*, reward: str = "shared", **options: Any) -> "PortAecEnv":
    """A PettingZoo AEC environment: terminals choose their slack, and the barge operator the rotation.

    `reward` is "shared" or "own". Other keywords are those of the Gymnasium environments.
    """
    import_extra("pettingzoo", "multiagent")
    from bargegym.envs.multiagent.aec import PortAecEnv

    return PortAecEnv(reward=reward, **options)


def parallel_env(*, reward: str = "shared", levels: int | None = None, **options: Any) -> "TerminalsEnv":
    """The terminals alone, which choose their slack at once for each barge. Barges follow their planner.

    Args:
        reward: "shared" for the barges' cost, or "own" for the delay at each terminal.
        levels: An odd number of evenly spaced amounts of slack, for a `Discrete` action in place of a `Box`.
        **options: Those of the Gymnasium environments.

    Returns:
        A PettingZoo parallel environment whose agents all have the same spaces.

    Raises:
        InputError: If an option is wrong.
        MissingExtraError: Without the `multiagent` extra.
    """
    import_extra("pettingzoo", "multiagent")
    from bargegym.envs.multiagent.parallel import TerminalsEnv

    return TerminalsEnv(reward=reward, levels=levels, **options)
