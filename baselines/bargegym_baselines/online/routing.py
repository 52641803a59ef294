"""How a barge orders its calls at each level of information, compiled for one request or a whole episode."""

from bargegym.compiling.kernels import entry, inline_kernel, kernel
from bargegym.model.traffic import NO_CLOSING
from bargegym.simulation.advancing import TURNS, next_request, wind_down
from bargegym.simulation.barge.planner import Planner
from bargegym.simulation.barge.planning import plan_rotation
from bargegym.simulation.exchange import book_rotation, set_buffers
from bargegym.simulation.port import NEVER, Port
from bargegym.simulation.prices import price_calls
from bargegym.simulation.terminal.profiles import assume_window, departure, forget_profile

RANDOM, NO_INFORMATION, YES_NO, PROFILES = range(4)
MAX_QUESTIONS = 60  # the answers about one call are the bits of a word
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271  # the MINSTD generator


@entry
def play(
    port: Port, planner: Planner, level: int, setting: int, urgency: float, buffer: int, whole_episode: bool
) -> bool:
    """Route just the open request, or a few more barges of an episode; says whether any of it is left.

    `setting` is the seed of RANDOM, or the questions of YES_NO. One entry does both, to compile once.
    """
    for _ in range(TURNS):
        if whole_episode and wind_down(port):
            continue
        if whole_episode and not next_request(port):
            return False
        price_calls(port, urgency)
        if whole_episode:
            set_buffers(port, buffer)
        _route(port, planner, level, setting)
        if not whole_episode:
            return False
        book_rotation(port)
    return True


@kernel
def _route(port: Port, planner: Planner, level: int, setting: int) -> None:
    count = port.request.call_count
    if level == RANDOM:
        _shuffle(port, setting)
        return
    for index in range(count):
        if level == NO_INFORMATION:
            port.slots[index].closing = NO_CLOSING
            _believe(port, index, 0, 0, 0)
        elif level == YES_NO:
            _ask(port, index, setting)
    plan_rotation(port, planner, port.request.fixed)
    for index in range(count):
        port.slots[index].closing = port.calls[port.slots[index].call].closing


@inline_kernel
def _ask(port: Port, index: int, questions: int) -> None:
    """Cut the barge's time window into equal periods, and ask about the middle of each."""
    request, slot = port.request, port.slots[index]
    period = max((request.due - request.time) // questions, 1)
    answers = 0
    for question in range(questions):
        arrival = request.time + question * period + period // 2
        is_convenient = departure(port, index, arrival) == arrival + slot.handling + slot.slack
        answers |= is_convenient << question
    _believe(port, index, answers, questions, period)


@kernel
def _believe(port: Port, index: int, answers: int, questions: int, period: int) -> None:
    """Replace a profile: the terminal is free in each period that got a yes, and after the last period."""
    now = port.request.time
    forget_profile(port, index)
    for question in range(questions):
        if answers >> question & 1:
            assume_window(port, index, now + question * period, now + (question + 1) * period - 1)
    assume_window(port, index, now + questions * period, NEVER)


@inline_kernel
def _shuffle(port: Port, seed: int) -> None:
    request = port.request
    first = port.rotation[0]
    state = 1 + (seed + 7919 * request.time + 104729 * request.barge) % (_MODULUS - 1)
    for index in range(request.call_count):
        for _ in range(3):  # neighbouring states need a few rounds to part
            state = state * _MULTIPLIER % _MODULUS
        other = state * (index + 1) // _MODULUS
        port.rotation[index] = port.rotation[other]
        port.rotation[other] = index
    for position in range(request.call_count if request.fixed else 0):
        if port.rotation[position] == first:
            port.rotation[position], port.rotation[0] = port.rotation[0], first
