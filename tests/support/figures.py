"""Reading back what a figure shows."""

import io
from xml.etree import ElementTree

import matplotlib


def written(figure):
    """Every line of text as it appears, by way of an SVG that keeps text as text."""
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(buffer, format="svg")
    texts = ElementTree.fromstring(buffer.getvalue()).iterfind(".//{*}text")
    return [(text.text or "").replace("\N{ZERO WIDTH SPACE}", "") for text in texts]


def shapes(axes, label):
    """The corners of each mark with this label."""
    return [
        path.vertices for each in axes.collections if each.get_label() == label for path in each.get_paths()
    ]


def periods(axes, label):
    return sorted((shape[:, 0].min(), shape[:, 0].max()) for shape in shapes(axes, label))
