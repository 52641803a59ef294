"""Draws delays. The levels are assumptions, not measurements of a port."""

import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from bargegym.model.delays import Delays, as_planned
from bargegym.model.limits import MAX_DURATION, MAX_SAILING_FACTOR, MAX_TIME
from bargegym.model.traffic import Traffic

DIGITS = 3  # of a sailing factor, which keeps files short and a platform's last bits out of them


class Disturbance(NamedTuple):
    """Factors on sailing and handling are lognormal with mean 1, so they leave the load as it is."""

    sailing_sd: float
    handling_sd: float
    sea_late_share: float
    sea_delay: float  # the mean of an exponential distribution, in minutes

    def draw(self, rng: np.random.Generator, traffic: Traffic) -> Delays:
        """Every level scales the same random numbers, so levels can be compared seed by seed."""
        delays = as_planned(traffic)
        calls, stays = delays
        of_calls, of_stays = rng.spawn(2)
        sailing, handling = of_calls.standard_normal((len(calls), 2)).T
        factors = lognormal(sailing, self.sailing_sd).round(DIGITS)
        calls["sailing_factor"] = factors.clip(10**-DIGITS, MAX_SAILING_FACTOR)
        calls["handling"] = np.rint(calls["handling"] * lognormal(handling, self.handling_sd)).clip(
            1, MAX_DURATION
        )
        chance, size = of_stays.random((len(stays), 2)).T
        late_by = np.rint(-self.sea_delay * np.log1p(-size)) * (chance < self.sea_late_share)
        stays["arrival"] = np.minimum(stays["arrival"] + late_by, MAX_TIME)
        return delays

    def sailing_factor_above(self, least: float, chance: float) -> float:
        """The factor at a `chance` from 0 to 1, among those above `least`."""
        if self.sailing_sd == 0 or least <= 0:
            below = 0.0
        else:
            spread = _log_spread(self.sailing_sd)
            below = NormalDist().cdf(math.log(least) / spread + spread / 2)
        normal = NormalDist().inv_cdf(min(max(below + chance * (1 - below), 1e-12), 1 - 1e-12))
        return min(round(float(lognormal(normal, self.sailing_sd)), DIGITS), MAX_SAILING_FACTOR)


LEVELS = {
    "none": Disturbance(0, 0, 0, 360),
    "light": Disturbance(0.10, 0.15, 0.2, 360),
    "heavy": Disturbance(0.25, 0.30, 0.6, 1440),
}


def lognormal(normal: Any, sd: float) -> Any:
    spread = _log_spread(sd)
    return np.exp(spread * normal - spread**2 / 2)


def _log_spread(sd: float) -> float:
    return math.sqrt(math.log1p(sd**2))
