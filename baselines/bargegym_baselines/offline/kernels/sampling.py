"""Regret-based biased random sampling in the parallel generation scheme (§8.2)."""

import math

import numpy as np

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.compiling.tables import Table, Tables, record
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.cost import cost_of
from bargegym.simulation.port import NEVER, NONE, Port
from bargegym.simulation.terminal.clock import end_time, open_minute, worked
from bargegym_baselines.offline.kernels.chance import uniform
from bargegym_baselines.offline.kernels.legs import leg_into
from bargegym_baselines.offline.kernels.timing import fit

RULES = ("slack", "latest-finish", "first-come", "shortest", "modified-due", "work-left")
SLACK, LATEST_FINISH, FIRST_COME, SHORTEST, MODIFIED_DUE, WORK_LEFT = range(len(RULES))

SETTINGS = record("random", "rule", "best_late", floats=("best_cost",))
# `ready` is on the working clock, and so is `start`: the first that the quays allow, or NEVER once planned.
ACTIVITY = record("ready", "start", "quay", "position")
PROJECT = record("place", "time", "calls_left", "work_left")
RESOURCE = record("count", "clock", "time")  # a terminal's open calls, and the first start among them
PROCESSOR = record("free", "berth")
CANDIDATE = record("call", floats=("weight",))
PLACEMENT = record("quay", "start")


class Sampler(Tables):
    """In the terms of project scheduling: barges are projects, calls activities and terminals resources."""

    settings = Table(SETTINGS, 0)
    activities = Table(ACTIVITY)
    projects = Table(PROJECT)
    resources = Table(RESOURCE)
    processors = Table(PROCESSOR)
    waiting = Table(np.int64)  # the open calls of the barges in port, terminal by terminal
    candidates = Table(CANDIDATE)
    placements = Table(PLACEMENT)
    best = Table(PLACEMENT)


@entry
def sample(port: Port, sampler: Sampler, alpha: int, schedules: int) -> int:
    """Draw some schedules and keep the best. Returns how many: it stops at one in which nothing is late."""
    for drawn in range(schedules):
        if _generate(port, sampler, alpha):
            for index in range(len(port.calls)):
                sampler.best[index] = sampler.placements[index]
            if sampler.settings.best_cost == 0 and sampler.settings.best_late == 0:
                return drawn + 1
    return schedules


@kernel
def _generate(port: Port, sampler: Sampler, alpha: int) -> bool:
    """Build one schedule in order of time. Returns False as soon as it cannot beat the best."""
    settings = sampler.settings
    for terminal in range(len(port.terminals)):
        resource = sampler.resources[terminal]
        resource.count, resource.clock, resource.time = 0, NEVER, NEVER
    for quay in range(len(port.quays)):
        sampler.processors[quay].free, sampler.processors[quay].berth = 0, port.quays[quay].berth
    arrived = planned = activity_tardiness = project_tardiness = late = 0
    cost = 0.0
    while planned < len(port.calls):
        now = NEVER
        for terminal in range(len(port.terminals)):
            now = min(now, sampler.resources[terminal].time)
        if arrived < len(port.barges) and port.barges[arrived].arrival <= now:
            _admit(port, sampler, arrived)
            arrived += 1
            continue
        index = _draw(port, sampler, now, alpha)
        _place(port, sampler, index)
        planned += 1
        call = port.calls[index]
        project = sampler.projects[call.barge]
        activity_tardiness += max(project.time - call.closing, 0)
        if project.calls_left == 0:
            leave = project.time + port.sailing[call.terminal, port.rules.entrance]
            project_tardiness += max(leave - port.barges[call.barge].due, 0)
            late += leave > port.barges[call.barge].due
        cost = cost_of(port.rules.gamma, project_tardiness, activity_tardiness)
        if cost > settings.best_cost or (cost == settings.best_cost and late >= settings.best_late):
            return False
    settings.best_cost, settings.best_late = cost, late
    return True


@inline_kernel
def _admit(port: Port, sampler: Sampler, index: int) -> None:
    barge, project = port.barges[index], sampler.projects[index]
    project.place, project.time = port.rules.entrance, barge.arrival
    project.calls_left, project.work_left = barge.call_count, 0
    for call in range(barge.first_call, barge.first_call + barge.call_count):
        terminal = port.calls[call].terminal
        activity, resource = sampler.activities[call], sampler.resources[terminal]
        activity.position, activity.start = port.terminals[terminal].first_booking + resource.count, NEVER
        sampler.waiting[activity.position] = call
        resource.count += 1
        project.work_left += port.calls[call].handling
        _set_sail(port, sampler, call)


