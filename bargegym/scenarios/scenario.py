"""A scenario: a recipe together with the generator that draws its instances."""

from dataclasses import dataclass
from functools import cached_property

from bargegym.errors import whole_number
from bargegym.model.instance import Instance
from bargegym.model.limits import MAX_SEED
from bargegym.scenarios.generator import Generator
from bargegym.scenarios.recipe import Demand, Recipe

__all__ = ["Demand", "Scenario"]  # users' pickles name both as members of this module


@dataclass(frozen=True, eq=False)
class Scenario(Recipe):
    """A recipe for instances. `demand` maps terminal names to their work; docs/model.md has the options."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._generator  # noqa: B018  (demand that cannot be met is refused now, not at the first reset)

    @property
    def max_calls(self) -> int:
        """The most calls that one of its barges can have."""
        return len(self._generator.lengths) - 1

    def generate(self, seed: int = 0) -> Instance:
        """The instance for a seed. All randomness is spent here."""
        return self._generator.generate(whole_number("seed", seed, 0, MAX_SEED))

    @cached_property
    def _generator(self) -> Generator:
        return Generator(self)
