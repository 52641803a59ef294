"""Exploration noise that lasts: each environment keeps a random habit for a number of steps."""

import torch
from torch import Tensor, nn

from bargegym.errors import whole_number
from bargegym_agents.limits import MAX_NOISE_PERIOD
from bargegym_agents.sb3.slot_network import SlotNetwork


class LastingNoise:
    def __init__(self, period: int):
        self.period = whole_number("noise_period", period, 1, MAX_NOISE_PERIOD)
        self.forget()

    def forget(self) -> None:
        self._habits, self._age = torch.zeros(0), 0

    def draw(self, network: SlotNetwork, observations: Tensor) -> Tensor:
        """A linear function of each slot's inputs that is standard normal, like fresh noise."""
        inputs = network.per_slot(observations, network.whitening)
        if len(self._habits) != len(observations) or self._age == self.period:
            shape = len(observations), len(network.output), inputs.shape[-1]
            self._habits, self._age = torch.randn(shape, device=observations.device), 0
        self._age += 1
        return (self._habits @ nn.functional.normalize(inputs, dim=-1).mT).flatten(1)
