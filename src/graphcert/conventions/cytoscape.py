"""Cytoscape's edge tables, which hold an edge's ends only in its name: "A (activates) B"."""

import re
from typing import Any

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of
from graphcert.core.errors import RowError
from graphcert.core.wording import quoted

_EDGE_NAME = re.compile(r"(.+?) \(([^()]*)\) (.+)")


def edge_names(records: Records, choices: Choices) -> Records | None:
    at, kind = records.find("name", "sharedname"), records.find("interaction", "sharedinteraction")
    has_ends = {"source", "target"} <= {*records.roles, *map(role_of, records.names)}
    if at is None or records.ends is not None or has_ends:
        return None
    if not any(map(_EDGE_NAME.fullmatch, records.columns[at].sample())):
        return None
    kinds = [None] * records.count if kind is None else records.columns[kind].values()
    names = records.columns[at].values()
    parts = [_parts(row, *pair) for row, pair in enumerate(zip(names, kinds, strict=True))]
    sources, relations, targets = (Values(side) for side in zip(*parts, strict=True))
    records = records.with_derived("source", sources, [at]).with_derived("target", targets, [at])
    if kind is not None:
        records = records.with_roles(sign=kind) if records.find("sign") is None else records
    elif not {*records.roles, *map(role_of, records.names)} & {"sign"}:
        records = records.with_derived("sign", relations, [at])
    return records.with_direction(True)


def _parts(row: int, name: Any, kind: Any) -> tuple[str, ...]:
    """A label may hold brackets too, so the row's own interaction is looked for first."""
    source, found, target = str(name).partition(f" ({kind}) ")
    if found:
        return source, str(kind), target
    if (match := _EDGE_NAME.fullmatch(str(name))) is None:
        raise RowError(row, f"the name {quoted(name or '')} is not of the form 'A (interaction) B'")
    return match.groups()
