"""Node labels: turning the ends of edges into positions, and finding a node by its name."""

import math
import unicodedata
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from graphcert.core import _labels, integers
from graphcert.core.arrays import Array, Positions, first
from graphcert.core.errors import InputError, RowError
from graphcert.core.wording import either, quoted, some

Label: TypeAlias = Hashable
Labels: TypeAlias = Sequence[Label]

MOST_ITEMS = 2**31 - 1
_MOST_NAMES_COMPARED = 20_000
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u00ad\u200b\ufeff")


class LabelsAt(Sequence[Label]):
    """The labels at some positions, made when asked for. It is equal to the tuple of them."""

    def __init__(self, labels: Labels, positions: Positions) -> None:
        self.labels, self.positions = labels, positions

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return LabelsAt(self.labels, self.positions[index])
        return self.labels[self.positions[index]]

    def __iter__(self) -> Iterator[Label]:
        return map(self.labels.__getitem__, self.positions.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | LabelsAt) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"({some(self, len(self))})"


def number_ends(source: Any, target: Any, nodes: Any) -> tuple[Positions, Positions, Labels]:
    """New arrays of the ends' positions, and the labels, as `Graph` describes them."""
    if isinstance(nodes, Integral):
        count = int(nodes)
        if not 0 <= count <= MOST_ITEMS:
            raise InputError(f"the number of nodes must be from 0 to {MOST_ITEMS:,}, not {count}")
        return (
            _positions(source, "source", count),
            _positions(target, "target", count),
            range(count),
        )
    if nodes is not None and not hasattr(nodes, "__iter__"):
        raise InputError(f"nodes must be a count or a sequence of labels, not {quoted(nodes)}")
    if nodes is None and _is_whole(source) and _is_whole(target):
        numbered = _number_whole_ends(np.asarray(source), np.asarray(target))
        if numbered is not None:
            return numbered

    tails, heads = _as_list(source), _as_list(target)
    try:
        if nodes is None:
            labels = tuple(dict.fromkeys(chain.from_iterable(zip(tails, heads, strict=True))))
        else:
            labels = tuple(_as_list(nodes))
        position = dict(zip(labels, range(len(labels)), strict=True))
        ends = _look_up(tails, "source", position), _look_up(heads, "target", position)
    except TypeError as error:
        raise InputError(f"a node's label must be hashable: {error}") from None
    if len(position) < len(labels):
        twice = next(label for at, label in enumerate(labels) if position[label] != at)
        raise InputError(f"nodes lists {quoted(twice)} twice")
    return *ends, _checked_labels(labels, *ends)


def _number_whole_ends(source: Array, target: Array) -> tuple[Positions, Positions, Labels] | None:
    """The quick way for integers that lie close together; None if they do not."""
    if not len(source):
        return None
    least = min(int(source.min()), int(target.min()))
    most = max(int(source.max()), int(target.max()))
    if most - least >= min(8 * len(source) + 1024, MOST_ITEMS) or most >= 2**63:
        return None
    tails, heads = np.empty(len(source), np.int32), np.empty(len(source), np.int32)
    np.subtract(source, least, out=tails, dtype=np.int64, casting="unsafe")
    np.subtract(target, least, out=heads, dtype=np.int64, casting="unsafe")
    labels = _labels.renumber(tails, heads, most - least + 1)
    return tails, heads, tuple((labels.astype(np.int64) + least).tolist())


def _is_whole(ends: Any) -> bool:
    return hasattr(ends, "__array__") and np.ndim(ends) == 1 and np.asarray(ends).dtype.kind in "iu"


def _as_list(values: Any) -> list[Any]:
    return np.asarray(values).tolist() if hasattr(values, "__array__") else list(values)


def _positions(ends: Any, role: str, count: int) -> Positions:
    array = np.asarray(ends)
    if array.ndim != 1 or (len(array) and array.dtype.kind not in "iuf"):
        raise InputError(f"when nodes is a count, {role} must hold integers from 0 to {count - 1}")
    if array.dtype.kind != "f":
        positions, least, most = integers.copy_with_range(array, np.int32)
        if least >= 0 and most < count:
            return positions
    if (row := first((array < 0) | (array >= count) | (array != np.floor(array)))) is not None:
        raise RowError(row, f"the {role} {array[row]} is not a node from 0 to {count - 1}")
    return array.astype(np.int32)


