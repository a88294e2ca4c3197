"""pgRouting's tables, where a negative `cost` or `reverse_cost` closes that direction."""

import re

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.conventions.streets import oneway
from graphcert.conventions.streets.columns import either_of, is_map, named, without_reverse_weight
from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Array, Flags
from graphcert.core.columns import bare
from graphcert.core.numbers import Numbers

_REVERSE_COST = re.compile(r"(reverse|rev|r)(cost.*)|(cost)(reverse|rev)")
# osm2pgrouting's `one_way`: unknown, yes, no, reversible, and reversed.
_ONE_WAY_CODES = {"0": 0, "1": 1, "2": 0, "3": oneway.REVERSIBLE, "-1": -1}
_CLOSED_BY_OSM2PO = 1_000_000


def imported_ways(records: Records, choices: Choices) -> Records | None:
    """osm2pgrouting's `length` and `cost` are in degrees, which are shorter from east to west."""
    metres, degrees, cost = (records.find(name) for name in ("lengthm", "length", "cost"))
    if metres is None or degrees is None or cost is None or not is_map(records, choices):
        return None
    if records.find("gid", "osmid") is None or _reverse_cost(records) is None:
        return None
    lengths = records.columns[degrees].numbers("length")
    if (
        "weight" in records.roles
        or abs(records.columns[cost].numbers("cost")).differs(lengths).any()
    ):
        return records
    return records.with_roles(weight=metres)


def costs(records: Records, choices: Choices) -> Records | None:
    """With another column as the weight, the costs still say which directions are open."""
    if not is_map(records, choices) or records.directed is False:
        return None
    if (pair := _cost_columns(records)) is None:
        return None
    there, back = (records.columns[at].numbers(str(records.names[at])) for at in pair)
    goes, returns = (_is_open(records, cost) for cost in (there, back))
    ways = np.select([goes & returns, goes, returns], [0, 1, -1], oneway.CLOSED)
    said, consulted = _stated_ways(records)
    ways = np.where(ways == 0, said, ways)
    weight = either_of(ways == -1, back, there)
    if records.roles.get("weight", pair[0]) == pair[0]:
        reverse = Values(either_of(ways == 0, back, weight))
        records = records.with_derived("weight", Values(weight), pair[:1])
        records = records.with_derived("reverse_weight", reverse, pair[1:])
    else:
        records = without_reverse_weight(records)
    return oneway.with_open_ways(_with_straight_shapes(records), ways, [*pair, *consulted])


def _reverse_cost(records: Records) -> int | None:
    at = named(records, "reverse_weight", "reversecost", "revcost", "rcost", "costreverse")
    return at if at is not None and _REVERSE_COST.fullmatch(bare(records.names[at])) else None


def _cost_columns(records: Records) -> tuple[int, int] | None:
    """A weight such as `cost_s` goes with `reverse_cost_s`."""
    weight, back = records.roles.get("weight"), _reverse_cost(records)
    if weight is not None and "reverse_weight" not in records.roles:
        name = bare(records.names[weight])
        own = records.find(f"reverse{name}", f"r{name}") if name.startswith("cost") else None
        if own is not None:
            return weight, own
    if back is None:
        return None
    if weight is not None and "reverse_weight" in records.roles:
        return weight, back
    found = _REVERSE_COST.fullmatch(bare(records.names[back]))
    there = records.find(found[2] or found[3]) if found else None
    if there is None:
        there = named(records, "weight", "weight", "length", "distance")
    return None if there is None else (there, back)


def _is_open(records: Records, cost: Numbers) -> Flags:
    is_open: Flags = (cost.signs() >= 0) & cost.finite()
    if records.find("clazz") is not None and records.find("osmsourceid") is not None:
        is_open &= cost.to_floats() < _CLOSED_BY_OSM2PO
    return is_open


def _stated_ways(records: Records) -> tuple[Array, list[int]]:
    """Older imports keep both costs positive, and mark one-way streets in another column."""
    columns = [at for at in records.free() if bare(records.names[at]) == "oneway"]
    if "oneway" in records.roles:
        columns = [at for at in [records.roles["oneway"]] if at is not None]
    if not columns:
        return np.zeros(records.count, np.int8), []
    column = records.columns[columns[0]]
    if set(map(str, column.distinct()[1])) <= set(_ONE_WAY_CODES):
        codes = column.mapped(lambda code: _ONE_WAY_CODES[str(code)])
        return oneway.two_way_if_reversible(records, codes), columns
    return oneway.ways_in(records, column), columns


def _with_straight_shapes(records: Records) -> Records:
    """From the columns x1, y1, x2 and y2, for a table without its geometry."""
    corners = [at for name in ("x1", "y1", "x2", "y2") if (at := records.find(name)) is not None]
    if len(corners) < 4 or "geometry" in records.roles:
        return records
    if not all(records.columns[at].mapped(lambda x: x is not None, bool).all() for at in corners):
        return records
    numbers = [records.columns[at].numbers(str(records.names[at])).to_floats() for at in corners]
    lines = Lines(np.column_stack(numbers).reshape(-1, 2), 2 * np.arange(records.count + 1))
    return records.with_derived("geometry", Values(lines.texts()), corners)
