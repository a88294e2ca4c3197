"""The economics, from a TOML file or a dictionary."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from graphcert.conventions.mines.valuation import Economics, Path
from graphcert.core.errors import InputError, place
from graphcert.formats.source import load


def read_economics(given: Any) -> tuple[Economics, tuple[str, ...]]:
    """Its table holds only what JSON does, for the result file. Also returns the file's name."""
    if isinstance(given, Mapping):
        return Economics(_plain(given)), ()
    if (
        not isinstance(given, str)
        and not hasattr(given, "__fspath__")
        and not hasattr(given, "read")
    ):
        raise InputError(
            f"the economics are a TOML file or a dictionary, not {type(given).__name__}"
        )
    source = load(given)
    text = source.text.decode()
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise source.error(f"this is not valid TOML: {error}") from None
    return Economics(_plain(table), lambda path: place(source.name, _line_of(text, path))), (
        source.name,
    )


def _plain(table: Any) -> Any:
    try:
        return json.loads(json.dumps(table, default=str), parse_constant=str)
    except (TypeError, ValueError, RecursionError):
        raise InputError("the economics must be tables of names, numbers and text") from None


def _line_of(text: str, path: Path) -> int | None:
    """Where the last of these keys stands after the others."""
    at = 0
    for key in path:
        found = re.compile(
            rf"(?m)^[^#\n]*?(?<![\w-]){re.escape(key)}[\"']?\s*[=.\]]|(?<=[.{{,])\s*{re.escape(key)}\s*[=.\]]"
        ).search(text, at)
        if found is None:
            break
        at = found.end()
    return text.count("\n", 0, at) + 1 if at else None
