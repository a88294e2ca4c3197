"""Which column plays which role, where no tool's convention says."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphcert.conventions.choices import NO_COLUMN, Choices
from graphcert.conventions.records import Records
from graphcert.core.columns import ROLE_NAMES, Names, role_of
from graphcert.core.errors import InputError
from graphcert.core.signs import is_sign_word
from graphcert.core.wording import either, quoted, some

_BY_POSITION = ("source", "target", "weight")
_MOST_NAMES_LISTED = 8


def with_chosen_roles(records: Records, choices: Choices, edge_roles: Collection[str]) -> Records:
    """The roles that the user gave. A format with fixed columns leaves nothing to choose."""
    own = {role: name for role, name in (choices.columns or {}).items() if role in edge_roles}
    if records.container == "fixed":
        own = {role: name for role, name in own.items() if name == NO_COLUMN}
    if records.ends is not None:
        own = {role: name for role, name in own.items() if role not in ("source", "target")}
    try:
        chosen = chosen_roles(records.names, own)
    except InputError as error:
        raise records.places.header_error(str(error)) from None
    return replace(records, roles={**records.roles, **dict.fromkeys(own), **chosen})


def with_usual_roles(records: Records, choices: Choices) -> Records:
    """The roles that are still open go by the columns' names or, failing that, by position."""
    wanted = [*(("source", "target") if records.ends is None else ()), "oneway"]
    # In a signed problem the weights may give the signs, so they are read even if unweighted.
    if choices.defaults.signs or not choices.unweighted:
        wanted += ["weight"] if records.weight is None else []
    if choices.may_be_signed:
        wanted += ["sign"] if choices.defaults.signs or _has_one_sign_column(records) else []
    try:
        roles = usual_roles(records, wanted)
    except InputError as error:
        raise records.places.header_error(str(error)) from None
    if not choices.may_be_signed:
        roles.pop("sign", None)
    elif (at := roles.get("weight")) is not None and "sign" not in roles:
        cells = records.columns[at].sample()
        if choices.negative is not None or 2 * sum(map(is_sign_word, cells)) > len(cells):
            roles["sign"] = roles.pop("weight")  # It is written as a sign, so it is one.
    if choices.unweighted and (roles.get("sign") is not None or not choices.defaults.signs):
        roles.pop("weight", None)
    return replace(records, roles=roles)


def _has_one_sign_column(records: Records) -> bool:
    return sum(role_of(records.names[at]) == "sign" for at in records.free()) == 1


def usual_roles(records: Records, wanted: Sequence[str]) -> dict[str, int | None]:
    names, roles = records.names, dict(records.roles)
    if records.container not in ("table", "frame"):
        # A graph format has its own names, so an attribute such as "to" or "length" is no rival.
        own = {names[at]: at for at in records.free()}
        roles = {role: own[role] for role in wanted if role in own} | roles
    is_unnamed = len(names) <= len(_BY_POSITION) and not any(map(role_of, names))
    if not records.has_header or (records.ends is None and is_unnamed):
        placed = _by_position(len(names), roles, records.consulted)
        roles = {role: at for role, at in placed.items() if role in wanted} | roles
    else:
        free = [None if at in records.consulted else name for at, name in enumerate(names)]
        roles = named_roles(free, roles, wanted)
    for role in ("source", "target"):
        if role in wanted and roles.get(role) is None:
            if not records.has_header and len(names) < 2:
                raise InputError("an edge needs a source and a target, but the row has only 1 cell")
            raise InputError(
                f"no column is named as the {role} among {_listed(names)}; "
                "name the columns with --columns source=NAME,target=NAME,weight=NAME"
                + " (in Python, read_graph(data, columns=...))"
                * (records.container == "frame")
            )
    return roles


def named_roles(
    names: Sequence[Any], taken: Mapping[str, Any], wanted: Iterable[str], known: Names = ROLE_NAMES
) -> dict[str, Any]:
    """The roles that are `taken`, and the `wanted` ones that a name announces.

    >>> named_roles(["id", "To", "From", "pubmed"], {}, ["source", "target", "weight"])
    {'source': 2, 'target': 1}
    """
    roles = dict(taken)
    announced = {at: role_of(name, known) for at, name in enumerate(names)}
    for at in taken.values():
        announced.pop(at, None)
    for role in wanted:
        candidates = [at for at, own in announced.items() if own == role and role not in roles]
        if len(candidates) > 1:
            listed = either((quoted(names[at]) for at in candidates), "and")
            raise InputError(
                f"{listed} could each be the {role}; choose with --columns {role}=NAME "
                f'(in Python, read_graph(data, columns={{"{role}": ...}}))'
            )
        if candidates:
            roles[role] = candidates[0]
    return roles


def _by_position(
    width: int, taken: Mapping[str, int | None], spent: Collection[int]
) -> dict[str, int | None]:
    """Source, target and weight in that order, around the roles that are `taken`."""
    roles = dict(taken)
    free = [at for at in range(width) if at not in taken.values() and at not in spent]
    for role in _BY_POSITION:
        # A column that is merely left over is no weight.
        if role not in roles and free and (role != "weight" or free[0] == 2):
            roles[role] = free.pop(0)
    return roles


def chosen_roles(names: Sequence[Any], chosen: Mapping[str, Any] | None) -> dict[str, int]:
    """The position of each column that is chosen by its name, or by its number from 1."""
    roles = {role: _find(names, name) for role, name in (chosen or {}).items() if name != NO_COLUMN}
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
    raise InputError(f"there is no column {quoted(name)}; there are {_listed(names) or 'none'}")


def _listed(names: Sequence[Any]) -> str:
    return some(names, len(names), _MOST_NAMES_LISTED)
