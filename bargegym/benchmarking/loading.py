"""Reads back what `Benchmark.to_json` writes."""

from typing import Any

from bargegym.benchmarking.entries import GROUPS, Entry
from bargegym.benchmarking.ladder import HINDSIGHT, Task, chosen_tasks
from bargegym.benchmarking.results import BENCHMARK_FORMAT, Benchmark
from bargegym.benchmarking.scores import Score, score_of
from bargegym.errors import InputError, located, number, one_of, switch, text, whole_number
from bargegym.evaluation.runs import REFERENCE
from bargegym.files.atomic import PathLike
from bargegym.files.decoding import read_text
from bargegym.files.documents import each, refuse_other_format
from bargegym.files.stored_results import LARGEST, parse_results, required, section
from bargegym.model.limits import MAX_TRIALS


def load_benchmark(path: PathLike, *more: PathLike) -> Benchmark:
    """Read saved results of the benchmark, and join them in one set of tables.

    Args:
        path: A file with the text of `Benchmark.to_json()` or of `bargegym benchmark -o FILE.json`.
        *more: Further such files, with other policies or other tasks.

    Returns:
        All their rows. Means and intervals are worked out anew from the costs of the seeds.

    Raises:
        InputError: If a file cannot be read or is no such result, or if two files are of different ladders or
            give other costs for the same row.
    """
    first = _read(path)
    scores, bounds = first.scores, first.bounds
    for further in more:
        other = _read(further)
        with located(str(further)):
            if other.ladder != first.ladder:
                raise InputError(f"it is of the ladder {other.ladder}, and {path} of {first.ladder}")
            for task, rows in other.scores.items():
                _join(scores.setdefault(task, {}), rows, task)
        bounds = other.bounds | bounds
    ordered = {task.name: scores[task.name] for task in chosen_tasks(first.ladder, scores)}
    return Benchmark(first.ladder, ordered, bounds, first.versions)


def _join(rows: dict[str, Score], added: dict[str, Score], task: str) -> None:
    for label, score in added.items():
        if rows.setdefault(label, score).costs != score.costs:
            cause = "it comes from another release" if score.shipped else "give one of them another label"
            raise InputError(f"{label!r} has other costs on {task} than in an earlier file; {cause}")


def _read(path: PathLike) -> Benchmark:
    written = read_text(path)
    with located(str(path)):
        document = parse_results(written)
        if not isinstance(document, dict) or "ladder" not in document:
            raise InputError(
                "not a result of the benchmark; write one with `bargegym benchmark -o FILE.json`"
            )
        refuse_other_format(document, BENCHMARK_FORMAT)
        ladder, stored = text("ladder", document["ladder"]), section(document, "tasks")
        scores, bounds = {}, {}
        for task in chosen_tasks(ladder, stored):
            with located(f"task {task.name!r}"):
                scores[task.name] = _scores(stored[task.name], task)
                with located("bound"):
                    bounds[task.name] = _costs(section(stored[task.name], "bound"), task)
        return Benchmark(ladder, scores, bounds, section(document, "versions"))


def _scores(stored: Any, task: Task) -> dict[str, Score]:
    if required(stored, "seeds") != list(task.seeds):
        raise InputError("its seeds are not those of the task")
    entries, shipped = {}, {}
    for label, row in section(stored, "policies").items():
        with located(f"policy {text('a label', label)!r}"):
            entries[label] = _entry(row, task)
            if switch("shipped", required(row, "shipped")):
                shipped[label] = entries[label]
    for label in (REFERENCE, HINDSIGHT):
        if label not in shipped:
            raise InputError(f"the shipped row {label!r} is missing")
    return {label: score_of(entry, shipped, label in shipped) for label, entry in entries.items()}


def _entry(row: Any, task: Task) -> Entry:
    def figure(key: str, most: float = LARGEST) -> float:
        return number(key, required(row, key), 0, most)

    return Entry(
        group=one_of("group", required(row, "group"), GROUPS),
        trials=whole_number("trials", required(row, "trials"), 0, MAX_TRIALS),
        cost=_costs(row, task),
        sojourn=[figure("sojourn")],
        rebookings=[figure("rebookings")],
        seconds_per_decision=figure("seconds_per_decision"),
        illegal_share=figure("illegal_share", 1),
    )


def _costs(row: Any, task: Task) -> list[float]:
    costs = each("costs", required(row, "costs"), lambda cost: number("a cost", cost, 0, LARGEST))
    if len(costs) != len(task.seeds):
        raise InputError(f"it has {len(costs)} costs for {len(task.seeds)} seeds")
    return costs
