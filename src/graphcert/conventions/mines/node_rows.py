"""Tables with a row for each node or block: which column is which, and what each row is worth."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import NO_COLUMN
from graphcert.conventions.mines.amounts import amounts, likely_sentinel
from graphcert.conventions.mines.choices import MineChoices
from graphcert.conventions.mines.roles import (
    AXES,
    ECONOMIC_COLUMNS,
    NODE_ROLE_NAMES,
    PREFERRED_NAMES,
    SIZES,
)
from graphcert.conventions.records import Records
from graphcert.conventions.roles import chosen_roles, named_roles
from graphcert.core.arrays import Flags, first
from graphcert.core.columns import role_of
from graphcert.core.errors import InputError
from graphcert.core.labels import Labels
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either, number_text, quoted, some

_WITHOUT_HEADER = {
    (False, 2): ("id", "value"),
    (False, 3): ("id", "cost", "income"),
    (True, 4): (*AXES, "value"),
}
_BLOCKS_ONLY = (*SIZES, "density")
_LISTS = ("predecessors", "successors")
_MOST_UNUSED_NAMED = 8


@dataclass(frozen=True)
class NodeRows:
    records: Records
    roles: dict[str, int]
    choices: MineChoices
    are_blocks: bool

    @property
    def names(self) -> list[str]:
        return list(map(str, self.records.names))

    def called(self, at: int) -> str:
        return quoted(self.names[at]) if self.records.has_header else f"column {at + 1}"

    def error(self, row: int, cause: str) -> InputError:
        return self.records.places.error(cause, row)

    def typed(self, role: str, row: int) -> Any:
        """A cell as it stands in the table."""
        return self.records.columns[self.roles[role]].take(np.array([row])).values()[0]

    def find(self, name: str) -> int:
        """The position of a column that the user named."""
        try:
            return chosen_roles(self.names, {"": name})[""]
        except (InputError, KeyError) as error:
            raise self.records.places.header_error(str(error)) from None

    def amounts(self, at: int, name: str) -> tuple[Numbers, Flags]:
        with self.records.places.blamed():
            return amounts(self.records.columns[at], name, self.choices.missing)

    def numbers(self, role: str) -> Numbers:
        """A finite number in each row."""
        with self.records.places.blamed():
            numbers = self.records.columns[self.roles[role]].numbers(role)
        if numbers.infinite is not None:
            raise self.error(int(abs(numbers.infinite).argmax()), f"the {role} is infinite")
        return numbers

    def worth(self) -> tuple[dict[str, Numbers], Flags]:
        """The value, or the cost and the income; and the blocks with neither, which are air."""
        columns, is_air = {}, np.ones(self.records.count, bool)
        for role in (role for role in ECONOMIC_COLUMNS if role in self.roles):
            columns[role], is_empty = self.amounts(self.roles[role], role)
            is_air &= is_empty
            if not self.are_blocks:
                self._require_filled(role, is_empty)
            elif self.choices.missing is None and self.choices.is_current:
                self._warn_of_sentinel(role, columns[role])
        if "value" not in columns and len(columns) < 2:
            raise self.records.places.header_error(
                "no column is named value, nor are there cost and income; choose with "
                "--columns value=NAME (or its number, from 1)"
                + ", or value the blocks with --economics"
                * self.are_blocks
            )
        if "income" in columns and (row := first(columns["income"].signs() < 0)) is not None:
            amount = number_text(columns["income"][[row]].sum())
            raise self.error(row, f"the income {amount} is negative; count it as a cost")
        self._warn_of_ignored_cost(columns)
        return columns, is_air

    def _require_filled(self, role: str, is_empty: Flags) -> None:
        """In accounts a dash is 0, but a blank may be a gap."""
        if is_empty.any():
            is_blank = self.records.columns[self.roles[role]].mapped(lambda c: c is None, bool)
            if (row := first(is_blank)) is not None:
                raise self.error(row, f"the {role} is empty")

    def _warn_of_sentinel(self, role: str, numbers: Numbers) -> None:
        if (found := likely_sentinel(numbers)) is not None:
            mark, cells = found
            self.records.places.warn(
                f"the {role} of {counted(int(cells.sum()), 'block')} is {mark}, and counts as "
                f"such; if it marks air, give --missing {mark}",
                first(cells),
            )

    def _warn_of_ignored_cost(self, columns: dict[str, Numbers]) -> None:
        others = [role for role in ("cost", "income") if role in columns]
        uses_value = self.choices.problem in (None, "closure", "optimal-closures")
        if "value" not in columns or not others or not uses_value or not self.choices.is_current:
            return
        if (
            len(others) == 2
            and not (columns["income"] - columns["cost"]).differs(columns["value"]).any()
        ):
            return
        if "value" not in (self.choices.columns or {}):
            value, other = self.roles["value"], others[0]
            instead = "value=-" if len(others) == 2 else f"income={self.names[value]}"
            self.records.places.warn(
                f"{self.called(value)} is taken as the net value, so the {other} in "
                f"{self.called(self.roles[other])} does not count towards it; "
                + f"to subtract the cost, give --columns {instead}; " * (other == "cost")
                + f"to confirm, give --columns value={self.names[value]}"
            )

    def ids(self) -> Labels:
        if "id" not in self.roles:
            raise self.records.places.header_error(
                "no column is named id; choose with --columns id=NAME"
            )
        column = self.records.columns[self.roles["id"]]
        codes, names = column.distinct()
        if None in names:
            raise self.error(first(codes == names.index(None)) or 0, "the id is empty")
        if len(names) < len(codes):
            row = int((codes != range(len(codes))).argmax())
            places = self.records.places
            earlier = f"{places.unit} {places.lines[codes[row]]}"
            raise self.error(row, f"the id {quoted(names[codes[row]])} is on {earlier} too")
        return column.number_with(column)[2]

    def layout(self, used: dict[int, str]) -> str:
        """In words: the role of each column that is `used`, and the other columns."""
        called: dict[str, list[str]] = {}
        for at, role in used.items():
            called.setdefault("sizes" if role in SIZES else role, []).append(self.called(at))
        called.pop("id", None)
        words = ", ".join(f"{role} in {either(names, 'and')}" for role, names in called.items())
        unused = [self.called(at) for at, name in enumerate(self.names) if name and at not in used]
        return words + f"; unused: {some(unused, len(unused), _MOST_UNUSED_NAMED)}" * bool(unused)

    def used(self, roles: Iterable[str]) -> dict[int, str]:
        return {self.roles[role]: role for role in roles if role in self.roles}


def node_rows(
    records: Records,
    choices: MineChoices,
    *,
    are_blocks: bool = False,
    by_position: tuple[str, ...] = (),
) -> NodeRows:
    """Without a header, `by_position` or else the number of columns tells their roles."""
    records, choices = _without_vulcan_rows(records, choices)
    if not records.count:
        raise records.places.header_error("there is a header, but no row")
    names = list(map(str, records.names))
    chosen = {r: name for r, name in (choices.columns or {}).items() if r in NODE_ROLE_NAMES}
    unwanted = _LISTS if are_blocks else _BLOCKS_ONLY
    wanted = [role for role in NODE_ROLE_NAMES if role not in chosen and role not in unwanted]
    try:
        roles = chosen_roles(names, chosen)
        if are_blocks and choices.is_current:
            roles = _micromine_sizes(names, wanted) | roles
        for known in PREFERRED_NAMES if choices.is_current else [NODE_ROLE_NAMES]:
            roles = _with_named_roles(names, roles, wanted, known, are_blocks)
    except InputError as error:
        raise records.places.header_error(str(error)) from None
    if not records.has_header or (len(names) <= 2 and not roles):
        usual = _WITHOUT_HEADER.get((are_blocks, len(names)), AXES if are_blocks else ("id",))
        for at, role in enumerate((by_position or usual)[: len(names)]):
            is_settled = role in ECONOMIC_COLUMNS and set(chosen) & set(ECONOMIC_COLUMNS)
            if at not in roles.values() and not is_settled and role in wanted:
                roles.setdefault(role, at)
    if not are_blocks and 0 not in roles.values() and chosen.get("id") != NO_COLUMN:
        roles.setdefault("id", 0)
    last = max(
        (at for role, at in roles.items() if role in ("id", *AXES, *ECONOMIC_COLUMNS)), default=0
    )
    if records.container == "table" and (row := first(records.columns[last].absent())) is not None:
        present = counted(sum(not column.absent()[row] for column in records.columns), "cell")
        raise records.places.error(f"the row is too short: it has {present}, not {last + 1}", row)
    return NodeRows(records, roles, choices, are_blocks)


def _with_named_roles(
    names: list[str], roles: dict[str, int], wanted: list[str], known: Any, are_blocks: bool
) -> dict[str, int]:
    """Two columns that could each be an optional role leave it open, rather than fail."""
    announced = [role_of(name, known) for name in names]
    optional = ("tonnes", "density", *(() if are_blocks else AXES))
    wanted = [role for role in wanted if role not in optional or announced.count(role) < 2]
    if known is PREFERRED_NAMES[1] and not (are_blocks or 0 in roles.values() or announced[0]):
        wanted = [role for role in wanted if role != "id"]  # The first column is the id already.
    return named_roles(names, roles, wanted, known)


def _micromine_sizes(names: list[str], wanted: list[str]) -> dict[str, int]:
    """Micromine gives a block's size under its coordinate's name after an underscore: _EAST."""
    axes = {
        role_of(name, known): at
        for at, name in enumerate(names)
        for known in PREFERRED_NAMES
        if name.startswith("_") and name[1:] in names
    }
    return {
        size: axes[a] for a, size in zip(AXES, SIZES, strict=True) if a in axes and size in wanted
    }


def _without_vulcan_rows(records: Records, choices: MineChoices) -> tuple[Records, MineChoices]:
    """Vulcan describes its variables in rows under the header. A default marks no estimate."""
    top = [cell.lower() for cell in records.columns[0].sample()[:3]] if records.columns else []
    titles = [cell for cell in top if cell.startswith("variable ")]
    if not titles or titles != top[: len(titles)]:
        return records, choices
    rows = [at for at, title in enumerate(titles) if "default" in title]
    defaults = {column.sample()[row] for column in records.columns[1:] for row in rows}
    marks = {cell.removesuffix(".0") for cell in defaults if cell.startswith("-9")}
    records = replace(records.take(np.arange(len(titles), records.count)), tools=("Vulcan",))
    if choices.missing is None and len(marks) == 1:
        choices = choices._replace(missing=marks.pop())
        records = records.with_note(f"its default {choices.missing} marks an empty cell")
    return records, choices
