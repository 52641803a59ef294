"""A schedule under change: the order of calls on each quay and in each rotation.

Each call starts as early as the orders allow, and knows how much later it could start before any barge pays
for it. The static data, and the terminals' working clocks, are those of an empty `Port`.
"""

import numpy as np

from bargegym.compiling.tables import Table, Tables, record

UNFINISHED = -2  # as a `next`: the rest of the rotation is about to be planned
MAX_GAPS = 64  # listed for one call

NODE = record(
    "quay",  # its row in the port's quays, or NONE while the call is not planned
    "before",  # on its quay
    "after",
    "previous",  # in its rotation
    "next",
    "berth",  # the first sea vessel that follows it on its quay
    "start",  # working clock
    "finish",  # working clock
    "end",
    "latest_start",  # working clock: the last that costs nothing
    "latest_arrival",
    "cliff_start",  # working clock: past it, some call is pushed over a closure or a sea vessel
    "cliff_arrival",
    "activity_tardiness",
    "project_tardiness",  # on the last call of a rotation
)
MARK = record("saved", "queued", "changed")
TOTAL = record("activity_tardiness", "project_tardiness", "late_barges")
STATE = record(
    "grace",  # how long after its due time a barge may leave for free
    "saved_count",
    "changed_count",
    "queue_head",
    "queue_tail",
    "since",  # latest starts are up to date for the calls that end from then on
    "until",  # calls that end after this are not moved to an earlier start yet
)
# Where a call could go. It can start from `first` on, for free until `last` and at a price until `limit`.
GAP = record("first", "last", "limit", "before", "berth")


class Timetable(Tables):
    """`nodes` has a row for each call, then a head and a tail for each quay."""

    state = Table(STATE, 0)
    nodes = Table(NODE)
    totals = Table(TOTAL)  # rows NOW, KEPT and BEST
    marks = Table(MARK)
    cursors = Table(np.int64)  # by quay: the node that was looked at last
    queue = Table(np.int64)  # a ring of the calls whose times must be worked out again
    saved = Table(np.int64)  # the nodes that the change under way has touched
    originals = Table(NODE)  # and what they were
    heaps = Table(record("key", "call"), 2)  # rows UNSETTLED and DEFERRED
    heap_sizes = Table(np.int64)
    best = Table(NODE)
    changed = Table(np.int64)  # the nodes in which `best` is behind
    gaps = Table(GAP, 2)  # by place of a call in its barge's list


NOW, KEPT, BEST = range(3)
UNSETTLED, DEFERRED = range(2)  # the calls whose latest start may be stale, and those that could start sooner