@inline_kernel
def _draw(port: Port, sampler: Sampler, now: int, alpha: int) -> int:
    """One of the calls that can start now, with a chance in proportion to (regret + 1) ** alpha."""
    candidates, count = sampler.candidates, 0
    for terminal in range(len(port.terminals)):
        resource, first = sampler.resources[terminal], port.terminals[terminal].first_booking
        if resource.time == now:
            for position in range(first, first + resource.count):
                if sampler.activities[sampler.waiting[position]].start == resource.clock:
                    candidates[count].call = sampler.waiting[position]
                    count += 1
    if count == 1:
        return candidates[0].call
    best, worst, total = math.inf, -math.inf, 0.0
    for position in range(count):
        value = candidates[position].weight = _priority(port, sampler, candidates[position].call, now)
        best, worst = min(best, value), max(worst, value)
    for position in range(count):
        total += ((worst - candidates[position].weight + 1) / (worst - best + 1)) ** alpha
        candidates[position].weight = total
    drawn, position = uniform(sampler.settings) * total, 0
    while candidates[position].weight < drawn:
        position += 1
    return candidates[position].call


@inline_kernel
def _priority(port: Port, sampler: Sampler, index: int, now: int) -> float:
    """Lower goes first."""
    call, rule = port.calls[index], sampler.settings.rule
    barge, project = port.barges[call.barge], sampler.projects[call.barge]
    due = barge.due - port.sailing[call.terminal, port.rules.entrance]
    if rule == FIRST_COME:
        return barge.arrival
    if rule == SHORTEST:
        return call.handling
    if rule == WORK_LEFT:
        return project.work_left
    if port.rules.gamma == 0 and call.closing != NO_CLOSING:
        due = NEVER
    if rule == LATEST_FINISH:
        return min(due, call.closing)
    if rule == SLACK:
        return min(due - project.work_left, call.closing - call.handling)
    return min(max(due, now + project.work_left), max(call.closing, now + call.handling))


@inline_kernel
def _place(port: Port, sampler: Sampler, index: int) -> None:
    call, activity = port.calls[index], sampler.activities[index]
    terminal, resource = port.terminals[call.terminal], sampler.resources[call.terminal]
    project, processor = sampler.projects[call.barge], sampler.processors[activity.quay]
    sampler.placements[index].quay = activity.quay
    sampler.placements[index].start = open_minute(port, terminal, activity.start)
    _, processor.berth = fit(port, activity.quay, processor.berth, activity.start, call.handling)
    processor.free = activity.start + call.handling
    project.place, project.time = call.terminal, end_time(port, terminal, processor.free)
    project.calls_left -= 1
    project.work_left -= call.handling

    resource.count -= 1
    moved = sampler.waiting[activity.position] = sampler.waiting[terminal.first_booking + resource.count]
    sampler.activities[moved].position = activity.position
    activity.start = NEVER
    for position in range(terminal.first_booking, terminal.first_booking + resource.count):
        other = sampler.activities[sampler.waiting[position]]
        if other.quay == activity.quay and other.start < processor.free:
            _find_start(port, sampler, sampler.waiting[position])
    _find_first(port, sampler, call.terminal)
    barge = port.barges[call.barge]
    for other_call in range(barge.first_call, barge.first_call + barge.call_count):
        if sampler.activities[other_call].start != NEVER:
            _set_sail(port, sampler, other_call)


@kernel
def _set_sail(port: Port, sampler: Sampler, index: int) -> None:
    """Update an open call for where its barge is."""
    call, activity = port.calls[index], sampler.activities[index]
    project, clock = sampler.projects[call.barge], sampler.resources[call.terminal].clock
    arrival = project.time + leg_into(port, project.place, index)
    activity.ready = worked(port, port.terminals[call.terminal], arrival)
    was_first = activity.start == clock
    _find_start(port, sampler, index)
    if was_first or activity.start < clock:
        _find_first(port, sampler, call.terminal)


@kernel
def _find_start(port: Port, sampler: Sampler, index: int) -> None:
    call, activity = port.calls[index], sampler.activities[index]
    terminal = port.terminals[call.terminal]
    activity.start, activity.quay, least_room = NEVER, NONE, NEVER
    for quay in range(terminal.first_quay, terminal.first_quay + terminal.quay_count):
        processor = sampler.processors[quay]
        if processor.free <= activity.start:
            start, berth = fit(
                port, quay, processor.berth, max(processor.free, activity.ready), call.handling
            )
            room = port.berths[berth].start  # among equals, use the quay that a sea vessel takes first
            if start < activity.start or (start == activity.start and room < least_room):
                activity.start, activity.quay, least_room = start, quay, room


@kernel
def _find_first(port: Port, sampler: Sampler, index: int) -> None:
    terminal, resource = port.terminals[index], sampler.resources[index]
    clock = NEVER
    for position in range(terminal.first_booking, terminal.first_booking + resource.count):
        clock = min(clock, sampler.activities[sampler.waiting[position]].start)
    resource.clock, resource.time = clock, NEVER if clock == NEVER else open_minute(port, terminal, clock)
