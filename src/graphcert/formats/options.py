"""How to read a file, where the file does not say."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any, get_args

from graphcert.conventions.choices import NO_COLUMN, Choices
from graphcert.conventions.defaults import ARCS, EDITION, ReadDefaults
from graphcert.conventions.known import ALL_ROLES
from graphcert.core.errors import InputError, require_choice
from graphcert.core.matrices import ZEROS
from graphcert.core.wording import either, quoted
from graphcert.formats.arguments import DecimalMark, StreetNetwork
from graphcert.formats.known import READABLE, TABLE_NAMES
from graphcert.problems import READINGS

_FORMAT_NAMES = {
    **dict.fromkeys(TABLE_NAMES),
    **{alias: row.name for row in READABLE.values() for alias in row.aliases},
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ALLOWED: dict[str, Collection[str]] = {
    "problem": READINGS,
    "format": READABLE,
    "zeros": ZEROS,
    "network": get_args(StreetNetwork),
    "decimal": get_args(DecimalMark),
}
_FLAGS = ("directed", "unweighted", "header", "merge_pairs", "ignore_case", "no_turn_bans")


@dataclass
class ReadOptions(Choices):
    """The arguments of `read_graph`. They may come from a result file, so none is trusted."""

    problem: str | None = None
    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    # These describe a block model. All but `benches` become text, as on the command line.
    slope: Any = None
    benches: Any = None
    block_size: Any = None
    grid: Any = None
    economics: Any = None  # `read_mine` records it as a dictionary.
    # These choose among the streets of a map.
    area: Any = None  # A box or well-known text. Never a path, which a result could name.
    network: str | None = None
    no_turn_bans: bool | None = None

    def __post_init__(self) -> None:
        for name in _FLAGS:
            if not isinstance(getattr(self, name), bool | None):
                raise InputError(f"{name} must be true or false, not {quoted(getattr(self, name))}")
        for name in ("format", "delimiter", "encoding", "sheet", "area"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {quoted(getattr(self, name))}")
        if self.edition is not None and self.edition not in range(1, EDITION + 1):
            raise InputError(f"the rules of reading have no edition {quoted(self.edition)}")
        if self.format is not None:
            self.format = _FORMAT_NAMES.get(self.format.lower(), self.format.lower())
        for name, choices in _ALLOWED.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), choices)
        if self.delimiter is not None:
            self.delimiter = mark = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(mark) != 1 or not mark.isascii() or mark in '"\n\r\0':
                raise InputError(f"the delimiter must be one character or tab, not {quoted(mark)}")
        self.columns = _column_choices(self.columns)
        self.slope, self.block_size, self.grid = map(
            _as_text, (self.slope, self.block_size, self.grid)
        )
        self.negative = _as_text(self.negative, ",")
        self.layer, self.missing = _as_text(self.layer, ""), _as_text(self.missing, "")
        self.benches = int(self.benches) if isinstance(self.benches, Integral) else self.benches

    @property
    def defaults(self) -> ReadDefaults:
        if self.problem is not None:
            return READINGS[self.problem]
        is_signed = self.negative is not None or "sign" in (self.columns or {})
        return ReadDefaults(signs="balance") if is_signed else ARCS

    @property
    def may_be_signed(self) -> bool:
        return self.problem is None or super().may_be_signed

    @property
    def describes_blocks(self) -> bool:
        parts = self.slope, self.benches, self.block_size, self.grid
        return any(part is not None for part in parts)

    @property
    def describes_mine(self) -> bool:
        return self.describes_blocks or self.economics is not None

    @property
    def describes_map(self) -> bool:
        return any(part is not None for part in (self.area, self.network, self.no_turn_bans))

    @property
    def named_columns(self) -> dict[str, str]:
        """The roles that the user gave to a column, rather than to none."""
        return {role: name for role, name in (self.columns or {}).items() if name != NO_COLUMN}

    def for_second_file(self) -> "ReadOptions":
        """How a file is laid out is told for the first one only."""
        return replace(self, header=None, delimiter=None, sheet=None, layer=None)

    def recorded_for(self, problem: str) -> dict[str, Any]:
        """What a result of this problem must record for the file to be read the same way again."""
        usual = replace(self, problem=problem)
        is_usual = (usual.defaults, usual.may_be_signed) == (self.defaults, self.may_be_signed)
        own = {name: value for name, value in self.given().items() if name != "problem"}
        return own if is_usual else {**own, "problem": self.problem}

    def given(self) -> dict[str, Any]:
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return {name: value for name, value in values.items() if value is not None}


def options_of_result(recorded: Mapping[str, Any], result_format: int) -> dict[str, Any]:
    """The options that read a file as it was read for a result of this format."""
    return dict(recorded) if result_format >= EDITION else {"edition": result_format, **recorded}


def _as_text(value: Any, marks: str = ",:") -> str | None:
    parts = value.items() if isinstance(value, Mapping) else value
    if isinstance(parts, str) or not hasattr(parts, "__iter__") or not marks:
        return None if value is None else str(value)
    return marks[0].join(str(_as_text(part, marks[1:])) for part in parts)


def _column_choices(columns: Any) -> dict[str, str] | None:
    if columns is None:
        return None
    if isinstance(columns, str):
        pairs = [pair.partition("=")[::2] for pair in columns.split(",")]
    else:
        pairs = list(columns.items()) if isinstance(columns, Mapping) else [("", "")]
    choices = {str(role).strip().lower(): str(name).strip() for role, name in pairs}
    if len(choices) < len(pairs) or not all(choices) or not all(choices.values()):
        raise InputError(
            f"columns must name each role once, like source=A,target=B, not {quoted(columns)}"
        )
    if unknown := [role for role in choices if role not in ALL_ROLES]:
        raise InputError(f"{quoted(unknown[0])} is no role; a column can be {either(ALL_ROLES)}")
    return choices
