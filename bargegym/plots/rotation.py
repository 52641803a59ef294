"""One barge's rotation as a timeline."""

from collections import defaultdict

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from bargegym.errors import InputError, one_of
from bargegym.model.hours import DAY
from bargegym.model.instance import Instance
from bargegym.model.schedule import Schedule, Visit
from bargegym.model.time_names import duration, moment
from bargegym.model.vessels import Barge
from bargegym.plots import marks
from bargegym.plots.choices import checked_schedule, refuse_long_period
from bargegym.plots.style import literal, new_figure
from bargegym.plots.time_axis import set_time_axis

HALF_BAR = 0.24
_BARS = {"waiting": marks.WAITING, "handling": marks.HANDLING, "paused": marks.PAUSED, "closed": marks.CLOSED}


def plot_rotation(schedule: Schedule, *, barge: str | None = None) -> Figure:
    """A barge's sailing, waiting and handling, against its due time and its calls' closing times.

    The default is the counted barge with the highest cost. The x axis is in minutes.
    """
    instance = checked_schedule(schedule).instance
    if barge is None:
        barge = instance.barge_names[np.where(instance.counted, schedule.outcomes()["cost"], -1).argmax()]
    vessel = instance.barges[instance.barge_names.index(one_of("barge", barge, instance.barge_names))]
    visits = [visit for visit in schedule.visits() if visit.kind == "barge" and visit.vessel == barge]
    if len(visits) < len(vessel.calls):
        raise InputError(f"barge {barge!r} has started only {len(visits)} of its {len(vessel.calls)} calls")
    places = {terminal.name: index + 1 for index, terminal in enumerate(instance.terminals)}
    departure = visits[-1].end + int(instance.sailing[places[visits[-1].terminal], 0])
    start, end = _period(vessel, visits, departure)

    figure, axes = new_figure(size=(8, 1.75 + 0.3 * (len(visits) + 2)))
    keys = _draw_sailing(axes, vessel, visits, departure)
    keys += _draw_bars(axes, instance, visits, start, end)
    keys += _draw_appointments(axes, visits)
    keys += _draw_deadlines(axes, vessel, visits, (start, end), instance)
    names = ["entrance", *(literal(visit.terminal, 24) for visit in visits), "exit"]
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    set_time_axis(axes, start, end, instance.start_date)
    marks.add_title(figure, _summary(vessel, visits, departure))
    marks.add_legend(figure, keys, columns=len(keys) if len(keys) <= 5 else (len(keys) + 1) // 2)
    return figure


def _period(barge: Barge, visits: list[Visit], departure: int) -> tuple[int, int]:
    """The stay and the deadlines near it. A far one would squeeze the stay into a corner."""
    reach = max(departure - barge.arrival, DAY // 4)
    times = [barge.due, *(call.closing for call in barge.calls), *(v.latest_departure for v in visits)]
    near = [time for time in times if time is not None and barge.arrival - reach <= time <= departure + reach]
    start, end = min([barge.arrival, *near]), max([departure, *near])
    refuse_long_period(start, end)
    margin = (end - start) // 40 + 1
    return start - margin, end + margin


def _draw_sailing(axes: Axes, barge: Barge, visits: list[Visit], departure: int) -> list[Artist]:
    leaves = [barge.arrival, *(visit.end for visit in visits)]
    arrives = [*(visit.arrival for visit in visits), departure]
    legs = [
        [(leaves[row], row + HALF_BAR * (row > 0)), (arrives[row], row + 1 - HALF_BAR * (row < len(visits)))]
        for row in range(len(leaves))
    ]
    axes.add_collection(LineCollection(legs, label="sailing", zorder=3, **marks.SAILING))
    axes.plot([barge.arrival, departure], [0, len(legs)], "o", markersize=4, color=marks.SAILING["color"])
    return [marks.key("sailing", marks.SAILING)]


def _draw_bars(axes: Axes, instance: Instance, visits: list[Visit], start: int, end: int) -> list[Artist]:
    calendars = {terminal.name: terminal.calendar for terminal in instance.terminals}
    bars: dict[str, list[marks.Box]] = defaultdict(list)
    for row, visit in enumerate(visits, 1):
        calendar, edges = calendars[visit.terminal], (row - HALF_BAR, row + HALF_BAR)
        working, paused = marks.split_at_closures(calendar, visit.start, visit.end)
        bars["waiting"] += [(visit.arrival, visit.start, *edges)] * (visit.start > visit.arrival)
        bars["handling"] += [(*period, *edges) for period in working]
        bars["paused"] += [(*period, *edges) for period in paused]
        closures = calendar.closed_periods(max(start, 0), end)
        bars["closed"] += [(*period, row - 0.5, row + 0.5) for period in closures]
    for label, look in _BARS.items():
        axes.add_collection(
            marks.boxes(bars[label], look, label=label, zorder=0.2 if label == "closed" else 2)
        )
    return [marks.key(label, look) for label, look in _BARS.items() if bars[label]]


def _draw_appointments(axes: Axes, visits: list[Visit]) -> list[Artist]:
    keys = []
    for row, visit in enumerate(visits, 1):
        if visit.latest_arrival is not None and visit.latest_departure is not None:
            axes.plot([visit.latest_arrival, visit.latest_departure], [row + 0.38] * 2, **marks.APPOINTMENT)
            keys = [marks.key("appointment", marks.APPOINTMENT)]
    return keys


def _draw_deadlines(
    axes: Axes, barge: Barge, visits: list[Visit], period: tuple[int, int], instance: Instance
) -> list[Artist]:
    start, end = period
    closings = {call.terminal: call.closing for call in barge.calls}
    points = defaultdict(list)
    for row, visit in enumerate(visits, 1):
        if (closing := closings[visit.terminal]) is not None:
            label = "closing time, missed" if visit.end > closing else "closing time, met"
            points[label].append((min(max(closing, start), end), row))
            if not start <= closing <= end:
                _note_beyond(axes, moment(closing, instance.start_date), closing > end, row)
    keys: list[Artist] = []
    for label, look in {
        "closing time, met": marks.CLOSING_MET,
        "closing time, missed": marks.CLOSING_MISSED,
    }.items():
        if points[label]:
            keys += axes.plot(*zip(*points[label], strict=True), label=label, zorder=4, clip_on=False, **look)
    if barge.due > end:
        _note_beyond(axes, f"due {moment(barge.due, instance.start_date)}", True, 0)
        return keys
    return [*keys, axes.axvline(barge.due, label="due", **marks.DUE)]


def _note_beyond(axes: Axes, note: str, later: bool, row: int) -> None:
    axes.annotate(
        f"{note} →" if later else f"← {note}",
        (int(later), row),
        xycoords=axes.get_yaxis_transform(),
        xytext=(-7 if later else 7, 0),
        textcoords="offset points",
        ha="right" if later else "left",
        va="center",
        fontsize=7,
        bbox={"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.8},
    )


def _summary(barge: Barge, visits: list[Visit], departure: int) -> str:
    lateness = departure - barge.due
    leaves = f"{duration(abs(lateness))} {'late' if lateness > 0 else 'early'}" if lateness else "on time"
    waits = duration(sum(visit.start - visit.arrival for visit in visits))
    stay = duration(departure - barge.arrival)
    return f"{literal(barge.name, 28)}: in port {stay}, waits {waits}, leaves {leaves}"
