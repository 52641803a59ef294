"""A rotation planner's settings and working memory."""

import functools

import numpy as np

from bargegym.compiling.tables import Table, Tables, record
from bargegym.errors import InputError, one_of, whole_number

# Where the calls lie in a few regions, and where they do not, so that sailing is only roughly estimated.
# The exact planner starts from the rotation of such a beam.
DEFAULT_WIDTHS = {"fast": (14, 48), "paper": (100, 100), "exact": (12, 12)}
FAST, PAPER, EXACT = range(3)
MAX_WIDTH = 10_000
MAX_EXACT_CALLS = 20
PAPER_EXACT_CALLS = 7
LANDMARKS = 4
MEMO_WAYS = 4

SETTINGS = record("kind", "narrow", "wide", "width", "bucket_mask", "stamp", "landmark_count")
# A partial rotation. `cost` is its activity tardiness and urgency so far.
LABEL = record("open", "last", "time", "parent", "burden_left", floats=("cost", "urgency_left", "key"))
BUCKET = record("stamp", "state", "candidate")
MEMO = record("stamp", "open", "region", "time", floats=("cost",))
STOP = record(
    "hop",  # the shortest way in from anywhere
    "work",  # hop, handling and slack: what the call adds to any rotation
    "burden",  # work, and a share of its usual wait
    "landmark",
    "distance",
)
LANDMARK = record("slot", "members")


class Planner(Tables):
    """Sets of slots are bit masks."""

    settings = Table(SETTINGS, 0)
    stops = Table(STOP)
    landmarks = Table(LANDMARK)
    detours = Table(np.int64, 2)  # [set of landmarks, landmark]: sailing left, beyond the hops
    closing_slots = Table(np.int64)
    labels = Table(LABEL)  # the beam of every stage
    candidates = Table(LABEL)
    buckets = Table(BUCKET)
    ranking = Table(np.int64)
    shortest = Table(np.int64, 2)
    path = Table(LABEL)
    memo = Table(MEMO)


def make_planner(name: str, width: int | None, max_calls: int) -> Planner:
    """A planner for requests of up to `max_calls` calls."""
    kind = list(DEFAULT_WIDTHS).index(one_of("planner", name, DEFAULT_WIDTHS))
    narrow, wide = DEFAULT_WIDTHS[name] if width is None else [whole_number("width", width, 1, MAX_WIDTH)] * 2
    if kind == EXACT and max_calls > MAX_EXACT_CALLS:
        raise InputError(
            f"planner=exact takes up to {MAX_EXACT_CALLS} calls a barge, not {max_calls}; use planner=fast"
        )
    exact_calls = {FAST: 0, PAPER: PAPER_EXACT_CALLS, EXACT: max_calls}[kind]
    planner = Planner(
        stops=max_calls,
        landmarks=LANDMARKS,
        detours=(1 << LANDMARKS, LANDMARKS),
        closing_slots=max_calls,
        labels=wide * max_calls + 1,
        candidates=wide * max_calls,
        buckets=2 << (wide * max_calls).bit_length(),
        ranking=wide,
        shortest=(max_calls + 1, max_calls + 1),
        path=max_calls + 1,
        memo=MEMO_WAYS << min(exact_calls + 2, 20),
    )
    planner.settings.kind, planner.settings.narrow, planner.settings.wide = kind, narrow, wide
    return planner


@functools.lru_cache(maxsize=64, typed=True)
def shared_planner(name: str, width: int | None, max_calls: int, thread: int) -> Planner:
    """A planner that one thread reuses from request to request."""
    return make_planner(name, width, max_calls)
