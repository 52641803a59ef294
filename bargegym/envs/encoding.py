"""Scales raw features into an observation."""

import math

import numpy as np
from numpy.typing import NDArray

from bargegym.compiling.kernels import inline_kernel
from bargegym.envs.episode import Episode


@inline_kernel
def clear(observation: NDArray[np.float32], mask: NDArray[np.bool_]) -> None:
    for position in range(len(observation)):
        observation[position] = 0
    for position in range(len(mask)):
        mask[position] = False


@inline_kernel
def encode_head(episode: Episode, observation: NDArray[np.float32]) -> None:
    _encode(episode, 0, episode.settings.head_width, observation, 0)


@inline_kernel
def encode_row(episode: Episode, observation: NDArray[np.float32], slot: int) -> None:
    first, width = episode.settings.head_width, episode.settings.row_width
    _encode(episode, first, width, observation, first + slot * width)


@inline_kernel
def wave(time: int, period: int) -> tuple[float, float]:
    angle = 2 * math.pi * (time % period) / period
    return math.sin(angle), math.cos(angle)


@inline_kernel
def _encode(episode: Episode, first: int, count: int, observation: NDArray[np.float32], target: int) -> None:
    for offset in range(count):
        column = episode.columns[first + offset]
        value = episode.raw[column.source]
        size = max(abs(value), column.scale) if column.linear else abs(value) + column.scale
        observation[target + offset] = value / size
