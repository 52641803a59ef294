"""The look that all figures share. Nothing here touches pyplot, so no screen or backend is needed."""

import io
import os
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bargegym.errors import InputError
from bargegym.files.atomic import write_bytes

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
INK, GREY, PALE = "#222222", "#777777", "#E4E4E4"
FONT_SIZE = 9
DPI = 150
# Without a date in the file, the same figure gives the same bytes.
_METADATA: dict[str, Any] = {".png": None, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


class Series(NamedTuple):
    """How one of several series looks. Each differs in more than colour."""

    color: str
    marker: str
    linestyle: Any
    hatch: str

    @property
    def line(self) -> dict[str, Any]:
        """Keywords for `Axes.plot` and `Axes.errorbar`."""
        return {"color": self.color, "marker": self.marker, "linestyle": self.linestyle, "markersize": 5}

    @property
    def bar(self) -> dict[str, Any]:
        """Keywords for `Axes.bar`."""
        return {"facecolor": self.color, "hatch": self.hatch, "edgecolor": INK, "linewidth": 0.5}


PALETTE = (
    Series(BLUE, "o", "-", ""),
    Series(ORANGE, "s", "--", "///"),
    Series(GREEN, "^", "-.", "..."),
    Series(VERMILION, "D", ":", "xxx"),
    Series(SKY, "v", (0, (6, 1.5, 1, 1.5, 1, 1.5)), "\\\\\\"),
    Series(PURPLE, "P", (0, (8, 2)), "---"),
    Series(GREY, "X", (0, (2, 3)), "|||"),
)


class NotebookFigure(Figure):
    """A figure that a notebook shows although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def series(index: int) -> Series:
    return PALETTE[index % len(PALETTE)]


def new_figure(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (7, 4), **subplots: Any
) -> tuple[Figure, Any]:
    """A figure of `size` inches and its axes, as `pyplot.subplots` would return them."""
    figure = NotebookFigure(figsize=size, layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)
    axes = figure.subplots(rows, columns, **subplots)
    for each in figure.axes:
        tidy(each)
    return figure, axes


def tidy(axes: Axes) -> None:
    axes.set_facecolor("white")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(GREY)
    axes.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=FONT_SIZE)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set(fontsize=FONT_SIZE, color=INK)


def literal(text: str, limit: int = 200) -> str:
    """A user's text, cut to `limit` characters, in the form that Matplotlib shows as it was typed."""
    if len(text) > limit:
        # Names that share a beginning often differ at the end.
        text = text[: limit // 2] + "…" + text[len(text) - (limit - 1) // 2 :]
    # Dollars would start a formula, and a legend drops a label that begins with an underscore.
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")


def picture_suffix(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _METADATA:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    return suffix


def save_figure(figure: Figure, path: str | os.PathLike[str], *, dpi: int = DPI) -> None:
    """Write a figure, whole or not at all.

    Args:
        figure: A Matplotlib figure.
        path: The file. Its suffix, .png, .svg or .pdf, sets the format.
        dpi: Dots per inch.

    Raises:
        InputError: If the suffix is another, or the file cannot be written.
    """
    suffix, buffer = picture_suffix(path), io.BytesIO()
    # Publishers refuse the Type 3 fonts that a PDF gets by default.
    with matplotlib.rc_context({"svg.hashsalt": "bargegym", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
    write_bytes(path, buffer.getvalue())
