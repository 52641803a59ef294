"""The settings and working memory of the large neighbourhood search."""

import numpy as np

from bargegym.compiling.tables import Table, Tables, record

MAX_REMOVED = 4
WIDTH = 5  # of the beam

SETTINGS = record(
    "random",
    "barge",  # where the sweep is
    "enough_late",  # the search ends when it has this few late barges, and `enough_cost`
    "handling",  # the mean, which is the unit of the search's times
    "push",  # how many minutes more than is free a call may delay others
    floats=(
        "enough_cost",
        "minute_cost",  # what a minute of tardiness typically costs
        "price",  # how many minutes a call would rather wait than push one
        "haste",  # what a minute in port counts for, even before the due time
        "wait_share",  # how much of its usual wait an open call is expected to take
    ),
)
STOP = record("work", "landmark")  # as in the simulator's planner
SLOT = record("call", "gap_count", "burden")
LABEL = record("open", "last", "place", "time", "parent", "burden_left", floats=("cost", "key"))
REMOVAL = record(
    "barge",
    "call",  # the one that it was chosen for
    "previous",  # the last call that it keeps, or NONE
    "horizon",  # how far ahead its gaps are listed
    floats=("least_rise",),  # what putting it back must cost
)


class Search(Tables):
    settings = Table(SETTINGS, 0)
    bounds = Table(np.float64)  # by barge
    stops = Table(STOP)  # by call
    detours = Table(np.int32, 2)  # by barge: the planner's table of that name, flattened
    removals = Table(REMOVAL)  # with a spare row for swapping
    slots = Table(SLOT)  # the open calls of the barge being planned
    members = Table(np.int64)  # by landmark: its slots
    watched = Table(np.int64)  # the slots with a closing time, and the one that is hardest to get into
    labels = Table(LABEL)
    rotation = Table(np.int64)
