"""From a result to a picture file."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from graphcert.core.checking import Proof
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.result import Result
from graphcert.problems import PROBLEMS, load_part

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXTENSIONS = (".png", ".svg", ".pdf", ".html")
_MARGIN_INCHES = 0.1
# Labels are the user's text, never TeX. In SVG they stay text.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}


def require_matplotlib(what: str = "--plot") -> None:
    if find_spec("matplotlib") is None:
        raise InputError(f"{what} needs the plot extra: pip install matplotlib")


def require_plotly() -> None:
    if find_spec("plotly") is None:
        raise InputError("a page needs the plot extra: pip install plotly")


def picture(
    graph: Graph, result: Result, extension: str, proof: Proof | None = None, **shown: Any
) -> bytes:
    if extension == ".html":
        from graphcert.plot.pages.document import page

        return page(graph, result, proof, **shown)
    with _styled():
        figure = load_part(PROBLEMS[result.problem].painter)(graph, result, **shown)
    return _saved(figure, extension)


def whole_figure(graph: Graph, result: Result, **shown: Any) -> "Figure":
    """For a user, who may save it without `bbox_inches`, or end a notebook's cell with it."""
    with _styled():
        figure: Figure = load_part(PROBLEMS[result.problem].painter)(graph, result, **shown)
        if figure.get_layout_engine() is None and figure.axes:
            _fit_to_contents(figure)
    # IPython shows a figure by itself only once pyplot is in use.
    vars(figure)["_repr_png_"] = partial(_saved, figure, ".png")
    return figure


@contextmanager
def _styled() -> Iterator[None]:
    import matplotlib

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _saved(figure: "Figure", extension: str) -> bytes:
    file = io.BytesIO()
    with _styled():
        figure.savefig(file, format=extension[1:], dpi=130, bbox_inches="tight")
    return file.getvalue()


def _fit_to_contents(figure: "Figure") -> None:
    """Take in the title and the legend, which the painters leave outside. Nothing changes size."""
    figure.draw_without_rendering()
    whole = figure.get_tightbbox().padded(_MARGIN_INCHES)
    width, height = figure.get_size_inches()
    for axes in figure.axes:
        box = axes.get_position()
        left, bottom = box.x0 * width - whole.x0, box.y0 * height - whole.y0
        across, up = box.width * width / whole.width, box.height * height / whole.height
        axes.set_position((left / whole.width, bottom / whole.height, across, up))
    figure.set_size_inches(whole.width, whole.height)
