"""The errors and the warning that graphcert raises."""

import warnings
from collections.abc import Collection
from pathlib import Path

from graphcert.core.wording import either, quoted


class InputError(ValueError):
    """The input or an argument cannot be used. The message gives the place and the cause.

    Examples
    --------
    >>> import io, graphcert
    >>> try:
    ...     graphcert.read_graph(io.StringIO("from,to,cost\\na,b,dear"))
    ... except graphcert.InputError as error:
    ...     print(error)
    the input, line 2: the weight 'dear' is not a number
    """


class CertificateError(Exception):
    """A result does not prove what it claims. The message names the condition that broke.

    Examples
    --------
    >>> import dataclasses, graphcert
    >>> graph = graphcert.Graph(["r"], ["a"], weight=[2])
    >>> forged = dataclasses.replace(graphcert.min_arborescence(graph, "r"), value=1)
    >>> try:
    ...     graphcert.verify(graph, forged)
    ... except graphcert.CertificateError as error:
    ...     print(error)
    the result gives its value as 1, but the check finds 2
    """


class InputWarning(UserWarning):
    """The input was usable, but was perhaps not read as its author meant.

    Examples
    --------
    To stop at every doubt, make it an error:

    >>> import io, warnings, graphcert
    >>> with warnings.catch_warnings(action="error", category=graphcert.InputWarning):
    ...     graphcert.read_graph(io.StringIO("from,to\\nRome,Pisa\\nPisa,rome"))
    ... # doctest: +ELLIPSIS
    Traceback (most recent call last):
    graphcert.core.errors.InputWarning: ...
    """


class RowError(InputError):
    """One entry of a column is bad. A caller that knows where the column came from says so."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row = row
        self.cause = cause

    def __str__(self) -> str:
        return f"row {self.row}: {self.cause}"


def place(file: str, line: int | None = None, unit: str = "line") -> str:
    return file if line is None else f"{file}, {unit} {line}"


def error_at(file: str, line: int | None, cause: str, unit: str = "line") -> InputError:
    return InputError(f"{place(file, line, unit)}: {cause}")


def warn(message: str) -> None:
    """Warn, and point at the caller's own line rather than at one inside the package."""
    import inspect

    package = str(Path(__file__).parent.parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def require_choice(name: str, given: object, choices: Collection[str]) -> None:
    if not isinstance(given, str) or given not in choices:
        raise InputError(f"{name} must be {either(map(quoted, choices))}, not {quoted(given)}")
