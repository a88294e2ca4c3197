"""OmniPath's interactions, which have a flag for each sign and one for the direction."""

from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.arrays import Flags
from graphcert.core.columns import ONE_WAY_WORDS, role_of


def flags(records: Records, choices: Choices) -> Records | None:
    """A row that both stimulates and inhibits becomes two."""
    up, down, directed = map(records.find, ("isstimulation", "isinhibition", "isdirected"))
    if up is None or down is None or not records.count:
        return None
    has_signs = "sign" in records.roles or "sign" in map(role_of, records.names)
    if not choices.is_current and (has_signs or not choices.defaults.signs):
        return None
    if directed is not None and "oneway" not in records.roles and records.directed is not False:
        records = records.with_ways(_flags(records, directed, True).view(np.int8), [directed])
    elif choices.is_current:
        records = records.with_direction(True)
    if "weight" not in map(role_of, records.names):
        records = records.with_roles(weight=None)  # Its flags and counts are no lengths.
    if has_signs or not choices.may_be_signed:
        return records
    stimulates, inhibits = _flags(records, up), _flags(records, down)
    records, rows, is_copy = records.repeated(stimulates & inhibits)
    signs = np.where(stimulates[rows] & ~is_copy, "+", np.where(inhibits[rows], "-", "unknown"))
    return records.with_derived("sign", Values(signs), [up, down])


def _flags(records: Records, at: int, if_empty: bool = False) -> Flags:
    def is_set(value: Any) -> bool:
        if value is None:
            return if_empty
        if (flag := ONE_WAY_WORDS.get(str(value).strip().lower())) is None:
            raise ValueError(f"{records.names[at]} must be 1, 0, True or False")
        return flag > 0

    return records.columns[at].mapped(is_set, bool)
