"""Reads back what `Evaluation.to_json` and `bargegym evaluate --json` write."""

import sys
from typing import Any

from bargegym.errors import InputError, located, number, text, whole_number
from bargegym.evaluation.actual import Actual
from bargegym.evaluation.results import COUNTS, KPIS, RESULTS_FORMAT, Evaluation, Run
from bargegym.evaluation.tables import details_of
from bargegym.evaluation.yardstick import Yardstick
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import decode, read_bytes
from bargegym.files.documents import each, refuse_other_format
from bargegym.files.parsing import parse_json
from bargegym.model.limits import MAX_SEED

_LARGEST = 1e30


def load_evaluation(path: PathLike) -> Evaluation:
    """Read a saved evaluation.

    Args:
        path: A file with the text of `Evaluation.to_json()` or of `bargegym evaluate --json`.

    Returns:
        The evaluation, without schedules. Means and intervals are worked out anew from its runs.

    Raises:
        InputError: If the file cannot be read, or is not an evaluation.
    """
    written = decode(read_bytes(path), str(path))
    with located(str(path)):
        document = parse_json(written, parse_int=_parse_int)
        if not isinstance(document, dict) or "policies" not in document:
            raise InputError("not an evaluation; write one with `bargegym evaluate --json > FILE`")
        refuse_other_format(document, RESULTS_FORMAT)
        reference = _section(document, "reference")
        with located("reference"):
            reference_runs = _read_runs(reference)
        policies, runs = _section(document, "policies"), {}
        if not policies:
            raise InputError("it lists no policies")
        for policy, entry in policies.items():
            with located(f"policy {policy!r:.80}"):
                runs[policy] = _read_runs(entry)
                _refuse_unpaired(runs[policy], reference_runs)
                if not isinstance(entry.get("clairvoyant", False), bool):
                    raise InputError(f"clairvoyant must be true or false, not {entry['clairvoyant']!r:.60}")
        return Evaluation(
            runs=runs,
            reference=reference_runs,
            clairvoyant=frozenset(policy for policy, entry in policies.items() if entry.get("clairvoyant")),
            settings=_read_settings(_section(document, "settings"), reference_runs),
            versions=_section(document, "versions"),
            bounds=_read_bounds(document["bound"], reference_runs) if "bound" in document else None,
            yardstick=_read_yardstick(document["yardstick"], reference_runs)
            if "yardstick" in document
            else None,
            actual=_read_actual(document["actual"]) if "actual" in document else None,
        )


def _read_actual(entry: Any) -> Actual:
    with located("actual"):
        counted = whole_number("counted", _required(entry, "counted"), 1, sys.maxsize)
        barges = whole_number("barges", _required(entry, "barges"), 1, counted)
        return Actual(
            _read_kpis(_section(entry, "kpis")), _read_kpis(_section(entry, "reference")), barges, counted
        )


def _read_bounds(entry: Any, reference: list[Run]) -> list[float]:
    with located("bound"):
        costs = each("costs", _required(entry, "costs"), lambda cost: number("a cost", cost, 0, _LARGEST))
        if len(costs) != len(reference):
            raise InputError(f"it has {len(costs)} costs for {len(reference)} runs")
    return costs


def _read_yardstick(entry: Any, reference: list[Run]) -> Yardstick:
    with located("yardstick"):
        runs = _read_runs(entry)
        _refuse_unpaired(runs, reference)
        return Yardstick(text("policy", _required(entry, "policy")), runs)


def _parse_int(digits: str) -> int | float:
    """An endless whole number becomes infinity, which the checks refuse as out of range."""
    return int(digits) if len(digits) < 30 else float(digits)


def _required(keys: Any, key: str) -> Any:
    if not isinstance(keys, dict):
        raise InputError(f"expected keys such as {key!r} with their values, not {keys!r:.60}")
    if key not in keys:
        raise InputError(f"the key {key!r} is missing")
    return keys[key]


def _section(keys: Any, key: str) -> dict[str, Any]:
    section = _required(keys, key)
    if not isinstance(section, dict):
        raise InputError(f"{key} must hold keys with their values, not {section!r:.60}")
    return section


def _read_runs(entry: Any) -> list[Run]:
    runs = each("runs", _required(entry, "runs"), _read_run)
    if not runs:
        raise InputError("it has no runs")
    if len({run["seed"] for run in runs}) < len(runs):
        raise InputError("a seed is listed twice, which would make the intervals too narrow")
    return runs


def _read_run(run: Any) -> Run:
    if _required(run, "seed") is not None:
        whole_number("seed", run["seed"], 0, MAX_SEED)
    if "illegal_actions" in (details := details_of(run)):
        actions = whole_number("actions", _required(details, "actions"), 0, sys.maxsize)
        whole_number("illegal_actions", details["illegal_actions"], 0, actions)
    return run | _read_kpis(run)


def _read_kpis(run: dict[str, Any]) -> dict[str, Any]:
    kpis: dict[str, Any] = {kpi: number(kpi, _required(run, kpi), -_LARGEST, _LARGEST) for kpi in KPIS}
    kpis |= {kpi: number(kpi, run[kpi], 0, _LARGEST) for kpi in COUNTS if kpi in run}
    waiting = {
        kind: number(f"waiting at {kind!r:.60}", minutes, 0, _LARGEST)
        for kind, minutes in _section(run, "waiting").items()
    }
    return kpis | {"waiting": waiting}


def _refuse_unpaired(runs: list[Run], reference: list[Run]) -> None:
    seeds, needed = ([run["seed"] for run in listed] for listed in (runs, reference))
    if seeds != needed:
        raise InputError(f"its seeds {seeds!r:.80} cannot be paired with the reference's, {needed!r:.80}")
    for index, (run, paired) in enumerate(zip(runs, reference, strict=True)):
        if run["waiting"].keys() != paired["waiting"].keys():
            raise InputError(f"runs[{index}]: waiting names other kinds of terminal than the reference's")


def _read_settings(settings: dict[str, Any], reference: list[Run]) -> dict[str, Any]:
    with located("settings"):
        number("gamma", _required(settings, "gamma"), 0, _LARGEST)
        if "instance" in settings:
            text("instance", settings["instance"])
        else:
            text("scenario", _required(settings, "scenario"))
            number("days", _required(settings, "days"), 0, _LARGEST)
        if _required(settings, "seeds") != [run["seed"] for run in reference]:
            raise InputError("its seeds are not those of the runs")
    return settings
