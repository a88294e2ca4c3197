"""Parsing JSON with clear errors, and finding the line of a list's item."""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from graphcert.core.errors import error_at
from graphcert.core.wording import quoted
from graphcert.formats.source import Source

MOST_LABEL_NESTING = 32
_GAP = re.compile(r"[\s,:]*")


def parse(source: Source, parse_float: Callable[[str], Any] = float) -> Any:
    try:
        return json.loads(source.text, parse_float=parse_float, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg.lower().removesuffix(' at')}"
        raise error_at(source.name, error.lineno, cause) from None
    except RecursionError:
        raise error_at(source.name, None, "the JSON is nested too deeply") from None
    except KeyError as error:
        cause = f"an object has the key {quoted(error.args[0])} twice"
        raise error_at(source.name, None, cause) from None
    except (ValueError, ArithmeticError):
        raise error_at(source.name, None, "a number has too many digits") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise KeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


def as_label(value: Any, depth: int = 0) -> Any:
    """JSON has no tuples, so a list stands for one. Raises `TypeError` for what names no node."""
    if isinstance(value, list) and depth < MOST_LABEL_NESTING:
        return tuple(as_label(part, depth + 1) for part in value)
    if isinstance(value, list | dict) or (value is None and not depth):
        raise TypeError
    return value


class ItemLines(Sequence[int]):
    """The line of each item of a list in the top object, as graphs in released pickles have it."""

    def __init__(self, source: Source, key: str) -> None:
        self._source, self._key = source, key

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, item: Any) -> Any:
        return self._lines[item]

    @cached_property
    def _lines(self) -> list[int]:
        text, decoder = self._source.text.decode(), json.JSONDecoder()

        def skip(at: int) -> int:
            gap = _GAP.match(text, at)
            return gap.end() if gap else at

        key, at = decoder.raw_decode(text, skip(text.index("{") + 1))
        while key != self._key:
            _, at = decoder.raw_decode(text, skip(at))
            key, at = decoder.raw_decode(text, skip(at))
        lines, line, counted_to, at = [], 1, 0, skip(skip(at) + 1)
        while text[at] != "]":
            line, counted_to = line + text.count("\n", counted_to, at), at
            lines.append(line)
            at = skip(decoder.raw_decode(text, at)[1])
        return lines
