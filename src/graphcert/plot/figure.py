"""From a result to a picture file."""

import io
import warnings
from importlib.util import find_spec
from typing import Any

from graphcert.core.checking import Proof
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.result import Result
from graphcert.problems import PROBLEMS, load_part

EXTENSIONS = (".png", ".svg", ".pdf", ".html")
# Labels are the user's text, never TeX. In SVG they stay text.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}


def require_matplotlib(what: str = "--plot") -> None:
    if find_spec("matplotlib") is None:
        raise InputError(f"{what} needs the plot extra: pip install matplotlib")


def require_plotly() -> None:
    if find_spec("plotly") is None:
        raise InputError("a page needs the plot extra: pip install plotly")


def headline(result: Result) -> str:
    """The first sentence of the answer."""
    return str(result).partition(". ")[0].removesuffix(".")


def picture(
    graph: Graph, result: Result, extension: str, proof: Proof | None = None, **shown: Any
) -> bytes:
    if extension == ".html":
        from graphcert.plot.pages.document import page

        return page(graph, result, proof, **shown)
    import matplotlib

    paint = load_part(PROBLEMS[result.problem].painter)
    file = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = paint(graph, result, **shown)
        figure.savefig(file, format=extension[1:], dpi=130, bbox_inches="tight")
    return file.getvalue()
