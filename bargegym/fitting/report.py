"""A fit beside its data, as plain text."""

from bargegym.fitting.comparison import Played
from bargegym.fitting.sample import Sample
from bargegym.scenarios.scenario import Scenario


def report(
    sample: Sample, scenario: Scenario, figures: dict[str, tuple[float, float]], played: Played | None
) -> str:
    heading = (
        f"{sample.instance.name}: {len(sample.barges):,} barges, {len(sample.calls):,} calls and "
        f"{len(sample.sea_vessels):,} sea vessels in {sample.days:.0f} days"
    )
    port = [["", "data", "fit", "range" if played else ""]]
    for name, values in figures.items():
        drawn = played[name][1] if played and name in played else None
        spread = "" if drawn is None else f"{_number(drawn.min())} to {_number(drawn.max())}"
        port.append([name, *map(_number, values), spread])
    terminals = [["", "", "sea", "utilisation", "", "minutes a", ""]]
    terminals.append(["terminal", "calls", "vessels", "in the data", "fit", "call", "fit"])
    for terminal, calls, vessels, load, margin, work in zip(
        scenario.terminals,
        sample.by_terminal(),
        sample.sea_by_terminal(),
        sample.utilisation,
        sample.utilisation_margin,
        sample.by_terminal(sample.handling),
        strict=True,
    ):
        row = [terminal.name, f"{calls:,}", f"{vessels:,}"]
        if demand := scenario.demand.get(terminal.name):
            row += [f"{load:.0%} ± {100 * margin:2.0f}", f"{demand.utilisation:.0%}"]
            fitted = demand.moves * scenario.minutes_per_move + scenario.mooring
            row += [f"{work / calls:.0f}", f"{fitted:.0f}"] if calls else []
        terminals.append(row + [""] * (len(terminals[0]) - len(row)))
    key = ["The fit's figures for the port are measured on its instances. ± is a 95% interval, in points."]
    if played:
        runs = len(next(iter(played.values()))[1])
        key.append(f"The range is that of {runs} instances of the fit, each as long as the list.")
    return "\n".join([heading, "", *_aligned(port), "", *_aligned(terminals), "", *key])


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.1f}"


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip() for name, *cells in rows]
