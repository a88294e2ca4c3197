"""How to read a file, where the file does not say."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any

from graphcert.core.errors import InputError, require_choice
from graphcert.core.matrices import ZEROS
from graphcert.core.wording import quoted
from graphcert.problems import READINGS, ReadDefaults

FORMATS = ("edges", "matrix", "json", "prec", "pajek", "sif", "graphml", "gexf", "gml", "mtx")
_FORMAT_NAMES = {
    **dict.fromkeys(("csv", "tsv", "xlsx", "excel", "parquet")),
    **dict.fromkeys(("edgelist", "snap", "konect"), "edges"),
    "node-link": "json",
    "net": "pajek",
    **dict.fromkeys(("matrixmarket", "matrix-market"), "mtx"),
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class ReadOptions:
    """The arguments of `read_graph`. They may come from a result file, so none is trusted."""

    problem: str | None = None
    format: str | None = None
    columns: Any = None  # Becomes a dictionary from role to name, or stays None.
    directed: bool | None = None
    unweighted: bool | None = None
    zeros: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    negative: Any = None  # Becomes text.
    # These describe a block model. All but `benches` become text, as on the command line.
    slope: Any = None
    benches: Any = None
    block_size: Any = None
    grid: Any = None

    def __post_init__(self) -> None:
        for name in ("directed", "unweighted", "header"):
            if not isinstance(getattr(self, name), bool | None):
                raise InputError(f"{name} must be true or false, not {quoted(getattr(self, name))}")
        for name in ("format", "delimiter", "encoding", "sheet"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {quoted(getattr(self, name))}")
        if self.format is not None:
            self.format = _FORMAT_NAMES.get(self.format.lower(), self.format.lower())
        allowed = {"problem": READINGS, "format": FORMATS, "zeros": ZEROS, "decimal": (".", ",")}
        for name, choices in allowed.items():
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
        self.benches = int(self.benches) if isinstance(self.benches, Integral) else self.benches

    @property
    def defaults(self) -> ReadDefaults:
        if self.problem is not None:
            return READINGS[self.problem]
        is_signed = self.negative is not None or "sign" in (self.columns or {})
        return ReadDefaults(signs="balance" if is_signed else None)

    @property
    def dense_zeros(self) -> str | None:
        """A zero has no sign, so to balance it is no edge either way."""
        return self.zeros or ("absent" if self.defaults.signs == "balance" else None)

    def for_second_file(self) -> "ReadOptions":
        """How a file is laid out is told for the first one only."""
        return replace(self, header=None, delimiter=None, sheet=None)

    def recorded_for(self, problem: str) -> dict[str, Any]:
        """What a result of this problem must record for the file to be read the same way again."""
        is_usual = replace(self, problem=problem).defaults == self.defaults
        own = {name: value for name, value in self.given().items() if name != "problem"}
        return own if is_usual else {**own, "problem": self.problem}

    def given(self) -> dict[str, Any]:
        values = {option.name: getattr(self, option.name) for option in fields(self)}
        return {name: value for name, value in values.items() if value is not None}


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
    return choices
