"""What blocks are worth, from their tonnes and grades. docs/mines.md describes the economics."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from numbers import Real
from operator import add
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array, first
from graphcert.core.errors import InputError, RowError
from graphcert.core.exact import to_numbers
from graphcert.core.numbers import Numbers
from graphcert.core.wording import either, number_text, printable, quoted, some

_OUNCE, _POUND = Fraction("31.1034768"), Fraction("453.59237")  # In grams; the troy ounce.
_GRAMS = {"g": 1, "kg": 1000, "t": 10**6, "oz": _OUNCE, "lb": _POUND, "ct": Fraction(1, 5)}
_GRAMS_PER_TONNE = {
    **{f"{unit}/t": grams for unit, grams in _GRAMS.items() if unit != "t"},
    "%": 10**4,
    "ppm": 1,
    "ppb": Fraction(1, 1000),
    "fraction": 10**6,
    "oz/st": _OUNCE * 10**6 / (2000 * _POUND),
}
WASTE = "waste"

Path = tuple[str, ...]  # The keys that lead to an entry.


class Process(NamedTuple):
    """What sending each block there would cost, and earn."""

    cost: Numbers
    revenue: Numbers

    def of(self, nodes: Array) -> "Process":
        return Process(self.cost[nodes], self.revenue[nodes])


def best_gains(
    processes: Sequence[Process], top: Numbers | int, bottom: Numbers | int
) -> tuple[Array, Numbers]:
    """At the revenue factor top/bottom: each block's best process from 1, or 0; and `bottom` times
    what it gains there. Of equals, waste comes first, and then the earlier process.
    """
    best, gain = np.zeros(len(processes[0].cost), np.int16), None
    for number, process in enumerate(processes, 1):
        own = process.revenue * top - process.cost * bottom
        more = own if gain is None else own - gain
        best[is_better := more.signs() > 0] = number
        gain = more.where(is_better) if gain is None else gain + more.where(is_better)
    assert gain is not None
    return best, gain


def amounts_at(processes: Sequence[Process], best: Array) -> tuple[Numbers, Numbers]:
    """Each block's cost and revenue in its process."""
    costs = (process.cost.where(best == number) for number, process in enumerate(processes, 1))
    revenues = (
        process.revenue.where(best == number) for number, process in enumerate(processes, 1)
    )
    return reduce(add, costs), reduce(add, revenues)


def best_destinations(
    processes: Sequence[Process], top: int, bottom: int
) -> tuple[Array, Numbers, Numbers]:
    """As `best_gains`, with the cost and the revenue there."""
    best = best_gains(processes, top, bottom)[0]
    return best, *amounts_at(processes, best)


def valued(columns: dict[str, Numbers], names: Sequence[str]) -> dict[str, Any]:
    """With each block's value, destination and ore, from the columns of `Economics.columns`."""
    processes = [Process(columns[f"{name}:cost"], columns[f"{name}:revenue"]) for name in names]
    best, gain = best_gains(processes, 1, 1)
    destination = np.array([WASTE, *names, "air"], object)
    return {
        "value": gain - columns["mining_cost"],
        "ore_tonnes": columns["tonnes"].where(best > 0),
        "destination": destination[np.where(columns["tonnes"].zeros(), -1, best)],
        **columns,
    }


class Blocks(NamedTuple):
    """What the economics may ask about the blocks."""

    rows: int
    names: Sequence[str]
    column: Callable[[str], Numbers]  # By one of the `names`. An empty cell is 0.
    tonnes: Callable[[], Numbers | None]  # As the table tells them.
    volumes: Callable[[], Numbers]


