"""Ways to say how much slack each terminal adds."""

from collections.abc import Mapping, Sequence

from bargegym.errors import InputError, located, one_of, unknown, whole_number
from bargegym.model.limits import MAX_DURATION
from bargegym.model.terminal import Terminal
from bargegym.scenarios.settings import SLACK_OPTIONS

Slack = int | str | Mapping[str, int] | None


def checked_slack_rule(slack: Slack) -> Slack:
    """None (the defaults), minutes, "option1" to "option3", or minutes by kind: "gamma:60/delta:120"."""
    if isinstance(slack, str) and ":" in slack:
        pairs = [part.rpartition(":") for part in slack.split("/")]
        if not all(kind and minutes.strip().isdecimal() for kind, _, minutes in pairs):
            raise InputError(f'slack by terminal kind must look like "gamma:60/delta:120", not {slack!r}')
        slack = {kind.strip(): int(minutes) for kind, _, minutes in pairs}
    if isinstance(slack, str):
        return one_of("slack", slack, SLACK_OPTIONS)
    if isinstance(slack, Mapping):
        return {
            kind: whole_number(f"slack at {kind}", value, 0, MAX_DURATION) for kind, value in slack.items()
        }
    return None if slack is None else whole_number("slack", slack, 0, MAX_DURATION)


def slack_at(terminal: Terminal, slack: Slack) -> int:
    """One terminal's slack under a checked rule."""
    if isinstance(slack, str):
        with located(f"slack {slack} is for the terminal kinds of Settings 2 and 3"):
            return SLACK_OPTIONS[slack][one_of("kind", terminal.kind, SLACK_OPTIONS[slack])]
    if isinstance(slack, Mapping):
        return slack.get(terminal.kind, terminal.slack)
    return terminal.slack if slack is None else slack


def slack_by_terminal(terminals: Sequence[Terminal], slack: Slack) -> list[int]:
    """Every terminal's slack under a checked rule."""
    kinds = sorted({terminal.kind for terminal in terminals})
    for kind in slack if isinstance(slack, Mapping) else ():
        if kind not in kinds:
            raise InputError(f"slack: {unknown('terminal kind', kind, kinds)}")
    return [slack_at(terminal, slack) for terminal in terminals]
