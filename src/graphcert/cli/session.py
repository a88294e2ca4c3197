"""What every solving command does: read, solve, check, write, print."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any

import graphcert
from graphcert.cli.options import Solving
from graphcert.cli.terminal import Exit, progress_bar, progress_listener, say
from graphcert.core.deadline import Progress
from graphcert.core.errors import InputError, error_at
from graphcert.core.instance import file_origin, summary_of
from graphcert.core.wording import either, printable
from graphcert.solutions import file_contents, output_endings, require_degrees

if TYPE_CHECKING:
    from graphcert import Graph, Proof, Result

_OTHER_INPUTS = ("nodes", "economics", "area")
Reports = Mapping[Path, Callable[[Any, Any], bytes]]  # Each CSV, made from the graph and result.
NOT_VERIFIED = "Not verified (--no-verify)."
# Set by the app. It gets the graph, the result, and the proof unless that was skipped.
answer_listener: ContextVar[Callable[..., None] | None] = ContextVar(
    "answer_listener", default=None
)


def solve_file(
    problem: str,
    file: str,
    reading: dict[str, Any],
    solving: Solving,
    solve: Callable[["Graph"], "Result"],
    lines_of: Callable[..., list[str]] | None = None,
    reports: Reports | None = None,
    shown: Mapping[str, Any] | None = None,
) -> int:
    """`shown` holds options for the problem's table, listing and painter, such as its stages."""
    from graphcert.cli.listing import listing
    from graphcert.formats.result_file import result_json
    from graphcert.formats.writers.atomic import replacing

    inputs = [file, *(reading[name] for name in _OTHER_INPUTS if name in reading)]
    require_destinations(inputs, solving, output_endings(problem), list(reports or ()))
    shown = shown or {}
    options: dict[str, Any] = {"problem": problem, **reading}
    graph = graphcert.read_graph(file, **options)
    require_degrees(graph, solving.output or [])
    result = solve(graph)
    if (tell := progress_listener.get()) is not None:
        tell(Progress(stage="checking", done=0, total=1, seconds=0))
    proof = None if solving.no_verify else graphcert.verify(graph, result)
    checked = NOT_VERIFIED if proof is None else what_was_proved(proof)
    if (listener := answer_listener.get()) is not None:
        listener(graph, result, proof, **shown)
    # Every file is made before any is written, so that a failure leaves all as they were.
    files = {
        path: file_contents(path, graph, result, proof, **shown) for path in _destinations(solving)
    }
    files |= {path: make(graph, result) for path, make in (reports or {}).items()}
    for path, contents in files.items():
        with replacing(path) as written:
            written.write(contents)
    if solving.json:
        say(result_json(result).rstrip())
    else:
        lines = [what_was_read(graph), str(result), *(lines_of or listing)(graph, result, **shown)]
        lines += [checked] if result.exact is not None or result.certified else []
        say("\n".join([*lines, *map(wrote, files)]))
    if result._interrupted:
        return Exit.INTERRUPTED
    return Exit.STOPPED if result.status == "stopped" else Exit.SETTLED


def search_file(
    problem: str,
    file: str,
    reading: dict[str, Any],
    solving: Solving,
    solver: Callable[..., "Result"],
    lines_of: Callable[..., list[str]] | None = None,
    reports: Reports | None = None,
    shown: Mapping[str, Any] | None = None,
) -> int:
    """As `solve_file`, for a solver that takes a time limit and tells its progress."""

    def solve(graph: Any) -> "Result":
        with progress_bar() as progress:
            return solver(graph, progress=progress, **solving.limit())

    return solve_file(problem, file, reading, solving, solve, lines_of, reports, shown)


def what_was_read(graph: "Graph") -> str:
    return f"Read {file_origin(graph).file}: {summary_of(graph)}; {file_origin(graph).layout}."


def what_was_proved(proof: "Proof") -> str:
    return f"{'Verified' if proof.certified else 'Not certified'}: {proof}."


def wrote(path: Path) -> str:
    return f"Wrote {printable(str(path))}."


def _destinations(solving: Solving) -> list[Path]:
    return [*(solving.output or []), *([solving.plot] if solving.plot else [])]


def require_destinations(
    inputs: list[str],
    solving: Solving,
    endings: tuple[str, ...] = (".json", ".csv"),
    reports: Iterable[Path] = (),
) -> None:
    from graphcert.formats.writers.atomic import require_writable

    allowed: dict[Path, tuple[str, tuple[str, ...]]]
    allowed = dict.fromkeys(solving.output or [], ("--output", endings))
    for path in reports:
        if path in allowed:
            raise InputError("--output and --report must name different files")
        allowed[path] = "--report", (".csv",)
    if solving.plot in allowed:
        raise InputError("--output and --plot must name different files")
    if solving.plot is not None:
        from graphcert.plot import figure

        figure.require_matplotlib()
        if solving.plot.suffix.lower() == ".html":
            figure.require_plotly()
        allowed[solving.plot] = "--plot", figure.EXTENSIONS
    for path, (option, extensions) in allowed.items():
        require_writable(path, inputs)
        if path.suffix.lower() not in extensions:
            cause = f"the name given to {option} must end in {either(extensions)}"
            raise error_at(printable(os.fspath(path)), None, cause)
