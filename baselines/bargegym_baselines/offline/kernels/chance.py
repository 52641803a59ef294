"""Random numbers from a record's `random` field, so that a solve can pause and go on."""

import numpy as np

from bargegym.compiling.kernels import inline_kernel
from bargegym.compiling.tables import Record

MODULUS, _MULTIPLIER = 2**31 - 1, 48271  # the MINSTD generator


def first_random(seed: int) -> int:
    """A state for a seed. Seeds that are close give unrelated states."""
    return 1 + int(np.random.SeedSequence(seed).generate_state(1)[0]) % (MODULUS - 1)


@inline_kernel
def uniform(source: Record) -> float:
    """Between 0 and 1, both excluded."""
    source.random = source.random * _MULTIPLIER % MODULUS
    return source.random / MODULUS


@inline_kernel
def below(source: Record, count: int) -> int:
    return int(uniform(source) * count)
