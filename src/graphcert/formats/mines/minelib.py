"""MineLib's .upit and .cpit files: `KEY: value` lines, and sections of rows under such keys."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.arrays import first
from graphcert.core.errors import RowError
from graphcert.core.exact import to_numbers
from graphcert.core.labels import LabelIndex
from graphcert.core.wording import counted, quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source
from graphcert.formats.tables.table import read_text_table

_START = re.compile(
    rb"(?:[ \t]*(?:%.*)?\n)*+[ \t]*(NAME|TYPE|NBLOCKS|OBJECTIVE[_ ]FUNCTION)[ \t]*:"
)
_KEY = re.compile(rb"(?m)^[ \t]*(?:([A-Z][A-Z_ ]*?)[ \t]*:[ \t]*(.*)|EOF[ \t]*$)")
_OBJECTIVE, _LIMITS = "OBJECTIVE_FUNCTION", "RESOURCE_CONSTRAINT_LIMITS"
_USES, _RESOURCES = "RESOURCE_CONSTRAINT_COEFFICIENTS", "NRESOURCE_SIDE_CONSTRAINTS"
_KNOWN = (
    "NAME",
    "TYPE",
    "NBLOCKS",
    "NPERIODS",
    "DISCOUNT_RATE",
    _OBJECTIVE,
    _LIMITS,
    _USES,
    _RESOURCES,
)
_MOST_RESOURCES, _MOST_PERIODS = 100, 1000


class Section(NamedTuple):
    line: int
    value: str  # What follows the key on its own line.
    rows: Source  # On their own lines, after as many empty ones.


class Sections(NamedTuple):
    source: Source
    by_key: dict[str, Section]

    @property
    def objective(self) -> Source:
        return self.by_key[_OBJECTIVE].rows

    def number(self, key: str, most: int) -> int:
        if key not in self.by_key:
            raise self.source.error(f"there is no line {key}")
        line, value, _ = self.by_key[key]
        if not re.fullmatch(r"\d{1,18}", value) or int(value) > most:
            raise self.source.error(
                f"{key} must be a count up to {most:,}, not {quoted(value)}", line
            )
        return int(value)


def sections_of(source: Source) -> Sections | None:
    """None for a file of another kind."""
    if source.container or not _START.match(source.text[: 1 << 16]):
        return None
    by_key: dict[str, Section] = {}
    text, line, counted_to = source.text, 1, 0
    keys = list(_KEY.finditer(text))
    for key, end in zip(keys, [*(key.start() for key in keys[1:]), len(text)], strict=True):
        line, counted_to = line + text.count(b"\n", counted_to, key.start()), key.start()
        if key[1] is None:
            break
        if len(by_key) > 2 * len(_KNOWN):
            raise source.error("there are too many keys for a MineLib file", line)
        rows = replace(source, text=b"\n" * (line - 1) + text[key.end() : end])
        by_key[key[1].decode().replace(" ", "_")] = Section(line, key[2].decode().strip(), rows)
    if _OBJECTIVE not in by_key:
        return None
    if "TYPE" in by_key and (kind := by_key["TYPE"].value.upper()) not in ("UPIT", "CPIT"):
        cause = f"this is a {kind} problem, and only UPIT and CPIT ones are read"
        raise source.error(cause, by_key["TYPE"].line)
    return Sections(source, by_key)


def with_sections(values: Records, sections: Sections) -> Records:
    """The objective's rows, with a column for each resource and what a schedule is to keep."""
    if (
        "NBLOCKS" in sections.by_key
        and (count := sections.number("NBLOCKS", 10**18)) != values.count
    ):
        raise sections.source.error(
            f"NBLOCKS is {count:,}, but there are {counted(values.count, 'value')}"
        )
    if len(values.columns) != 2:
        raise values.places.error("each row must have a block and its value", 0)
    values = replace(values, form="MineLib", names=["id", "value"], has_header=True)
    if _LIMITS not in sections.by_key:
        return values
    names = [f"resource_{number}" for number in range(sections.number(_RESOURCES, _MOST_RESOURCES))]
    uses = _uses(values, sections, len(names))
    return replace(
        values.with_note("with the periods, discount and capacities of a schedule"),
        names=[*values.names, *names],
        columns=[*values.columns, *map(Values, uses)],
        planning=_planning(sections, names, [abs(use).sum() for use in uses]),
    )


def _uses(values: Records, sections: Sections, resources: int) -> list[Any]:
    section = sections.by_key.get(_USES)
    if section is None or not re.search(rb"(?m)^[ \t]*[^%\s]", section.rows.text):
        raise sections.source.error(f"there are no {_USES}")
    table = read_text_table(section.rows, ReadOptions(header=False, delimiter=" ")).with_first_row()
    if len(table.columns) < 3:
        raise table.error(0, "each row must have a block, a resource and an amount")
    table.narrowed(3).require_cells(3)
    with table.places().blamed():
        (codes, ids), known = table.column(0, None).distinct(), values.columns[0].values()
        block = LabelIndex(tuple(known)).find_all(tuple(ids))[codes]
        resource = table.column(1, None).mapped(
            lambda cell: _number_below(cell, resources, "resource"), np.int32
        )
        amount = table.column(2, ".").numbers("amount")
        if (row := first((block < 0) | ~amount.finite())) is not None:
            raise RowError(row, f"this block has no row in {_OBJECTIVE}, or its amount is infinite")
    return [
        amount[resource == own].totals_by(block[resource == own], values.count)
        for own in range(resources)
    ]


def _number_below(text: Any, count: int, name: str) -> int:
    if not re.fullmatch(r"\d{1,9}", str(text)) or int(text) >= count:
        raise ValueError(f"the {name} must be a number from 0 to {count - 1}, not {quoted(text)}")
    return int(text)


def _planning(sections: Sections, names: list[str], totals: list[Fraction]) -> dict[str, Any]:
    """What cannot be scheduled is kept as a refusal, since the pit alone does not need it."""
    source, periods = sections.source, sections.number("NPERIODS", _MOST_PERIODS)
    capacity = {name: [total] * periods for name, total in zip(names, totals, strict=True)}
    refusals = [
        source.error(f"{key} is a kind of constraint that schedule does not model", section.line)
        for key, section in sections.by_key.items()
        if key not in _KNOWN and section.value != "0"
    ]
    for line, text in enumerate(sections.by_key[_LIMITS].rows.text.decode().split("\n"), 1):
        if not (words := text.partition("%")[0].split()):
            continue
        try:
            if len(words) < 4 or len(words) != {"L": 4, "G": 4, "I": 5}.get(words[2]):
                raise ValueError("a limit is a resource, a period, and L, G or I with its amounts")
            name = names[_number_below(words[0], len(names), "resource")]
            period, amounts = (
                _number_below(words[1], periods, "period"),
                to_numbers(words[3:], "limit"),
            )
        except (ValueError, RowError) as error:
            raise source.error(getattr(error, "cause", str(error)), line) from None
        if words[2] != "L" and amounts.signs()[0] > 0:
            cause = (
                f"a lower limit ({words[2]}) is a kind of constraint that schedule does not model"
            )
            refusals.append(source.error(cause, line))
        if words[2] != "G" and amounts.finite()[-1]:
            capacity[name][period] = amounts.fractions()[-1]
    rate = sections.by_key.get("DISCOUNT_RATE")
    planning = {"periods": periods, "discount": rate and rate.value, "capacity": capacity}
    return planning | ({"refusal": str(refusals[0])} if refusals else {})
