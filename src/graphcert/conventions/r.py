"""What R makes of a table or a matrix when it writes one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records

MISSING = "NA"
CORNERS = ("", "Unnamed: 0", "...1")  # Above the row names: as written, in pandas, and in readr.


def are_row_numbers(cells: Sequence[Any]) -> bool:
    """Rows without names are written with their numbers from 1."""
    return list(cells) == [str(row + 1) for row in range(len(cells))]


def are_column_numbers(names: Sequence[Any]) -> bool:
    """Columns without names are written as V1, V2 and so on, or with X."""
    upper = [str(name).upper() for name in names]
    return any(upper == [f"{letter}{at + 1}" for at in range(len(names))] for letter in "VX")


def column_name(label: str) -> str:
    """The name that a data frame gives to a column with this label.

    >>> column_name("New York"), column_name("3rd")
    ('New.York', 'X3rd')
    """
    start = "" if re.match(r"[^\W\d_]|\.(?!\d)", label) else "X"
    return start + re.sub(r"[^\w.]", ".", label)


def unnamed_columns(records: Records, choices: Choices) -> Records | None:
    """An edge list without names, after its row names: source, target and weight by position."""
    if records.ends is not None or not 3 <= len(records.names) <= 4:
        return None
    if records.names[0] not in CORNERS or not are_column_numbers(records.names[1:]):
        return None
    weight = {"weight": 3} if len(records.names) == 4 else {}
    records = replace(records, consulted={**records.consulted, 0: "row names"})
    return records.with_roles(source=1, target=2, **weight)
