"""Gephi's edge tables, whose column Type says Directed or Undirected."""

from graphcert.conventions.choices import Choices
from graphcert.conventions.directions import way_of
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of


def edge_types(records: Records, choices: Choices) -> Records | None:
    if not (records.has_header and records.count) or records.container == "fixed":
        return None
    if "oneway" in {*records.roles, *map(role_of, records.names)}:
        return None
    at = next((at for at in records.free() if _holds_types(records, at)), None)
    if at is None:
        return None
    if records.ends is None:
        return records.with_roles(oneway=at)
    # An undirected graph has lost the order of its ends.
    if records.directed is False or records.columns[at].absent().any():
        return None
    return records.with_ways(records.columns[at].mapped(way_of), [at])


def _holds_types(records: Records, at: int) -> bool:
    words = set(map(str.lower, records.columns[at].sample()))
    return words <= {"directed", "undirected"} and not role_of(records.names[at])
