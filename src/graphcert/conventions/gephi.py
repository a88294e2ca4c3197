"""Gephi's edge tables, whose column Type says Directed or Undirected."""

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records
from graphcert.core.columns import role_of


def edge_types(records: Records, choices: Choices) -> Records | None:
    if records.container not in ("table", "frame") or not (records.has_header and records.count):
        return None
    if "oneway" in {*records.roles, *map(role_of, records.names)}:
        return None
    for at in records.free():
        words = set(map(str.lower, records.columns[at].sample()))
        if words <= {"directed", "undirected"} and not role_of(records.names[at]):
            return records.with_roles(oneway=at)
    return None
