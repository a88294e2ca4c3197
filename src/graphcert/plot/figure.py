"""From a result to a picture file."""

import io
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from graphcert.arborescence.result import TreesResult
from graphcert.balance.result import CampsResult
from graphcert.closure.result import ClosedSetResult
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.result import Result
from graphcert.paths.result import DistancesResult, InfluenceResult, PathResult
from graphcert.routes.result import WalkResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXTENSIONS = (".png", ".svg", ".pdf")
# Labels are the user's text, never TeX. In SVG they stay text.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}


def require_matplotlib(what: str = "--plot") -> None:
    if find_spec("matplotlib") is None:
        raise InputError(f"{what} needs the plot extra: pip install matplotlib")


def picture(graph: Graph, result: Result, extension: str) -> bytes:
    import matplotlib

    from graphcert.plot.arborescence import draw_trees
    from graphcert.plot.balance import draw_camps
    from graphcert.plot.closure import draw_closure
    from graphcert.plot.paths import draw_distances, draw_influence, draw_path
    from graphcert.plot.routes import draw_route

    painters: dict[type[Result], Callable[[Any, Any], Figure]] = {
        TreesResult: draw_trees,
        ClosedSetResult: draw_closure,
        CampsResult: draw_camps,
        PathResult: draw_path,
        DistancesResult: draw_distances,
        InfluenceResult: draw_influence,
        WalkResult: draw_route,
    }
    paint = next(paint for kind, paint in painters.items() if isinstance(result, kind))
    file = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        paint(graph, result).savefig(file, format=extension[1:], dpi=130, bbox_inches="tight")
    return file.getvalue()
