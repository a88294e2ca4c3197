"""What a user passes to a solver, as a `Graph`."""

from dataclasses import dataclass
from typing import Any

from graphcert.conventions.choices import Choices
from graphcert.conventions.defaults import ARCS, EDITION, ReadDefaults
from graphcert.conventions.doubts import warn_if_read_without_problem
from graphcert.conventions.pairs import unfolded
from graphcert.conventions.records import Records
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.instance import origin_of


@dataclass
class _SolverChoices(Choices):
    """An object reads as `read_graph` reads without a problem, so that edge i stays row i."""

    of_problem: ReadDefaults = ARCS

    @property
    def defaults(self) -> ReadDefaults:
        return self.of_problem

    @property
    def keeps_rows(self) -> bool:
        return True

    @property
    def assumes_two_way(self) -> bool:
        return False


def as_graph(given: Any, defaults: ReadDefaults = ARCS, edition: int = EDITION) -> Graph:
    """A `Graph`, another library's graph, a matrix or a data frame, as a problem reads it."""
    if isinstance(given, Graph):
        if (defaults.signs or defaults.streets) and edition == EDITION:
            warn_if_read_without_problem(given, defaults)
        origin = origin_of(given)
        return unfolded(given) if edition == 1 and origin and origin.is_folded else given
    from graphcert.conventions.build import build_graph

    choices = _SolverChoices(edition=edition, of_problem=defaults)
    if (records := object_records(given, choices)) is not None:
        return build_graph(records, choices, {})
    advice = "Graph(source, target, weight=...) or Graph.from_matrix(rows)"
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        advice = "read_graph(path)"
    raise InputError(
        "expected a Graph, a graph of networkx, igraph or rustworkx, a matrix or a data frame, "
        f"not {type(given).__name__}; use {advice}"
    )


def object_records(given: Any, choices: Choices, name: str | None = None) -> Records | None:
    """None for what is no graph, matrix or data frame. Messages call the object by its `name`."""
    from graphcert.conventions import frames, networks

    for records_of in (networks.records, frames.frame_records, frames.array_records):
        if (records := records_of(given, choices, name)) is not None:
            return records
    return None
