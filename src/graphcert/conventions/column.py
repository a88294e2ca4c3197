"""A column of records, whether it holds a file's text or another library's values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Flags, Positions, first
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.labels import Labels, number_ends
from graphcert.core.numbers import Numbers

SAMPLE_ROWS = 100  # Enough to tell what a column holds, without reading it.


class Column(ABC):
    """A method that meets a bad cell raises `RowError`."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: Array) -> "Column": ...

    @abstractmethod
    def sample(self) -> list[str]:
        """Some cells from the top, as text."""

    @abstractmethod
    def distinct(self) -> tuple[Positions, list[Any]]:
        """A code for each row, and the value of each code. An empty cell is None."""

    @abstractmethod
    def absent(self) -> Flags:
        """The rows that have no such cell at all."""

    @abstractmethod
    def is_numeric(self) -> bool: ...

    @abstractmethod
    def numbers(self, name: str) -> Numbers:
        """The cells as exact numbers, which messages call by this name."""

    @abstractmethod
    def stored(self, *, exact: bool = False) -> Any:
        """The column as a `Graph` keeps it. If `exact`, decimals keep every digit."""

    @abstractmethod
    def number_with(self, target: "Column") -> tuple[Positions, Positions, Labels]:
        """With this as the sources: the positions of both ends, and the labels."""

    def values(self) -> list[Any]:
        codes, values = self.distinct()
        return list(map(values.__getitem__, codes.tolist()))

    def mapped(self, meaning: Callable[[Any], Any], kind: Any = np.int8) -> Array:
        """The meaning of each cell, asked once for each value. A `ValueError` gets its row."""
        codes, values = self.distinct()
        meanings = np.empty(len(values), kind)
        for code, value in enumerate(values):
            try:
                meanings[code] = meaning(value)
            except ValueError as error:
                raise RowError(first(codes == code) or 0, str(error)) from None
        return meanings[codes]

    def holds(self, mark: str) -> Flags:
        """The cells that are this text, or the same number: -99 is also -99.0."""
        number = _as_float(mark)
        return self.mapped(lambda value: str(value) == mark or _as_float(value) == number, bool)


class Values(Column):
    """A sequence, an array, or a column of any library's data frame."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def __len__(self) -> int:
        return len(self._data)

    def take(self, rows: Array) -> Column:
        if isinstance(self._data, Numbers):
            return Values(self._data[rows])
        if hasattr(self._data, "__array__"):
            return Values(np.asarray(self._data)[rows])
        return Values(tuple(map(self._data.__getitem__, rows.tolist())))

    def sample(self) -> list[str]:
        return ["" if is_empty(value) else str(value) for value in _listed(self._top())]

    def _top(self) -> Any:
        return getattr(self._data, "iloc", self._data)[:SAMPLE_ROWS]

    def distinct(self) -> tuple[Positions, list[Any]]:
        code_of: dict[Any, int] = {}
        values = _listed(self._data)
        try:
            codes = [code_of.setdefault(value, len(code_of)) for value in values]
        except TypeError:  # Lists, as OSMnx has for merged ways.
            code_of.clear()
            codes = [code_of.setdefault(_hashable(value), len(code_of)) for value in values]
        # No two NaNs are equal.
        merged: dict[Any, int] = {}
        own = [merged.setdefault(None if is_empty(v) else v, len(merged)) for v in code_of]
        return np.array(own, np.int32)[np.array(codes, np.intp)], list(merged)

    def absent(self) -> Flags:
        if hasattr(self._data, "__array__"):
            return np.zeros(len(self), bool)
        return np.array([value is None for value in self._data], bool)

    def is_numeric(self) -> bool:
        kinds = set(map(type, _listed(self._top()))) - {type(None)}
        return bool(kinds) and all(hasattr(k, "__float__") and k is not bool for k in kinds)

    def numbers(self, name: str) -> Numbers:
        return to_numbers(self._data, name)

    def stored(self, *, exact: bool = False) -> Any:
        if isinstance(self._data, Numbers):
            return self._data
        return np.array(self._data) if hasattr(self._data, "__array__") else tuple(self._data)

    def number_with(self, target: Column) -> tuple[Positions, Positions, Labels]:
        other = target._data if isinstance(target, Values) else target.values()
        return number_ends(self._data, other, None)


def is_empty(value: Any) -> bool:
    """Whether a value is one of the marks that libraries have for an empty cell."""
    if isinstance(value, str):
        return not value
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _listed(data: Any) -> list[Any]:
    return np.asarray(data).tolist() if hasattr(data, "__array__") else list(data)


def _hashable(value: Any) -> Any:
    with suppress(TypeError):
        hash(value)
        return value
    return str(value)


def _as_float(value: Any) -> float:
    try:
        return float(str(value).replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan
