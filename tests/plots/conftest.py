import datetime

import pytest

from bargegym import Barge, Call, Instance, Schedule, SeaVessel, Terminal, Visit


@pytest.fixture
def schedule():
    """Barge `$x$` is paused overnight at `_day`, misses a closing time, and is late."""
    terminals = [Terminal("_day", open="06:00-18:00"), Terminal("=1+1", 2)]
    barges = [
        Barge("$x$", 900, 2000, [Call("_day", 180, closing=1500), Call("=1+1", 200, closing=2400)]),
        Barge("_b", 950, 50_000, [Call("=1+1", 300, closing=40_000)]),
    ]
    instance = Instance(
        terminals,
        [[0, 60, 50], [70, 0, 30], [45, 35, 0]],
        barges,
        [SeaVessel("=1+1", 1400, 600, 2, "$sea$")],
        name=r"$\frac$",
        start_date=datetime.date(2026, 3, 2),
    )
    visits = [
        Visit("barge", "$x$", "_day", 0, 960, 1000, 1900, 970, 1910),
        Visit("barge", "$x$", "=1+1", 1, 1930, 2000, 2200, 1940, 2260),
        Visit("barge", "_b", "=1+1", 0, 1000, 1000, 1300),
    ]
    return Schedule.from_visits(instance, visits)
