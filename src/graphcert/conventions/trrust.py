"""TRRUST, which is published without a header: regulator, target, mode and references."""

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records

_MODES = {"Activation", "Repression", "Unknown"}


def interactions(records: Records, choices: Choices) -> Records | None:
    is_unnamed = not records.has_header or list(records.names) == [0, 1, 2, 3]  # As in pandas.
    if not is_unnamed or len(records.names) != 4 or not records.count:
        return None
    if not set(records.columns[2].sample()) <= _MODES:
        return None
    if choices.is_current:
        records = records.with_roles(source=0, target=1, sign=2, weight=None)
    return records.with_direction(True)
