"""Saying how the records were read: the first line's words, and what `inspect` shows."""

import re
from collections.abc import Mapping
from typing import Any

from graphcert.conventions.choices import Choices
from graphcert.conventions.directions import ASSUMED
from graphcert.conventions.pairs import SYMMETRIC, has_opposite_twins
from graphcert.conventions.records import Records
from graphcert.core.origin import Origin
from graphcert.core.wording import either, quoted, some

_MOST_UNUSED_NAMED = 8  # More would bury the first line; `inspect` names them all.
_LONGITUDE_AND_LATITUDE = re.compile(r"4326|4269|4258|longlat|latlong|CRS84|^WGS.?84$", re.I)
_USUAL_ROLES = ("source", "target", "weight", "sign", "oneway", "layer")


def origin_of_records(records: Records, choices: Choices, options: Mapping[str, Any]) -> Origin:
    assert records.places.file is not None
    is_open = records.is_matrix and choices.directed is None and records.directed is True
    return Origin(
        records.places.file,
        options,
        _layout(records, choices),
        records.places.lines,
        other_files=records.other_files,
        is_projected=bool(records.crs and not _LONGITUDE_AND_LATITUDE.search(records.crs)),
        planning=records.planning,
        unit=records.places.unit,
        form=", ".join(filter(None, (records.form, records.places.sheet))),
        tools=records.tools,
        columns=tuple(_roles_of_columns(records)),
        direction=records.direction_by or "",
        is_direction_assumed=records.direction_by == ASSUMED,
        is_folded=records.direction_by == SYMMETRIC and choices.directed is None,
        is_symmetric_matrix=is_open and "problem" not in options and has_opposite_twins(records),
    )


def _columns_of_roles(records: Records) -> dict[str, list[int]]:
    """One column may serve two roles, and one role may come from two columns."""
    pairs = {(role, at) for at, role in records.consulted.items()}
    pairs |= {(role, at) for role, own in records.derived_from.items() for at in own}
    pairs |= {
        (r, at) for r, at in records.roles.items() if at is not None and at < len(records.names)
    }
    columns: dict[str, list[int]] = {}
    for role, at in sorted(pairs, key=lambda pair: pair[::-1]):
        columns.setdefault(role, []).append(at)
    return columns


def _roles_of_columns(records: Records) -> list[tuple[str, str | None]]:
    roles = _columns_of_roles(records)
    return [
        (_called(records, at), ", ".join(role for role in roles if at in roles[role]) or None)
        for at in range(len(records.names))
    ]


def _called(records: Records, at: int) -> str:
    name = records.names[at]
    return quoted(str(name)) if records.has_header and name != "" else f"column {at + 1}"


def _layout(records: Records, choices: Choices) -> str:
    called = {
        role: either((_called(records, at) for at in columns), "and")
        for role, columns in _columns_of_roles(records).items()
    }
    words = [records.form] * (records.container not in ("table", "frame"))
    words += [records.places.sheet] * bool(records.places.sheet)
    words += [f"layer {quoted(records.layer)}"] if records.layer else []
    words += [f"as {either(records.tools, 'and')} data"] if records.tools else []
    if "source" in called:
        has_two = called.get("target", called["source"]) != called["source"]
        to = f" to {called['target']}" if has_two else ""
        words.append(f"edges {'from' if to else 'in'} {called['source']}{to}")
    words += _weights_in_words(records, choices, called)
    words += [f"directions in {called['oneway']}"] if "oneway" in called else []
    words += [f"{role} in {name}" for role, name in called.items() if role not in _USUAL_ROLES]
    layout = ", ".join([*words, *records.notes])
    unused = [name for name, role in _roles_of_columns(records) if role is None]
    return layout + (f"; unused: {some(unused, len(unused), _MOST_UNUSED_NAMED)}" * bool(unused))


def _weights_in_words(records: Records, choices: Choices, called: Mapping[str, str]) -> list[str]:
    if choices.defaults.precedences:
        return []
    words = [f"signs in {called['sign']}"] if "sign" in called else []
    if "weight" in called and choices.defaults.signs and not words:
        words.append(f"{'signs' if choices.unweighted else 'signed weights'} in {called['weight']}")
    elif "weight" in called:
        words.append(f"weights in {called['weight']}")
    if choices.unweighted or ("weight" not in called and not records.has_own_weights):
        words.append("each of weight 1")
    return words
