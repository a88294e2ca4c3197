"""From records to a `Graph`: the one way in, for files and objects alike."""

import operator
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from graphcert.conventions import directions, doubts, labels, pairs, roles
from graphcert.conventions.account import origin_of_records
from graphcert.conventions.choices import NO_COLUMN, Choices
from graphcert.conventions.column import Column
from graphcert.conventions.known import CONVENTIONS, EDGE_ROLES, OWN_ROLES
from graphcert.conventions.records import Ends, Records
from graphcert.conventions.signs import with_signs
from graphcert.core.arrays import first, where
from graphcert.core.columns import role_of
from graphcert.core.errors import InputError, RowError
from graphcert.core.graph import Graph, assemble_graph
from graphcert.core.labels import MOST_ITEMS, Aliases
from graphcert.core.numbers import Numbers
from graphcert.core.threads import in_parallel
from graphcert.core.wording import counted, quoted

_ROWS_WORTH_A_THREAD = 10_000  # From here on, the weights are read while the ends are numbered.
_EXACT_NODE_COLUMNS = ("value", "cost", "income")


def build_graph(records: Records, choices: Choices, options: Mapping[str, Any]) -> Graph:
    """`options` are what a result must record to read the same records again."""
    return assembled(interpreted(records, choices), choices, options)


def interpreted(records: Records, choices: Choices) -> Records:
    """The records with their ends, weights, signs and directions settled."""
    if records.count > MOST_ITEMS:
        raise InputError(f"a graph has at most {MOST_ITEMS:,} edges")
    are_listed = records.ends is not None and records.lists_nodes
    records = replace(records, has_own_weights=records.weight is not None)
    records = roles.with_chosen_roles(records, choices, EDGE_ROLES)
    records = _by_conventions(records, choices, "columns")
    records = roles.with_usual_roles(records, choices)
    _require_cells(records, choices)
    with records.places.blamed():
        records = _with_ends_and_weights(records, choices)
        records = directions.with_stated_directions(records, choices)
    if choices.ignore_case:
        records = labels.with_case_ignored(records)
    labels.warn_of_twin_labels(records, choices, are_listed=are_listed)
    records = _by_conventions(records, choices, "edges")
    records = pairs.with_symmetry_folded(records, choices) or records
    records = with_signs(records, choices)
    doubts.warn_of_unused_columns(records, choices)
    records = directions.with_settled_direction(records, choices)
    if choices.merge_pairs:
        records = pairs.with_pairs_merged(records)
    else:
        doubts.warn_of_twin_rows(records, choices)
    return replace(records, weight=_ones(records)) if choices.unweighted else records


def _by_conventions(
    records: Records, choices: Choices, step: Literal["columns", "edges"]
) -> Records:
    for convention in CONVENTIONS:
        apply = getattr(convention, step)
        if apply is None or not (
            choices.is_current or records.container in convention.first_edition
        ):
            continue
        try:
            changed = apply(records, choices)
        except RowError as error:
            raise records.places.error(error.cause, error.row) from None
        if changed is None:
            continue
        if convention.tool and convention.tool not in changed.tools:
            changed = replace(changed, tools=(*changed.tools, convention.tool))
        if convention.tool and records.directed is None and changed.directed is not None:
            changed = replace(changed, direction_by=f"as {convention.tool} means it")
        records = changed
    return records


def _require_cells(records: Records, choices: Choices) -> None:
    """No row of a table ends before a column that is needed."""
    own = records.columns[: len(records.names)]
    used = [*records.roles.items(), *((role, at) for at, role in records.consulted.items())]
    spared = "sign" if choices.keeps_rows else None  # It is then an unknown sign.
    needed = [at for role, at in used if role != spared and at in range(len(own))]
    if records.container != "table" or not needed:
        return
    last = max(at or 0 for at in needed)
    if (row := first(own[last].absent())) is not None:
        present = counted(sum(not column.absent()[row] for column in own), "cell")
        raise records.places.error(f"the row is too short: it has {present}, not {last + 1}", row)


