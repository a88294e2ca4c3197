"""An attribute of a graph's nodes or edges, which perhaps only a few of them have."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from graphcert.conventions.column import Column
from graphcert.core.arrays import Array
from graphcert.core.exact import to_numbers
from graphcert.formats import cells
from graphcert.formats.cells import Cells
from graphcert.formats.graphs.gathered import Sparse
from graphcert.formats.text_cells import TextCells

UNTYPED = "untyped"  # Whole numbers if all are, else decimals if all are, else text.
_TYPES: dict[str, tuple[Callable[[str], Any], ...]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte", "biginteger"), (int,)),
    **dict.fromkeys(("float", "double", "bigdecimal"), (float,)),
    "boolean": (lambda text: ("false", "true", "0", "1").index(text.lower()) % 2 == 1,),
    UNTYPED: (int, float),
}
# An attribute that fewer than one row in so many has is spread out only when it is asked for.
_ROWS_PER_VALUE = 8


class Attribute(TextCells):
    """Its cost follows the number of its values, until a cell is needed for each row."""

    def __init__(
        self,
        count: int,
        values: Sparse,
        kind: str = "string",
        default: str | None = None,
        decimal: str | None = None,
    ) -> None:
        super().__init__(values.cells, decimal)
        self._count, self._values, self._kind, self._default = count, values, kind, default
        self._picks: tuple[Array, ...] = ()  # The rows of each `take` so far.

    @property
    def cells(self) -> Cells:
        spread = self._values.spread(self._count, self._default)
        for rows in self._picks:
            spread = cells.take(spread, rows)
        return spread

    def __len__(self) -> int:
        return len(self._picks[-1]) if self._picks else self._count

    def take(self, rows: Array) -> Column:
        taken = copy.copy(self)
        taken._picks = (*self._picks, rows)
        return taken

    def sample(self) -> list[str]:
        return super().sample() or [self._default or ""]

    def is_numeric(self) -> bool:
        return bool({int, float} & set(_TYPES.get(self._kind, ()))) and super().is_numeric()

    def stored(self, *, exact: bool = False) -> Any:
        if len(self) > _ROWS_PER_VALUE * len(self._values.cells) > 0 or not len(self._values.cells):
            return _Deferred(len(self), lambda: self._typed(False))
        return self._typed(exact)

    def _typed(self, exact: bool) -> Any:
        """A column whose cells do not fit its declared type stays text."""
        texts = self.cells.to_pylist()
        for kind in _TYPES.get(self._kind, ()):
            with suppress(ValueError):
                if exact and kind is float and all(texts):
                    return to_numbers(texts)
                return tuple([None if text is None else kind(text) for text in texts])
        return tuple(texts)


class _Deferred(Sequence[Any]):
    """A tuple that is made when it is first read. It is equal to that, and is pickled as that."""

    def __init__(self, length: int, make: Callable[[], tuple[Any, ...]]) -> None:
        self._length, self._make = length, make

    @cached_property
    def _items(self) -> tuple[Any, ...]:
        return self._make()

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | _Deferred) and self._items == tuple(other)

    def __hash__(self) -> int:
        return hash(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._items,)


def sparse_of(texts: Sequence[str | None]) -> Sparse:
    rows = [row for row, text in enumerate(texts) if text is not None]
    return Sparse(np.array(rows, np.int32), cells.from_strings([texts[row] for row in rows]))
