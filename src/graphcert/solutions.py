"""A solution as a table, a file or a figure. `--output` and `--plot` use the same code."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import graphcert
from graphcert.core.errors import InputError, error_at
from graphcert.core.instance import origin_of
from graphcert.core.wording import either, printable

if TYPE_CHECKING:
    import pyarrow
    from matplotlib.figure import Figure

    from graphcert import Proof, Result

_ROUTES, _TRACKS = ("euler", "postman"), {".gpx": "GPX", ".geojson": "GeoJSON"}
_GRAPHS = (".nodelink", ".graphml", ".dot")


def solution_table(
    result: "Result",
    *,
    graph: Any = None,
    stages: str | float | None = None,
    skip_none: bool = False,
) -> "pyarrow.Table":
    """The solution as an Arrow table, with the rows and columns of `--output x.csv`.

    A column of whole numbers is `int64`. Other numbers become the nearest `float64`; the result
    and the CSV keep them exact. A column is text if it mixes kinds, or if a numeric type would
    change one of its whole numbers. Labels from a text file stay text, and its other columns
    become numbers if every cell plainly is one.

    Parameters
    ----------
    result : Result
        What a solver or `load_result` returned.
    graph : Graph, BlockModel or any graph that the solver takes, optional
        The input. Only a loaded result needs it, and is then verified against it.
    stages : str or float, optional
        For a route: number its stages of about this length, such as "10km".
    skip_none : bool, default False
        For an influence table: leave out the pairs without an effect.

    Returns
    -------
    pyarrow.Table
        A row for each edge, node, block or step, with the input's own labels and columns. Where
        no solution exists, the rows are the nodes that show why. For a data frame, call its
        `to_pandas()`, or `polars.from_arrow`.

    Raises
    ------
    InputError
        If a loaded result comes without its graph, or an option does not suit the result.
    CertificateError
        If `graph` is given and the result's proof does not hold for it.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rra", "abb", weight=[2, 5, 1]), "r")
    >>> solution_table(result).to_pydict()
    {'source': ['r', 'a'], 'target': ['a', 'b'], 'weight': [2, 1]}
    """
    from graphcert.formats.writers.arrow_table import arrow_table

    result = _with_graph("solution_table", result, graph)
    return arrow_table(result._graph, result, **_shown(result, stages, None, skip_none))


def save_solution(
    result: "Result",
    path: str | os.PathLike[str],
    *,
    graph: Any = None,
    stages: str | float | None = None,
    factors: str | None = None,
    skip_none: bool = False,
) -> None:
    """Write the file that `--output` or `--plot` writes. Its extension names the format.

    Parameters
    ----------
    result : Result
        What a solver or `load_result` returned.
    path : str or path
        A table (`.csv`, `.parquet`), a graph (`.nodelink`, `.graphml`, `.dot`), a route's track
        (`.gpx`, `.geojson`), a picture (`.png`, `.svg`, `.pdf`), an interactive page (`.html`), or
        the result with its certificate (`.json`). Pictures and pages need the `plot` extra.
    graph : Graph, BlockModel or any graph that the solver takes, optional
        The input. Only a loaded result needs it, and is then verified against it.
    stages : str or float, optional
        For a route: cut it into stages of about this length, such as "10km".
    factors : str, optional
        For pit shells: the revenue factors to draw, such as "0.3:1.3:0.05".
    skip_none : bool, default False
        For an influence table: leave out the pairs without an effect.

    Raises
    ------
    InputError
        If the format does not suit the result, or the file cannot be written or is the input.
        An existing file then stays as it was.
    CertificateError
        If `graph` is given and the result's proof does not hold for it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from graphcert import Graph, min_arborescence
    >>> result = min_arborescence(Graph("rra", "abb", weight=[2, 5, 1]), "r")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_solution(result, path := pathlib.Path(folder, "tree.csv"))
    ...     print(path.read_text(), end="")
    source,target,weight
    r,a,2
    a,b,1
    """
    from graphcert.formats.writers.atomic import replacing, require_writable
    from graphcert.plot import figure

    result = _with_graph("save_solution", result, graph)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"save_solution takes a path to write to, not {type(path).__name__}")
    file, own = Path(path), result._graph
    assert own is not None
    extension, endings = file.suffix.lower(), (*output_endings(result.problem), *figure.EXTENSIONS)
    if extension not in endings:
        raise error_at(printable(str(file)), None, f"the name must end in {either(endings)}")
    if extension in figure.EXTENSIONS:
        figure.require_matplotlib("a picture")
    origin = origin_of(own)
    require_writable(file, [origin.file, *origin.other_files] if origin else [])
    require_degrees(own, [file])
    proof = graphcert.verify(own, result) if extension == ".html" else None  # A page states it.
    contents = file_contents(file, own, result, proof, **_shown(result, stages, factors, skip_none))
    with replacing(file) as written:
        written.write(contents)


def draw(
    result: "Result",
    *,
    graph: Any = None,
    stages: str | float | None = None,
    factors: str | None = None,
) -> "Figure":
    """The picture that `--plot` draws, as a matplotlib figure. It needs the `plot` extra.

    Parameters
    ----------
    result : Result
        What a solver or `load_result` returned.
    graph : Graph, BlockModel or any graph that the solver takes, optional
        The input. Only a loaded result needs it, and is then verified against it.
    stages : str or float, optional
        For a route: mark stages of about this length, such as "10km".
    factors : str, optional
        For pit shells: the revenue factors to draw, such as "0.3:1.3:0.05".

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, which pyplot does not manage. A notebook shows it, and `savefig` writes it.

    Raises
    ------
    InputError
        If matplotlib is missing, a loaded result comes without its graph, or an option does not
        suit the result.
    CertificateError
        If `graph` is given and the result's proof does not hold for it.

    Examples
    --------
    >>> from graphcert import Graph, min_arborescence
    >>> figure = draw(min_arborescence(Graph("rra", "abb", weight=[2, 5, 1]), "r"))
    >>> figure.axes[0].get_title()
    'Minimum arborescence out of r: weight 3, 2 edges'
    """
    from graphcert.plot.figure import require_matplotlib, whole_figure

    result = _with_graph("draw", result, graph)
    require_matplotlib("draw")
    assert result._graph is not None
    return whole_figure(result._graph, result, **_shown(result, stages, factors))


def _with_graph(function: str, result: "Result", graph: Any) -> "Result":
    if not isinstance(result, graphcert.Result):
        raise InputError(f"{function} takes a result first, not {type(result).__name__}")
    if graph is not None:
        own = result._own_graph(graph)
        graphcert.verify(own, result)
        return replace(result, _graph=own)
    if result._graph is None:
        raise InputError(f"a saved result does not hold its graph; give {function} graph=... too")
    return result


def _shown(
    result: "Result", stages: str | float | None, factors: str | None, skip_none: bool = False
) -> dict[str, Any]:
    """The options that were given, for the problem's table and painter."""
    shown: dict[str, Any] = {}
    if stages is not None:
        from graphcert.routes.cues import stage_length

        if result.problem not in _ROUTES or result._graph is None:
            raise InputError("only a route has stages")
        stage_length(result._graph, stages)
        shown["stages"] = stages
    if factors is not None:
        from graphcert.closure.reports import factors_of

        if result.problem != "shells":
            raise InputError("only pit shells have factors")
        if not isinstance(factors, str):
            raise InputError('factors must be text, such as "0.3:1.3:0.05"')
        factors_of(factors)
        shown["factors"] = factors
    if skip_none:
        if result.problem != "influence":
            raise InputError("only the table of influence has rows of 'none' to skip")
        shown["skip_none"] = True
    return shown


def output_endings(problem: str) -> tuple[str, ...]:
    return (".json", ".csv", ".parquet", *_GRAPHS, *(_TRACKS if problem in _ROUTES else ()))


def require_degrees(graph: Any, paths: list[Path]) -> None:
    """A track needs longitude and latitude."""
    if kinds := {_TRACKS.get(path.suffix.lower(), "") for path in paths} - {""}:
        from graphcert.routes.geography import Geography

        Geography(graph).require_degrees(either(sorted(kinds), "and"))


def file_contents(
    path: Path, graph: Any, result: Any, proof: "Proof | None" = None, **shown: Any
) -> bytes:
    """The file of this name. Each format's writer is loaded only when it is asked for."""
    extension = path.suffix.lower()
    if extension == ".json":
        from graphcert.formats.result_file import result_json

        return result_json(result).encode()
    if extension == ".csv":
        from graphcert.formats.writers.solution_table import solution_csv

        return solution_csv(graph, result, **shown)
    if extension == ".parquet":
        from graphcert.formats.writers.arrow_table import arrow_table, parquet_bytes

        return parquet_bytes(arrow_table(graph, result, **shown))
    if extension in _GRAPHS:
        from graphcert.formats.writers.solution_graph import solution_graph

        return solution_graph(graph, result, extension)
    if extension in _TRACKS:
        from graphcert.formats.writers.tracks import route_geojson, route_gpx

        return (route_gpx if extension == ".gpx" else route_geojson)(graph, result, **shown)
    from graphcert.plot.figure import picture

    return picture(graph, result, extension, proof, **shown)
