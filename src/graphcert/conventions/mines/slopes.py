"""Slopes that differ from block to block: a column of angles, or an angle for each rock type."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.column import Column, is_empty
from graphcert.core.arrays import Array, Flags, first
from graphcert.core.errors import InputError, RowError
from graphcert.core.wording import quoted, some


class SlopeColumn(NamedTuple):
    name: str
    by_rock: dict[str, float] | None  # None if the column holds the angles themselves.

    def angles(self, column: Column, is_air: Flags | None) -> Array:
        """One for each row, and NaN where air has none. Any row may be air if `is_air` is None."""
        codes: Array
        stored = column.stored()
        if isinstance(stored, np.ndarray) and stored.dtype.kind in "iufU":
            distinct = np.unique(stored)
            codes = distinct.searchsorted(stored)
            cells = [None if is_empty(cell) else cell for cell in distinct.tolist()]
        else:
            codes, cells = column.distinct()
        angles = np.array([self._angle(cell) for cell in cells], np.float64)[codes]
        is_wrong = ~((angles > 0) & (angles < 90))
        may_lack = np.array([cell is None for cell in cells])[codes] if is_air is None else is_air
        if (row := first(is_wrong & ~may_lack)) is not None:
            raise RowError(row, self._fault(cells[codes[row]]))
        if is_wrong.all():
            raise RowError(0, self._fault(cells[codes[0]]))
        return np.where(is_wrong, np.nan, angles)

    def _angle(self, cell: Any) -> float:
        if self.by_rock is not None:
            return self.by_rock.get(_key(cell), np.nan)
        with suppress(ValueError):
            return float(str(cell).replace(",", "."))
        return np.nan

    def _fault(self, cell: Any) -> str:
        if cell is None:
            return f"{quoted(self.name)} is empty, so the block has no slope"
        if self.by_rock is not None:
            known = some(self.by_rock, len(self.by_rock), 12)
            return f"the rock type {quoted(cell)} has no slope; --slope gives one for {known}"
        return (
            f"a slope must lie strictly between 0 and 90 degrees, not {quoted(cell)}; "
            f"for rock types, give --slope {self.name}:oxide=40,fresh=50"
        )


def slope_column(slope: Any) -> SlopeColumn | None:
    """None for an angle, or for angles by azimuth.

    >>> slope_column("rock:Oxide=40,2=50"), slope_column("0:45,180:40")
    (SlopeColumn(name='rock', by_rock={'oxide': 40.0, '2': 50.0}), None)
    """
    if not isinstance(slope, str):
        return None
    if "=" not in slope:
        is_name = slope.strip()[:1].isalpha() and slope.lower() not in ("nan", "inf")
        return SlopeColumn(slope.strip(), None) if is_name and ":" not in slope else None
    name, _, listed = slope.partition(":")
    by_rock: dict[str, float] = {}
    for rock, _, text in (pair.rpartition("=") for pair in listed.split(",")):
        angle = SlopeColumn(name, None)._angle(text)
        if not rock.strip() or not 0 < angle < 90 or by_rock.setdefault(_key(rock), angle) != angle:
            raise InputError(
                "give each rock type one slope strictly between 0 and 90 degrees, as in "
                f"rock:oxide=40,fresh=50, not {quoted(slope)}"
            )
    return SlopeColumn(name.strip(), by_rock)


def _key(rock: Any) -> str:
    """Case does not count, and the code 2.0 is 2."""
    return str(rock).strip().casefold().removesuffix(".0")


def with_air_steepest(angles: Array) -> Array:
    """Air holds up no wall, so it gets the cone that adds the fewest needs."""
    return np.where(np.isnan(angles), np.nanmax(angles), angles)
