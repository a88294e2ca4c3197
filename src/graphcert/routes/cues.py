"""A route as people follow it: street names, turns, and stages of about equal length."""

import ast
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from graphcert.conventions.column import is_empty
from graphcert.conventions.streets.columns import NAME_COLUMNS
from graphcert.core.arrays import Array, Floats
from graphcert.core.columns import bare
from graphcert.core.convert import values_at
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph
from graphcert.core.instance import input_error
from graphcert.core.wording import quoted
from graphcert.routes.geography import Geography
from graphcert.routes.result import WalkResult, step_lengths
from graphcert.routes.turns import START, STRAIGHT, U_TURN, turn_words
from graphcert.routes.units import is_in_metres

Stages: TypeAlias = str | float | None  # "10km", or a number in the unit of the map's lengths.

_METRES = {"m": 1, "km": 1000, "k": 1000, "mi": 1609.344, "mile": 1609.344, "miles": 1609.344}
_LENGTH = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)\s*", re.ASCII)
_SHORTEST_BARE_STAGE = 200  # In metres. A smaller number without its unit was meant as km.
_LONGEST_NAME_LIST = 2000


class Cue(NamedTuple):
    """One line of a cue sheet: the steps from `first` up to `stop` follow one street."""

    first: int
    stop: int
    turn: str
    street: str

    def __str__(self) -> str:
        """
        >>> str(Cue(3, 5, "keep left", "Mill Lane"))
        'Keep left onto Mill Lane'
        """
        turn = "Continue" if not self.turn else self.turn[0].upper() + self.turn[1:]
        link = "on" if self.turn in (START, U_TURN, "") else "onto"
        return f"{turn} {link} {self.street}" if self.street else turn


def darts_of(result: WalkResult) -> Array:
    """Dart 2e takes edge e from its source, and dart 2e + 1 from its target."""
    if result.edges is None:
        return np.empty(0, np.intp)
    darts: Array = 2 * np.asarray(result.edges, np.intp) + (np.asarray(result.directions) < 0)
    return darts


def street_names(graph: Graph, edges: Array) -> list[str]:
    """Empty for a street without one."""
    columns = {bare(name): column for name, column in graph.edge_data.items()}
    column = next((columns[name] for name in NAME_COLUMNS if name in columns), None)
    return [""] * len(edges) if column is None else list(map(_name, values_at(column, edges)))


def _name(value: Any) -> str:
    """OSMnx gives a list to a street that it has merged from several."""
    if isinstance(value, str) and value[:2] in ("['", '["') and len(value) < _LONGEST_NAME_LIST:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            value = ast.literal_eval(value)
    if isinstance(value, list):
        return " / ".join(map(str, value))
    return "" if is_empty(value) else str(value)


def cue_sheet(graph: Graph, result: WalkResult, stages: Stages = None) -> list[list[Cue]]:
    """For each stage, a cue wherever the route turns or the street's name changes."""
    darts = darts_of(result)
    names, turns = street_names(graph, darts >> 1), turn_words(graph, darts) or [""] * len(darts)

    def cues(stage: range) -> Iterator[Cue]:
        firsts = [
            step
            for step in stage
            if step == stage.start or turns[step] != STRAIGHT or names[step] != names[step - 1]
        ]
        for step, stop in zip(firsts, [*firsts[1:], stage.stop], strict=True):
            yield Cue(step, stop, START if step == stage.start else turns[step], names[step])

    return [list(cues(stage)) for stage in stage_steps(graph, result, stages)]


def stage_steps(graph: Graph, result: WalkResult, stages: Stages) -> list[range]:
    """The steps of each stage. The stages are as near to equal as the route's nodes allow."""
    if not (count := len(darts_of(result))):
        return []
    if stages is None:
        return [range(count)]
    wanted, is_metric = stage_length(graph, stages)
    lengths = step_metres(graph, result) if is_metric else None
    lengths = step_lengths(graph, result).to_floats() if lengths is None else lengths
    with np.errstate(all="ignore"):
        so_far = np.nan_to_num(np.append(0, np.abs(lengths).cumsum()))
        parts = max(1, round(min(so_far[-1] / wanted, count)))
    marks = so_far[-1] / parts * np.arange(1, parts)
    after = so_far.searchsorted(marks).clip(1, count)
    nearest = after - (marks - so_far[after - 1] < so_far[after] - marks)
    cuts = sorted({0, *nearest.tolist(), count})
    return list(map(range, cuts, cuts[1:]))


def stage_numbers(graph: Graph, result: WalkResult, stages: Stages) -> Array:
    """For each step, from 1."""
    sizes = np.array(list(map(len, stage_steps(graph, result, stages))), np.intp)
    return np.arange(1, len(sizes) + 1).repeat(sizes)


def step_metres(graph: Graph, result: WalkResult) -> Floats | None:
    """By the weights if they are metres, or else by the streets' shapes, if either can tell."""
    if result.edges is None or is_in_metres(graph):
        return None if result.edges is None else step_lengths(graph, result).to_floats()
    if (geography := Geography(graph)).why_no_degrees():
        return None
    return geography.lines.lengths(on_earth=True)[np.asarray(result.edges)]


def stage_length(graph: Graph, stages: Stages) -> tuple[float, bool]:
    """Also whether it is in metres, rather than in the weights' own unit."""
    length, unit = math.nan, ""
    if isinstance(stages, str) and (found := _LENGTH.fullmatch(stages.lower())):
        length, unit = float(found[1]), found[2]
    elif isinstance(stages, Real):
        length = float(stages)
    if not length > 0 or (unit and unit not in _METRES):
        raise InputError(f"stages must be a length, such as 10km or 6mi, not {quoted(stages)}")
    if not unit and is_in_metres(graph) and length < _SHORTEST_BARE_STAGE:
        raise InputError(f"give the stages' length with its unit, such as {length:g}km")
    if unit and not is_in_metres(graph) and Geography(graph).why_no_degrees():
        raise input_error(
            graph,
            "the map's lengths are not known to be metres, and it has no longitude and latitude; "
            "give --stages as a bare number, in the unit of its lengths",
        )
    return length * _METRES.get(unit, 1), bool(unit)