def _with_ends_and_weights(records: Records, choices: Choices) -> Records:
    if (ends := records.ends) is not None:
        weight, unweighed = _weights(records, choices)
    elif records.count <= _ROWS_WORTH_A_THREAD:
        ends, (weight, unweighed) = _ends(records), _weights(records, choices)
    else:
        steps: list[Any] = [partial(_ends, records), partial(_weights, records, choices)]
        ends, (weight, unweighed) = in_parallel(operator.call, steps)
    if unweighed:
        name = quoted(records.names[records.roles["weight"] or 0])
        records.places.warn(f"{counted(unweighed, 'edge')} without {name} counted as 1")
    return replace(records, ends=ends, weight=weight)


def _ends(records: Records) -> Ends:
    source, target = records.column("source"), records.column("target")
    assert source is not None
    assert target is not None
    tails, heads, names = source.number_with(target)
    return Ends(names, (tails, heads))


def _weights(records: Records, choices: Choices) -> tuple[Numbers, int]:
    """Also the number of edges that lack theirs, which only a graph's attributes may."""
    if (column := records.column("weight")) is None:
        is_wanted = (choices.columns or {}).get("weight") != NO_COLUMN
        is_wanted &= bool(choices.defaults.signs or not choices.unweighted)
        return records.weight if records.weight is not None and is_wanted else _ones(records), 0
    is_absent = column.absent() if choices.missing is None else column.holds(choices.missing)
    if records.container in ("table", "frame"):
        if choices.missing is not None and (row := first(is_absent)) is not None:
            raise RowError(row, f"the weight is {choices.missing}, which --missing makes empty")
        return column.numbers("weight"), 0
    if not (is_absent := is_absent | column.absent()).any():
        return column.numbers("weight"), 0
    present = where(~is_absent)
    try:
        known = column.take(present).numbers("weight")
    except RowError as error:
        raise RowError(int(present[error.row]), error.cause) from None
    rows = np.where(is_absent, len(present), (~is_absent).cumsum() - 1)
    return Numbers.join([known, Numbers.repeat(1, 1)])[rows], int(is_absent.sum())


def _ones(records: Records) -> Numbers:
    return Numbers.repeat(1, records.count)


def assembled(records: Records, choices: Choices, options: Mapping[str, Any]) -> Graph:
    """The graph of records that are `interpreted`."""
    ends, weight = records.numbered()
    has_file = records.places.file is not None
    return assemble_graph(
        ends.labels,
        weight,
        ends=ends.listed,
        cells=ends.cells,
        sign=records.sign if records.sign is not None and records.sign.all() else None,
        directed=records.directed,
        node_data={
            name: column.stored(exact=name in _EXACT_NODE_COLUMNS or bool(choices.unweighted))
            for name, column in records.node_columns.items()
        },
        edge_data={name: column.stored() for name, column in _kept(records, choices).items()},
        origin=origin_of_records(records, choices, options) if has_file else None,
        banned_turns=records.banned_turns,
        aliases=_aliases(records, choices),
        crs=records.crs,
        length_unit=None if choices.unweighted else records.length_unit,
    )


def _kept(records: Records, choices: Choices) -> dict[Any, Column]:
    """The columns of `edge_data`. Another library's graph keeps all its attributes."""
    spent = [] if records.container == "network" else ["source", "target", "weight"]
    spent += ["oneway"] * (records.container in ("table", "frame"))
    spent += ["sign"] * (not choices.keeps_rows)
    gone = {records.roles.get(role) for role in spent}
    named = enumerate(records.names if records.has_header else ())
    kept = {name: records.columns[at] for at, name in named if name != "" and at not in gone}
    # Solvers look for these roles under their own names.
    for role in ("sign", *OWN_ROLES):
        if role in records.roles and records.roles[role] is None:
            kept.pop(role, None)
        elif (column := records.column(role)) is not None and role not in spent:
            announced = [name for name in kept if role_of(name) == role]
            if len(announced) != 1 or kept[announced[0]] is not column:
                kept[role] = column
    return kept


def _aliases(records: Records, choices: Choices) -> Aliases | None:
    if not records.aliases:
        return Aliases({}, True) if choices.ignore_case else None
    position = {label: at for at, label in enumerate(records.numbered()[0].labels)}
    known = {name: position[label] for name, label in records.aliases.items() if label in position}
    return Aliases(known, bool(choices.ignore_case))