class Economics:
    """A checked table of economics. `place` says where an entry stands, for messages."""

    def __init__(
        self, table: Any, place: Callable[[Path], str] = lambda _: "the economics"
    ) -> None:
        self.table, self._place = table, place
        self._keys((), ("mining_cost", "products", "processes"), ("tonnes", "density"))
        if "tonnes" in table and "density" in table:
            raise self._error(("density",), "give either the tonnes or the density")
        self.products, self.processes = self._names("products"), self._names("processes")
        for name in self.products:
            self._keys(("products", name), ("grade", "unit", "price", "per"), ("selling_cost",))
            self._unit(("products", name, "unit"), _GRAMS_PER_TONNE)
            self._unit(("products", name, "per"), _GRAMS)
        for name in self.processes:
            if name in (WASTE, "air"):
                raise self._error(("processes", name), f"{name} is a destination already")
            self._keys(("processes", name), ("cost", "recovery"), ())
            if isinstance(table["processes"][name]["recovery"], Mapping):
                self._keys(("processes", name, "recovery"), (), self.products)

    def columns(self, blocks: Blocks) -> dict[str, Numbers]:
        """Each block's tonnes and mining cost, and its cost and revenue in each process.

        A fault in one block raises `RowError`.
        """
        tonnes = self._tonnes(blocks)
        columns = {"tonnes": tonnes, "mining_cost": tonnes * self._number(("mining_cost",), blocks)}
        contents = {name: self._worth_of_a_tonne(name, blocks) for name in self.products}
        for name in self.processes:
            path, revenue = ("processes", name, "recovery"), Numbers.repeat(0, blocks.rows)
            is_by_product = isinstance(self._at(path), Mapping)
            for product in self._at(path) if is_by_product else self.products:
                recovery = self._number((*path, product) if is_by_product else path, blocks, most=1)
                revenue += recovery * contents[product]
            columns[f"{name}:cost"] = tonnes * self._number(("processes", name, "cost"), blocks)
            columns[f"{name}:revenue"] = tonnes * revenue.where(revenue.signs() > 0)
        return _over_one_denominator(columns)

    def _tonnes(self, blocks: Blocks) -> Numbers:
        if "tonnes" in self.table:
            return self._number(("tonnes",), blocks)
        if "density" in self.table:
            return self._number(("density",), blocks) * blocks.volumes()
        if (tonnes := blocks.tonnes()) is None:
            raise self._error((), "give the blocks' tonnes or their density")
        return tonnes

    def _worth_of_a_tonne(self, product: str, blocks: Blocks) -> Numbers:
        """Net of the selling cost, if all were recovered."""
        path = "products", product
        price = self._number((*path, "price"), blocks)
        if "selling_cost" in self._at(path):
            price -= self._number((*path, "selling_cost"), blocks)
        scale = self._unit((*path, "unit"), _GRAMS_PER_TONNE) / self._unit((*path, "per"), _GRAMS)
        worth = self._number((*path, "grade"), blocks) * price * scale.numerator
        return Numbers(worth.numerators, worth.denominator * scale.denominator)

    def _number(self, path: Path, blocks: Blocks, most: int | None = None) -> Numbers:
        """One for each block: the entry, or the column that it names. None is negative."""
        entry = self._at(path)
        name = _one_like(entry, blocks.names) if isinstance(entry, str) else None
        if name is not None:
            numbers = blocks.column(name)
        elif isinstance(entry, str | Real) and not isinstance(entry, bool):
            try:
                numbers = to_numbers([str(entry)])  # A float counts as it is written.
            except RowError:
                advice = _advice(str(entry), blocks.names)
                raise self._error(path, f"there is no column {quoted(entry)}; {advice}") from None
        else:
            raise self._error(path, f"give a number or a column's name, not {quoted(entry)}")
        is_wrong = (numbers.signs() < 0) | ~numbers.finite()
        if most is not None:
            is_wrong |= (numbers - Numbers.repeat(most, len(numbers))).signs() > 0
        if (row := first(is_wrong)) is None:
            return numbers if name is not None else numbers[np.zeros(blocks.rows, np.intp)]
        rule = "be 0 or more" if most is None else f"lie between 0 and {most}, as in 0.85"
        if name is None:
            raise self._error(path, f"it must {rule}, not {entry}")
        amount = number_text(numbers[[row]].sum())
        advice = f"; if that marks an empty cell, give --missing {amount}" * amount.startswith("-")
        raise RowError(row, f"{quoted(name)} is {amount}, but {'.'.join(path)} must {rule}{advice}")

    def _at(self, path: Path) -> Any:
        entry = self.table
        for key in path:
            entry = entry[key]
        return entry

    def _keys(self, path: Path, needed: Sequence[str], optional: Sequence[str]) -> None:
        entry, allowed = self._at(path), [*needed, *optional]
        if not isinstance(entry, Mapping):
            raise self._error(path, f"expected a table with the keys {either(allowed, 'and')}")
        for key in entry:
            if key not in allowed:
                raise self._error(
                    (*path, str(key)), f"this key is unknown; {_advice(key, allowed)}"
                )
        for key in needed:
            if key not in entry:
                raise self._error(path, f"the key {quoted(key)} is missing")

    def _names(self, section: str) -> list[str]:
        entries = self.table[section]
        if not isinstance(entries, Mapping) or set(map(type, entries)) != {str}:
            raise self._error((section,), f"expected one or more tables, as in [{section}.NAME]")
        return list(entries)

    def _unit(self, path: Path, units: Mapping[str, Any]) -> Fraction:
        if (unit := _one_like(str(self._at(path)), units)) is None:
            cause = f"the unit {quoted(self._at(path))} is unknown; use {either(units)}"
            raise self._error(path, cause)
        return Fraction(units[unit])

    def _error(self, path: Path, cause: str) -> InputError:
        key = f"{printable('.'.join(path))}: " if path else ""
        return InputError(f"{self._place(path)}: {key}{cause}")


def _one_like(name: str, names: Iterable[str]) -> str | None:
    """The name itself or, failing that, the one that differs only by case."""
    alike = [other for other in names if other.casefold() == name.casefold()]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def _advice(name: Any, names: Sequence[str]) -> str:
    folded = {other.casefold(): other for other in names}
    if near := difflib.get_close_matches(str(name).casefold(), folded, n=2):
        return f"did you mean {either(quoted(folded[other]) for other in near)}?"
    return f"there are {some(names, len(names), 12)}"


def _over_one_denominator(columns: dict[str, Numbers]) -> dict[str, Numbers]:
    """For the money, which is then added and compared without scaling it each time."""
    money = {name: column for name, column in columns.items() if name != "tonnes"}
    denominator = math.lcm(*(column.denominator for column in money.values()))
    return columns | {name: column.over(denominator) for name, column in money.items()}
