"""The shapes of streets: from well-known text or binary to flat arrays, and back to text."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.column import is_empty
from graphcert.conventions.streets.earth import metres_between
from graphcert.conventions.streets.extra import maps_package
from graphcert.core.arrays import Array, Flags, Floats, first
from graphcert.core.errors import RowError
from graphcert.core.wording import quoted

# What a column of shapes is called, as `core.columns.bare` spells it.
SHAPE_NAMES = ("geometry", "wkt", "geom", "thegeom", "geomway", "wkbgeometry", "geometrywkt")
_FARTHEST = 1e12  # No coordinate system reaches it, and millimetres up to it fit 64 bits.
_HEAD = re.compile(
    r"\s*(?:SRID=(?P<srid>\d{1,9});\s*)?(?P<kind>[A-Z]+?)\s*(?:ZM|Z|M)?\s*(?:(?P<empty>EMPTY)\s*$|(?=\())",
    re.IGNORECASE,
)
_PART = r"\(([^()]*+)\)"
_BODIES = {
    "LINESTRING": re.compile(rf"{_PART}\s*"),
    "MULTILINESTRING": re.compile(rf"\(\s*{_PART}(?:\s*,\s*{_PART})*+\s*\)\s*"),
}
_POINT = re.compile(r",\s*+([^\s,]++)\s++([^\s,]++)")
_HEXADECIMAL = re.compile(r"(?:\\x)?(0[01][0-9A-Fa-f]{16,})")


class Lines(NamedTuple):
    """Line i runs through `points[starts[i] : starts[i + 1]]`, which are two or more."""

    points: Floats
    starts: Array

    def line(self, at: int) -> Floats:
        return self.points[self.starts[at] : self.starts[at + 1]]

    def ends(self) -> tuple[Floats, Floats]:
        return self.points[self.starts[:-1]], self.points[self.starts[1:] - 1]

    def owners(self) -> Array:
        """The line of each point."""
        return np.arange(len(self.starts) - 1).repeat(np.diff(self.starts))

    def between(self, firsts: Array, lasts: Array) -> "Lines":
        """New lines, each from one position in `points` to another, forwards or backwards."""
        sizes = np.abs(lasts - firsts) + 1
        starts = np.append(0, sizes.cumsum())
        along = np.arange(starts[-1]) - starts[:-1].repeat(sizes)
        steps = np.sign(lasts - firsts).repeat(sizes)
        return Lines(self.points[firsts.repeat(sizes) + along * steps], starts)

    def take(self, lines: Array, backwards: Flags | bool = False) -> "Lines":
        low, high = self.starts[lines], self.starts[lines + 1] - 1
        return self.between(np.where(backwards, high, low), np.where(backwards, low, high))

    def split(self, is_cut: Flags) -> tuple[Array, Array]:
        """The first and the last point of each piece, when the lines are cut at these points."""
        is_last = np.zeros(len(self.points), bool)
        is_last[self.starts[1:] - 1] = True
        cuts = np.flatnonzero(is_cut | is_last | np.roll(is_last, 1))
        goes_on = ~is_last[cuts[:-1]]
        return cuts[:-1][goes_on], cuts[1:][goes_on]

    def strides(self, *, on_earth: bool) -> Floats:
        """The distance to each point from the one before it on its line; metres if `on_earth`."""
        before, strides = self.points[:-1], np.zeros(len(self.points))
        if on_earth:
            strides[1:] = metres_between(before, self.points[1:])
        else:
            strides[1:] = np.hypot(*(self.points[1:] - before).T)
        strides[self.starts[:-1]] = 0
        return strides

    def lengths(self, *, on_earth: bool) -> Floats:
        lengths: Array = np.bincount(self.owners(), self.strides(on_earth=on_earth))
        return lengths

    def texts(self) -> list[str]:
        """As well-known text."""
        points, starts = [f"{x} {y}" for x, y in self.points.tolist()], self.starts.tolist()
        return [f"LINESTRING ({', '.join(points[low:high])})" for low, high in pairwise(starts)]


class Shapes(NamedTuple):
    """What a column of shapes holds."""

    lines: Lines  # One for each LINESTRING, and for each part of a MULTILINESTRING.
    rows: Array  # The row of each line.
    others: dict[int, str]  # The kind of each row that holds another shape, such as a POLYGON.
    crs: str | None  # PostGIS writes it into each cell.


def is_shape(cell: str) -> bool:
    return bool(_HEAD.match(cell) or _HEXADECIMAL.fullmatch(cell) or cell.startswith(r"b'\x0"))


def read_shapes(cells: Iterable[Any]) -> Shapes:
    """An empty cell has no line. One that is no geometry raises `RowError`."""
    pairs: list[tuple[str, str]] = []
    starts, rows, others, srid = [0], [], {}, None
    for row, cell in enumerate(cells):
        if (text := shape_text(cell, row)).strip().upper() in ("", "NAN", "NONE", "NULL"):
            continue
        if (head := _HEAD.match(text)) is None:
            raise _no_line(row, text)
        kind, srid = head["kind"].upper(), head["srid"] or srid
        if head["empty"]:
            continue
        if kind not in _BODIES:
            others[row] = kind
            continue
        if not _BODIES[kind].fullmatch(text, head.end()):
            raise _no_line(row, text)
        for part in re.findall(_PART, text):
            points = _POINT.findall("," + part)
            if len(points) < 2 or len(points) != part.count(",") + 1:
                raise _no_line(row, text)
            pairs += points
            starts.append(len(pairs))
            rows.append(row)
    lines = Lines(_coordinates(pairs), np.array(starts))
    if (bad := first(~(np.abs(lines.points).max(axis=1) < _FARTHEST))) is not None:
        cause = f"the geometry's point {quoted(' '.join(pairs[bad]))} is no pair of coordinates"
        raise RowError(rows[lines.owners()[bad]], cause)
    crs = f"EPSG:{srid}" if srid and int(srid) else None
    return Shapes(lines, np.array(rows, np.intp), others, crs)


def shape_text(cell: Any, row: int) -> str:
    """Well-known text, from that, from well-known binary, or from one of Shapely's shapes."""
    if isinstance(cell, str):
        if (digits := _HEXADECIMAL.fullmatch(cell)) is None:
            return cell
        cell = digits[1]
    elif not isinstance(cell, bytes):
        return "" if is_empty(cell) else str(getattr(cell, "wkt", cell))
    shapely = maps_package("shapely", "a geometry in well-known binary")
    try:
        with np.errstate(all="ignore"):
            shape = shapely.from_wkb(cell)
            srid = shapely.get_srid(shape)
            return f"SRID={srid};" * bool(srid) + str(shapely.to_wkt(shape, rounding_precision=-1))
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError):
        raise RowError(row, "the geometry is neither a line nor any other simple shape") from None


