"""Lists of seeds, written as "0-9" or "1,4,10-12"."""

import itertools
import re
from collections.abc import Iterable

from bargegym.errors import InputError, whole_number
from bargegym.model.limits import MAX_SEED

MAX_SEEDS = 100_000


def checked_seeds(seeds: str | Iterable[int]) -> list[int]:
    """The seeds in order, each once."""
    if isinstance(seeds, str):
        seeds = itertools.chain.from_iterable(_seed_range(part, seeds) for part in seeds.split(","))
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds must be a list, such as [{seeds}] or range({seeds}), or text such as '0-9'")
    listed = [whole_number("a seed", seed, 0, MAX_SEED) for seed in itertools.islice(seeds, MAX_SEEDS + 1)]
    if not 1 <= len(listed) <= MAX_SEEDS:
        raise InputError(f"give from 1 to {MAX_SEEDS:,} seeds")
    return sorted(set(listed))


def _seed_range(part: str, whole: str) -> range:
    match = re.fullmatch(r"\s*(\d{1,20})\s*(?:-\s*(\d{1,20})\s*)?", part)
    if match is None or int(match[2] or match[1]) < int(match[1]):
        raise InputError(f'seeds must look like "3", "0-9" or "1,4,10-12", not {whole!r}')
    return range(int(match[1]), int(match[2] or match[1]) + 1)
