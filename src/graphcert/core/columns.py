"""Which column of a table plays which role, for files, data frames and edge attributes alike."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from graphcert.core.errors import InputError, warn
from graphcert.core.wording import either, quoted, shown, some

Names = Mapping[str, tuple[str, ...]]
_ENDINGS = ("i", "index", "centre", "center", "centroid", "coord", "world")
ROLE_NAMES = {
    "source": (
        *("source", "from", "tail", "src", "u", "node1", "before", "tf", "regulator"),
        *("parent", "origin", "fromnode", "fromnodeid", "fromid", "sourcenode", "sourceid"),
    ),
    "target": (
        *("target", "to", "head", "dst", "v", "node2", "after"),
        *("child", "destination", "dest", "tonode", "tonodeid", "toid", "targetnode", "targetid"),
    ),
    "weight": ("weight", "w", "cost", "length", "distance", "rating", "score", "weights"),
    "sign": ("sign", "interaction", "regulation", "effect", "mor"),
    "oneway": ("oneway", "directed"),
}
NODE_ROLE_NAMES = {
    "id": ("id", "node", "block", "nodeid", "blockid"),
    "value": ("value", "profit", "blockvalue", "economicvalue", "ebv", "npv"),
    "cost": ("cost",),
    "income": ("income", "revenue"),
    **{
        axis: (
            axis,
            f"{axis}c",
            f"i{axis}",
            index,
            f"centroid{axis}",
            *(axis + end for end in _ENDINGS),
        )
        for axis, index in zip("xyz", "ijk", strict=True)
    },
}
_BY_POSITION = ("source", "target", "weight")

# 1: one way; 0: both ways; -1: one way, against the order of the row's ends.
ONE_WAY_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "directed"), 1),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "undirected", "mutual"), 0),
    **dict.fromkeys(("-1", "-1.0"), -1),
}
UNWEIGHTED = "nothing is named as a weight, so each edge counts as 1"


def warn_of_unused_weight(file: str, name: str) -> None:
    warn(f"{file}: {UNWEIGHTED}; to use {quoted(name)}, give --columns weight={shown(name)}")


def role_of(name: Any, known: Names = ROLE_NAMES) -> str | None:
    """The role that a column's name announces, whatever its case, spacing or unit.

    >>> role_of("Node 1"), role_of("Length (km)"), role_of("pubmed")
    ('source', 'weight', None)
    """
    plain = bare(name)
    return next((role for role, names in known.items() if plain in names), None)


def implies_direction(name: Any) -> bool:
    """Whether a table with this column tells what acts on what."""
    return bare(name) in ("tf", "regulator", "regulation", "interaction")


def bare(name: Any) -> str:
    return re.sub(r"\([^()]*\)$|\[[^][]*\]$|[\s_.-]", "", str(name).strip()).casefold()


def assign_roles(
    names: Sequence[Any],
    chosen: Mapping[str, Any] | None = None,
    *,
    wanted: Sequence[str] = ("source", "target", "weight", "oneway"),
) -> dict[str, int]:
    """The position of the column for each `wanted` role that has one.

    `chosen` gives a column's name, or its number from 1, for some roles. Position decides only
    where no name is known and there are at most three columns.

    >>> assign_roles(["id", "To", "From", "pubmed"])
    {'source': 2, 'target': 1}
    """
    roles = named_roles(names, chosen_roles(names, chosen), wanted)
    if not any(map(role_of, names)) and len(names) <= 3 and "source" in wanted:
        roles = roles_by_position(len(names), roles)
    for role in ("source", "target"):
        if role in wanted and role not in roles:
            raise InputError(
                f"no column is named as the {role} among {some(names, len(names), 8)}; "
                "name the columns with --columns source=NAME,target=NAME,weight=NAME"
            )
    return {role: roles[role] for role in wanted if role in roles}


def named_roles(
    names: Sequence[Any], taken: Mapping[str, int], wanted: Iterable[str], known: Names = ROLE_NAMES
) -> dict[str, int]:
    """The roles that are `taken`, and the `wanted` ones that a name announces."""
    roles = dict(taken)
    free = [at for at in range(len(names)) if at not in roles.values()]
    for role in wanted:
        candidates = [at for at in free if role_of(names[at], known) == role]
        if role not in roles and len(candidates) > 1:
            listed = either((quoted(names[at]) for at in candidates), "and")
            raise InputError(
                f"{listed} could each be the {role}; choose with --columns {role}=NAME "
                f'(in Python, columns={{"{role}": ...}})'
            )
        if role not in roles and candidates:
            roles[role] = candidates[0]
    return roles


def roles_by_position(width: int, taken: Mapping[str, int]) -> dict[str, int]:
    """Source, target and weight in that order, around the roles that are `taken`."""
    roles = dict(taken)
    free = [at for at in range(width) if at not in taken.values()]
    for role in _BY_POSITION:
        # A column that is merely left over is no weight.
        if role not in roles and free and (role != "weight" or free[0] == 2):
            roles[role] = free.pop(0)
    return roles


def chosen_roles(names: Sequence[Any], chosen: Mapping[str, Any] | None) -> dict[str, int]:
    roles = {}
    for role, name in (chosen or {}).items():
        if role not in ROLE_NAMES and role not in NODE_ROLE_NAMES:
            known = either([*ROLE_NAMES, *NODE_ROLE_NAMES])
            raise InputError(f"{quoted(role)} is no role; a column can be {known}")
        roles[role] = _find(names, name)
    if "source" in roles and roles["source"] == roles.get("target"):
        raise InputError("the source and the target must be two different columns")
    return roles


def _find(names: Sequence[Any], name: Any) -> int:
    typed = str(name).strip()
    matches = [at for at, known in enumerate(names) if str(known) == typed] or [
        at for at, known in enumerate(names) if str(known).casefold() == typed.casefold()
    ]
    if len(matches) > 1:
        raise InputError(f"several columns are named {quoted(name)}; give its number, from 1")
    if matches:
        return matches[0]
    if re.fullmatch(r"[0-9]{1,9}", typed) and 1 <= int(typed) <= len(names):
        return int(typed) - 1
    raise InputError(f"there is no column {quoted(name)}; there are {some(names, len(names), 8)}")