def _look_up(ends: list[Any], role: str, position: dict[Label, int]) -> Positions:
    try:
        return np.fromiter(map(position.__getitem__, ends), np.int32, len(ends))
    except KeyError:
        row = next(row for row, end in enumerate(ends) if end not in position)
        raise RowError(row, f"the {role} {quoted(ends[row])} is not among the nodes") from None


def _checked_labels(labels: tuple[Label, ...], source: Positions, target: Positions) -> Labels:
    """Refuse the marks that stand for an empty cell, and unwrap NumPy's scalars."""
    if set(map(type, labels)) <= {str, int, tuple}:
        return labels
    for at, label in enumerate(labels):
        is_nan = isinstance(label, float | np.floating) and math.isnan(label)
        if label is None or is_nan or type(label).__name__ in ("NAType", "NaTType"):
            row = first((source == at) | (target == at))
            cause = f"a node's label is missing ({label})"
            raise InputError(cause) if row is None else RowError(row, cause)
    return tuple(label.item() if isinstance(label, np.generic) else label for label in labels)


def portable(label: Any) -> Any:
    """A label as JSON holds it: a tuple as a tuple of such, and what JSON lacks as text."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return tuple(map(portable, label))
    if isinstance(label, frozenset):  # Its own text depends on the process's hash seed.
        return "{" + ", ".join(sorted(map(spelling, label))) + "}"
    if type(label) in (str, bool) or (type(label) in (int, float) and abs(label) <= 2**53):
        return label
    too_long_to_print = isinstance(label, int) and label.bit_length() > 14_000
    return hex(label) if too_long_to_print else str(label)


def spelling(label: Any) -> str:
    """A label as it is typed on a command line."""
    return label if type(label) is str else str(portable(label))


def look(label: Any) -> str:
    """A label's spelling, up to differences that cannot be seen."""
    text = spelling(label)
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)


class Aliases(NamedTuple):
    """What else finds a node, such as the id that its file has for it. A label comes first."""

    positions: Mapping[Label, int]
    ignores_case: bool = False


class LabelIndex:
    """Finds a node by its label or, failing that, by its spelling: 7 and "7" find each other."""

    def __init__(self, labels: Labels, aliases: Aliases | None = None) -> None:
        self._labels, self._aliases = labels, aliases or Aliases({})
        self._by_label: dict[Label, int] | None = None
        self._by_spelling: dict[str, int] | None = None

    def find(self, label: Any) -> int | None:
        """The position of one label, without the cost of building a table."""
        if isinstance(label, np.generic):
            label = label.item()
        try:
            hash(label)
            return self._labels.index(label)
        except (TypeError, ValueError):
            return self._find_spelled(label)

    def find_all(self, labels: Labels) -> Positions:
        """The position of each label, or -1."""
        if labels is self._labels or labels == self._labels:
            return np.arange(len(labels), dtype=np.int32)
        if isinstance(self._labels, range) and set(map(type, labels)) <= {int}:
            with suppress(OverflowError):
                numbers = np.fromiter(labels, np.int64, len(labels))
                is_node = (numbers >= 0) & (numbers < len(self._labels))
                return np.where(is_node, numbers, -1).astype(np.int32)
        if self._by_label is None:
            self._by_label = {label: at for at, label in enumerate(self._labels)}
        known = self._by_label
        found = (known[label] if label in known else self._find_spelled(label) for label in labels)
        return np.fromiter((-1 if at is None else at for at in found), np.int32, len(labels))

    def _find_spelled(self, label: Any) -> int | None:
        if self._by_spelling is None:
            others = {self._key(name): at for name, at in self._aliases.positions.items()}
            own = {self._key(label): at for at, label in enumerate(self._labels)}
            self._by_spelling = others | own
        return self._by_spelling.get(self._key(label))

    def _key(self, label: Any) -> str:
        return look(label).casefold() if self._aliases.ignores_case else look(label)

    def advice(self, unknown: Any) -> str:
        """What the user may have meant by a name that is not here."""
        import difflib

        typed = spelling(unknown).strip().casefold()
        names = [spelling(label) for label in self._labels]
        if len(names) > _MOST_NAMES_COMPARED:
            start, end = typed[: len(typed) // 2], typed[len(typed) // 2 :]
            names = [
                n for n in names if n.casefold().startswith(start) or n.casefold().endswith(end)
            ]
        folded = {name.casefold(): name for name in names[:_MOST_NAMES_COMPARED]}
        near = difflib.get_close_matches(typed, folded, n=3)
        if near:
            return f"did you mean {either(quoted(folded[name]) for name in near)}?"
        return f"the nodes are {some(self._labels, len(self._labels))}"
