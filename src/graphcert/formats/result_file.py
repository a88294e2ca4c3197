"""The result file: one strict JSON object. docs/results.md describes it."""

import json
import math
import os
import re
from collections.abc import Callable
from dataclasses import MISSING, fields
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array, Floats, Positions
from graphcert.core.errors import CertificateError, InputError, error_at
from graphcert.core.instance import origin_of
from graphcert.core.labels import Label, Labels, portable
from graphcert.core.numbers import Numbers
from graphcert.core.result import FORMAT, Result, declared_types, solution_fields
from graphcert.core.wording import quoted
from graphcert.formats import json_text
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import load
from graphcert.formats.writers.atomic import replacing, require_writable
from graphcert.problems import result_type

_KEYS = (
    *("problem", "question", "input", "status", "value", "bound", "exact", "exact_bound"),
    *("certified", "solution", "certificate"),
)
_LARGEST_PLAIN = 2**53
_UNKNOWN = "unknown"
_INTEGER = re.compile(r"-?[0-9]{1,4200}")
_FRACTION = re.compile(r"-?[0-9]{1,4200}(/[0-9]{1,4200}|\.[0-9]{1,4200})?")


def save_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result, with its certificate, as JSON that every later release opens.

    Parameters
    ----------
    result : Result
        What a solver or `load_result` returned. Its graph is not saved.
    path : str or path
        The file to write. It is replaced only once the new one is complete.

    Raises
    ------
    InputError
        If the file cannot be written, or is one that the graph was read from.

    See Also
    --------
    save_solution : The solution as a table, a graph, a track or a picture.

    Examples
    --------
    >>> import json, pathlib, tempfile, graphcert
    >>> result = graphcert.max_branching(graphcert.Graph("ab", "ba", weight=[2, 3]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_result(result, path := pathlib.Path(folder, "result.json"))
    ...     json.loads(path.read_text())["value"]
    3
    """
    if not isinstance(result, Result):
        raise InputError(f"save_result takes a result and then a path, not {type(result).__name__}")
    origin = None if result._graph is None else origin_of(result._graph)
    require_writable(Path(path), [origin.file, *origin.other_files] if origin else [])
    text = result_json(result)
    with replacing(Path(path)) as file:
        file.write(text.encode())


def result_json(result: Result) -> str:
    """The file's text: a line for each key."""
    solution = _written(result, solution_fields(type(result)))
    document = {
        "format": result._format,
        "problem": result.problem,
        "question": _written(result.question, [part.name for part in fields(result.question)]),
        "input": _input(result),
        "status": result.status,
        "value": result.value,
        "bound": result.bound,
        "exact": None if result.exact is None else str(result.exact),
        "exact_bound": None if result.exact_bound is None else str(result.exact_bound),
        "certified": result.certified,
        "solution": solution if any(part is not None for part in solution.values()) else None,
        "certificate": _written(result.certificate, list(result.certificate)),
    }
    members = (f' "{key}": {json.dumps(value, allow_nan=False)}' for key, value in document.items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def load_result(path: Any) -> Result:
    """Open a saved result. Nothing in it is believed until `verify` has checked it.

    Parameters
    ----------
    path : str, path or open file
        What `save_result` or `--output x.json` wrote, in this release or an earlier one.

    Returns
    -------
    Result
        Of the class that its solver returns. It does not hold the graph.

    Raises
    ------
    InputError
        If the file is not a result.
    CertificateError
        If a part of the result is malformed.

    Examples
    --------
    >>> import tempfile, graphcert
    >>> graph = graphcert.Graph("ab", "ba", weight=[2, 3])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_result(graphcert.max_branching(graph), f"{folder}/result.json")
    ...     result = load_result(f"{folder}/result.json")
    >>> graphcert.verify(graph, result).value
    3
    """
    source = load(path)
    document = json_text.parse(source)
    kind: Any = _kind(source.name, document)
    types = declared_types(kind)
    solution, version = document["solution"], document["format"]
    result: Result = kind(
        question=types["question"](
            **_read(types["question"], document["question"], "question", version)
        ),
        certificate=types["certificate"](
            **_read(types["certificate"], document["certificate"], "certificate", version)
        ),
        **({} if solution is None else _read(kind, solution, "solution", version)),
        **{key: document[key] for key in ("status", "value", "bound", "certified")},
        exact=_fraction(document["exact"], "exact"),
        exact_bound=_fraction(document["exact_bound"], "exact_bound"),
        _input=document["input"],
        _format=version,
    )
    return result


def _kind(file: str, document: Any) -> type[Result]:
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise error_at(file, None, 'this is not a result of graphcert: it has no "format" number')
    if version > FORMAT:
        raise error_at(file, None, f"the result has format {quoted(version)}; upgrade graphcert")
    for key in _KEYS:
        if key not in document:
            raise error_at(file, None, f'the result has no "{key}"')
    given = document["input"]
    if not isinstance(given, dict) or not isinstance(given.get("options"), dict):
        raise error_at(file, None, 'the result\'s "input" must be an object with "options"')
    if (kind := result_type(document["problem"])) is None:
        raise error_at(file, None, f"the problem {quoted(document['problem'])} is unknown")
    return kind


def _input(result: Result) -> Any:
    if (graph := result._graph) is None:
        return result._input
    origin = origin_of(graph)
    options = ReadOptions(**origin.options).recorded_for(result.problem) if origin else {}
    return {"options": options, "digest": result._digest(graph)}


def _written(holder: Any, names: list[str]) -> dict[str, Any]:
    kind: Any = type(holder)
    declared = declared_types(kind)
    values = {name: getattr(holder, name) for name in names}
    return {
        name: value if value is None else _CODECS.get(declared[name], _AS_IS)[0](value)
        for name, value in values.items()
    }


def _read(kind: Any, members: Any, section: str, version: int) -> dict[str, Any]:
    declared = declared_types(kind)
    names = set(solution_fields(kind) if section == "solution" else declared)
    if not isinstance(members, dict):
        raise CertificateError(f"the {section} must be an object")
    optional = names if section == "certificate" else set()
    if version < FORMAT:  # It lacks what was added since.
        optional |= {part.name for part in fields(kind) if part.default is not MISSING}
    if wrong := (set(members) - names) | (names - optional - set(members)):
        name = min(wrong)
        raise CertificateError(
            f"the {section} {'has' if name in members else 'lacks'} {quoted(name)}"
        )
    values = {}
    for name, value in members.items():
        try:
            values[name] = value if value is None else _CODECS.get(declared[name], _AS_IS)[1](value)
        except (TypeError, ValueError, KeyError, OverflowError):
            raise CertificateError(f"the {section}'s {name} is malformed") from None
    return values


def _fraction(text: Any, name: str) -> Fraction | None:
    if text is None:
        return None
    if not isinstance(text, str) or not _FRACTION.fullmatch(text) or re.search("/0+$", text):
        raise CertificateError(f'{name} must be a string such as "7" or "22/7"')
    return Fraction(text)


def _safe(number: int) -> int | str:
    """Many JSON parsers round an integer past 2**53."""
    return number if abs(number) <= _LARGEST_PLAIN else str(number)


def _integer(value: Any) -> int:
    if type(value) is not int and not (isinstance(value, str) and _INTEGER.fullmatch(value)):
        raise TypeError
    return int(value)


def _write_numbers(numbers: Numbers) -> dict[str, Any]:
    whole = numbers.whole_numerators()
    numerators: list[Any] = whole if numbers.bits <= 53 else list(map(_safe, whole))
    for at in np.flatnonzero(~numbers.finite()).tolist():
        numerators[at] = None
    return {"numerators": numerators, "denominator": _safe(numbers.denominator)}


def _read_numbers(value: Any) -> Numbers:
    denominator = _integer(value["denominator"])
    if len(value) != 2 or not isinstance(value["numerators"], list) or denominator < 1:
        raise ValueError
    entries = value["numerators"]
    numerators = [0 if entry is None else _integer(entry) for entry in entries]
    infinite = np.array([entry is None for entry in entries], np.int8)
    return Numbers(np.array(numerators, integers.UNBOUNDED), denominator, infinite)


def _write_floats(floats: Array) -> list[Any]:
    def written(number: float) -> Any:
        if not math.isfinite(number):
            return _UNKNOWN if math.isnan(number) else None
        return int(number) if number.is_integer() and number <= _LARGEST_PLAIN else number

    return list(map(written, floats.tolist()))


def _read_floats(value: Any) -> Array:
    if not isinstance(value, list):
        raise TypeError
    special = {None: math.inf, _UNKNOWN: math.nan}
    return np.array([n if type(n) in (int, float) else special[n] for n in value], np.float64)


def _read_fractions(value: Any) -> tuple[Fraction | None, ...]:
    if not isinstance(value, list):
        raise TypeError
    return tuple(_fraction(text, "an exact number") for text in value)


def _read_positions(value: Any) -> Array:
    rows = value if value and isinstance(value[0], list) else [value]
    if not all(isinstance(row, list) and set(map(type, row)) <= {int} for row in rows):
        raise TypeError
    return np.array(value, np.int32)


def _read_labels(value: Any) -> Labels:
    if not isinstance(value, list):
        raise TypeError
    if set(map(type, value)) == {list} and set(map(type, chain.from_iterable(value))) == {int}:
        return tuple(map(tuple, value))
    return tuple(value if set(map(type, value)) <= {str, int} else map(json_text.as_label, value))


def _write_labels(labels: Labels) -> list[Any]:
    if hasattr(labels, "__array__"):
        return list(np.asarray(labels).tolist())
    is_plain = isinstance(labels, range) or set(map(type, labels)) <= {str}
    return list(labels if is_plain else map(portable, labels))


_Codec = tuple[Callable[[Any], Any], Callable[[Any], Any]]
_AS_IS: _Codec = (lambda value: value, lambda value: value)
# By the declared type of a field: how it is written, and how it is read.
_CODECS: dict[Any, _Codec] = {
    Label: (portable, json_text.as_label),
    Label | None: (portable, json_text.as_label),
    Labels | None: (_write_labels, _read_labels),
    tuple[Labels, Labels] | None: (
        lambda pair: list(map(_write_labels, pair)),
        lambda pair: tuple(map(_read_labels, pair)),
    ),
    Positions | None: (lambda array: np.asarray(array).tolist(), _read_positions),
    Floats | None: (_write_floats, _read_floats),
    Fraction | None: (str, lambda text: _fraction(text, "an exact number")),
    tuple[Fraction, ...] | None: (lambda numbers: list(map(str, numbers)), _read_fractions),
    Numbers | None: (_write_numbers, _read_numbers),
}