def _no_line(row: int, text: str) -> RowError:
    return RowError(row, f"the geometry {quoted(text)} is no LINESTRING")


def _coordinates(pairs: list[tuple[str, str]]) -> Floats:
    try:
        return np.array([(float(x), float(y)) for x, y in pairs]).reshape(-1, 2)
    except ValueError:
        return np.array([(coordinate(x), coordinate(y)) for x, y in pairs])


def coordinate(value: Any) -> float:
    """NaN for what is none."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) < _FARTHEST else math.nan


def one_line_per_row(shapes: Shapes) -> tuple[Lines, Array]:
    """With the parts of each row in one line, end to nearest end; and the rows that have one."""
    lines, rows = shapes.lines, shapes.rows
    is_first = np.diff(rows, prepend=-1) > 0
    if is_first.all():
        return lines, rows
    chained = []
    for parts in np.split(np.arange(len(rows)), np.flatnonzero(is_first)[1:]):
        chained.append(_chained([lines.line(part) for part in parts]))
    starts = np.cumsum([0, *map(len, chained)])
    return Lines(np.concatenate(chained), starts), rows[is_first]


def _chained(parts: list[Floats]) -> Floats:
    line, others = parts[0], parts[1:]
    while others:
        tips = np.array([(part[0], part[-1]) for part in others])
        gaps = np.linalg.norm(tips - line[[-1, 0]][:, None, None], axis=-1)
        is_before, at, is_backwards = np.unravel_index(gaps.argmin(), gaps.shape)
        part = others.pop(at)[:: -1 if is_backwards else 1][int(gaps.min() == 0) :]
        line = np.concatenate([part[::-1], line] if is_before else [line, part])
    return line
