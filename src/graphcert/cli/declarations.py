"""The solving commands as data, from which the app's Solve page makes its forms."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_args

from graphcert.app.solving.commands import Command, Field
from graphcert.cli.options import Reading, Solving
from graphcert.cli.parsing import parser_of

_CHOICES = re.compile(r"[a-z-]+(\|[a-z-]+)+")
_SET_BY_THE_PAGE = ("file", "json", "output", "plot", "no_verify")


def declared(functions: Iterable[Callable[..., None]]) -> dict[str, Command]:
    return {function.__name__: _command(function) for function in functions}


def _command(function: Callable[..., None]) -> Command:
    parameters = inspect.signature(function).parameters
    parts = dict.fromkeys((part.name for part in fields(Reading)), "format")
    for parameter in inspect.signature(inspect.unwrap(function)).parameters.values():
        if is_dataclass(group := parameter.annotation) and group not in (Reading, Solving):
            parts |= dict.fromkeys((part.name for part in fields(group)), "input")
    own = {
        name: _field(option, parts.get(name, "question"), parameters[name])
        for name, option in zip(parameters, parser_of(function).params, strict=True)
        if name not in _SET_BY_THE_PAGE
    }
    return Command(function.__name__, " ".join((function.__doc__ or "").split()), own)


def _field(option: Any, part: str, parameter: inspect.Parameter) -> Field:
    metavar = option.metavar or ""
    if option.is_flag:
        kind = "either" if option.secondary_opts else "switch"
    elif Path in get_args(get_args(parameter.annotation)[0]):
        kind = "report"
    elif "FILE" in metavar or "TABLE" in metavar:
        kind = "numbers or file" if "|" in metavar else "file"
    else:
        kind = "choice" if _CHOICES.fullmatch(metavar) else "text"
    return Field(
        flags=(option.opts[0], *option.secondary_opts),
        kind=kind,
        part=part,
        metavar=metavar,
        help=option.help or "",
        default=""
        if option.required or parameter.default in (None, False)
        else str(parameter.default),
        required=option.required,
        repeats=option.multiple,
    )
