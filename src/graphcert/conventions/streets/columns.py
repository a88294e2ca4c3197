"""The columns that any street map may have: shapes, names, `required` and `reverse_weight`."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Column, Values
from graphcert.conventions.records import Records
from graphcert.conventions.streets.shapes import SHAPE_NAMES, is_shape
from graphcert.core.arrays import Flags, first, where
from graphcert.core.columns import role_of
from graphcert.core.errors import RowError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

NAME_COLUMNS = ("name", "streetname", "fullname", "stname", "osmname", "street", "trail")
SHARE = "share"  # The role of a derived column: how much of its row's line each street is.
_YES_OR_NO = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "x", "required"), 1),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "optional"), 0),
}
_EMPTY = -1
_IN_METRES = re.compile(r".*[\s_.(\[](in[\s_])?(m|metres|meters)[)\]]?|metres|meters", re.I)


def is_map(records: Records, choices: Choices) -> bool:
    """Whether the rows are streets: the question says so, or they are a layer of lines."""
    return choices.defaults.streets or records.roles.get("geometry") is not None


def named(records: Records, role: str, *names: str) -> int | None:
    """The column that has this role already or, unless that is ruled out, one of these names."""
    if role in records.roles:
        return records.roles[role]
    at = records.find(*names)
    return at if at in records.free() else None


def shapes_and_names(records: Records, choices: Choices) -> Records | None:
    if not choices.is_current or not records.has_header:
        return None
    has_ends = records.ends is not None or "source" in (
        *map(role_of, records.names),
        *records.roles,
    )
    at = named(records, "geometry", *SHAPE_NAMES)
    if at is not None and (choices.defaults.streets or not has_ends):
        cells = [cell for cell in records.columns[at].sample() if cell]
        if not cells or any(map(is_shape, cells)):
            records = records.with_roles(geometry=at)
    if is_map(records, choices) and (at := named(records, "names", *NAME_COLUMNS)) is not None:
        is_placed = records.ends is None and not has_ends and "geometry" not in records.roles
        if not is_placed:  # Otherwise the columns get their roles by position.
            records = replace(records, consulted={**records.consulted, at: "street names"})
    return records


def required(records: Records, choices: Choices) -> Records | None:
    """Where only some streets are marked, the empty cells say the opposite."""
    if not is_map(records, choices) or (at := named(records, "required", "required")) is None:
        return None

    def meaning(value: Any) -> int:
        if value is None or str(value) == choices.missing:
            return _EMPTY
        if (flag := _YES_OR_NO.get(str(value).strip().lower())) is None:
            raise ValueError(f"required must be yes or no, not {quoted(value)}")
        return flag

    said = records.columns[at].mapped(meaning)
    if (row := first(said == _EMPTY)) is not None and (said == 0).any() == (said == 1).any():
        advice = "it must be yes or no, or give --columns required=- to cover every street"
        raise RowError(row, f"required is empty; {advice}")
    flags = said == 1 if (said == 1).any() else said == _EMPTY
    return records.with_derived("required", Values(flags), [at])


def claim_reverse_weight(records: Records, choices: Choices) -> Records | None:
    if not is_map(records, choices):
        return None
    at = named(records, "reverse_weight", "reverseweight", "reverselength", "reversedistance")
    if at is None or choices.unweighted:
        return None if at is None else without_reverse_weight(records)
    return records.with_roles(reverse_weight=at)


def without_reverse_weight(records: Records) -> Records:
    return replace(records, roles={**records.roles, "reverse_weight": None})


def reverse_weight(records: Records, choices: Choices) -> Records | None:
    """As exact numbers. An empty cell stands for the weight."""
    at = records.roles.get("reverse_weight")
    if at is None or not is_map(records, choices):
        return None
    column, weight = records.columns[at], records.numbered()[1]
    if at >= len(records.names):  # Another convention has worked it out.
        return None
    is_given = column.mapped(lambda value: value is not None, bool)
    if choices.missing is not None:
        is_given &= ~column.holds(choices.missing)
    back = either_of(is_given, numbers_at(column, is_given, "reverse_weight"), weight)
    return records.with_derived("reverse_weight", Values(back), [at]).with_direction(False)


def numbers_at(column: Column, is_wanted: Flags, name: str) -> Numbers:
    """With 0 in the other rows, whatever they hold."""
    rows = where(is_wanted)
    try:
        wanted = column.take(rows).numbers(name)
    except RowError as error:
        raise RowError(int(rows[error.row]), error.cause) from None
    places = np.where(is_wanted, is_wanted.cumsum() - 1, len(rows))
    return Numbers.join([wanted, Numbers.repeat(0, 1)])[places]


def either_of(is_first: Flags, one: Numbers, other: Numbers) -> Numbers:
    return Numbers.join([one, other])[np.arange(len(one)) + len(one) * ~is_first]


def weight_name(records: Records) -> str:
    """Of the column that the weights come from, or empty."""
    at = next(iter(records.derived_from.get("weight", ())), records.roles.get("weight"))
    return str(records.names[at]) if at is not None and at < len(records.names) else ""


def metres(records: Records, choices: Choices) -> Records | None:
    """The lengths are metres if their column's name says so, or if they are OSMnx's."""
    name = weight_name(records).strip()
    is_osmnx = records.find("osmid") is not None or "OSMnx" in records.tools
    # osm2pgrouting's `length` is in degrees, and its osm_id looks like OSMnx's osmid.
    is_osmnx &= records.find("lengthm") is None and name == "length"
    if not is_map(records, choices) or not (is_osmnx or _IN_METRES.fullmatch(name)):
        return None
    return replace(records, length_unit="m")
