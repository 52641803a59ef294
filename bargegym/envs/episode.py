"""The tables that an environment keeps beside its port."""

from collections import namedtuple
from typing import Any

import numpy as np

from bargegym.compiling.tables import Table, Tables, record
from bargegym.envs.features import BARGE_FEATURES, CALL_FEATURES, PICK_FEATURES, Feature

PORT, SLACK, ROTATION = range(3)  # in the order of ENV_IDS
SLACK_RANGE = 240  # minutes for an action of ±1
URGENCY_RANGE = 0.5  # price a minute for an action of ±1


def _positions(name: str, features: tuple[Feature, ...], first: int) -> Any:
    positions = namedtuple(name, [feature.name for feature in features])  # type: ignore[misc]
    return positions(*range(first, first + len(features)))


# Where a kernel writes each raw feature in `Episode.raw`.
BARGE = _positions("BargeFeatures", BARGE_FEATURES, 0)
CALL = _positions("CallFeatures", CALL_FEATURES + PICK_FEATURES, len(BARGE_FEATURES))
FEATURES = BARGE_FEATURES + CALL_FEATURES + PICK_FEATURES
BARGE_WIDTH = len(BARGE_FEATURES)

SETTINGS = record("kind", "max_calls", "call_width", floats=("reward_scale", "sojourn_weight"))
SCALE = record("linear", floats=("scale",))
CHARGE = record(floats=("at_booking", "at_departure"))
PROGRESS = record("picked", "settled", "fell_back")
STOP = record(
    "slot",  # its row in the observation
    "arrival",
    "start",
    "departure",
    "lost",
    "room_before",
    "room_after",
    "free_delay",
    floats=("load", "load_ahead"),
)


class Episode(Tables):
    """The port keeps calls in the instance's order; `reference` maps the agent's slots to those."""

    settings = Table(SETTINGS, 0)
    scales = Table(SCALE)
    paired = Table(CHARGE)  # for each barge, what `profiles` was charged; zeros without the paired reward
    # From here on is what a snapshot copies.
    progress = Table(PROGRESS, 0)
    reference = Table(np.int64)
    stops = Table(STOP)  # the planned rotation's times, by the port's slot
    raw = Table(np.float64)
