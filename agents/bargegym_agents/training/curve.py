"""A run's validation scores as a table, a picture and TensorBoard events."""

import importlib.util
import shutil
from collections.abc import Sequence
from pathlib import Path

from matplotlib.ticker import EngFormatter, PercentFormatter

from bargegym.files.atomic import write_text
from bargegym.plots.style import BLUE, GREY, new_figure, save_figure
from bargegym_agents.training.validation import Score


def write_curve(folder: Path, scores: Sequence[Score], title: str) -> None:
    rows = [Score._fields, *(["" if value is None else str(value) for value in score] for score in scores)]
    write_text(folder / "curve.csv", "".join(",".join(row) + "\n" for row in rows))
    _draw(folder / "curve.png", scores, title)


class Board:
    """TensorBoard's log, if that is installed. A resumed run writes its earlier scores again."""

    def __init__(self, folder: Path):
        self._writer, self._written = None, 0
        if importlib.util.find_spec("tensorboard"):
            from tensorboard.summary import Writer

            shutil.rmtree(folder / "tensorboard", ignore_errors=True)
            self._writer = Writer(str(folder / "tensorboard"))

    def show(self, scores: Sequence[Score]) -> None:
        if self._writer is None:
            return
        for score in scores[self._written :]:
            self._writer.add_scalar("validation/cost", score.cost, score.steps)
            self._writer.add_scalar("validation/percent_from_profiles", 100 * score.difference, score.steps)
        self._written = len(scores)
        self._writer.flush()

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()


def _draw(path: Path, scores: Sequence[Score], title: str) -> None:
    figure, axes = new_figure(size=(6, 3.4))
    steps, differences = [score.steps for score in scores], [score.difference for score in scores]
    lows, highs = (
        [score.difference + sign * (score.half_width or 0) for score in scores] for sign in (-1, 1)
    )
    best = min(scores, key=lambda score: score.cost)
    axes.axhline(0, color=GREY, linewidth=1, linestyle="--", label="profiles")
    axes.fill_between(steps, lows, highs, color=BLUE, alpha=0.18, linewidth=0, label="95% interval, paired")
    axes.plot(steps, differences, color=BLUE, marker="o", markersize=3, label="validation")
    axes.plot(best.steps, best.difference, "k*", markersize=11, label="kept")
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlabel="environment steps", ylabel="cost against profiles")
    axes.set_title(title, fontsize=10)
    axes.legend(fontsize=8, frameon=False)
    save_figure(figure, path)
