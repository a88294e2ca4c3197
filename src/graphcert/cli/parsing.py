"""From a function whose parameters are annotated with `Option` or `Argument`, a Click command."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import click

Function = Callable[..., None]


class Option:
    """Without `flags`, the parameter's name gives one: `time_limit` is --time-limit."""

    def __init__(
        self,
        *flags: str,
        help: str,
        metavar: str | None = None,
        min: int | None = None,
        max: int | None = None,
    ) -> None:
        self.flags, self.help, self.metavar, self.range = flags, help, metavar, (min, max)


class Argument:
    def __init__(self, *, help: str, metavar: str) -> None:
        self.help, self.metavar = help, metavar


class _Command(click.Command):
    """Click by itself describes only options."""

    arguments: Iterable[Argument] = ()

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.arguments:
            with formatter.section("Arguments"):
                formatter.write_dl([(own.metavar, own.help) for own in self.arguments])
        super().format_options(ctx, formatter)


class Commands(click.Group):
    """Makes only the command that is asked for, which keeps the start quick."""

    def __init__(self, makers: Mapping[str, Callable[[], click.Command]], **settings: Any) -> None:
        super().__init__(no_args_is_help=True, **settings)
        self._makers = makers

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._makers)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands and cmd_name in self._makers:
            self.commands[cmd_name] = self._makers[cmd_name]()
        return self.commands.get(cmd_name)


def parser_of(function: Function) -> click.Command:
    parameters = inspect.signature(function).parameters.values()
    text = inspect.cleandoc(function.__doc__ or "")
    parser = _Command(
        function.__name__,
        callback=function,
        params=[_parameter(parameter) for parameter in parameters],
        help=text,
        short_help=" ".join(text.partition(".")[0].split()) + ".",
    )
    marks = (get_args(parameter.annotation)[1] for parameter in parameters)
    parser.arguments = [mark for mark in marks if isinstance(mark, Argument)]
    return parser


def _parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, mark = get_args(parameter.annotation)
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    settings: dict[str, Any] = {"metavar": mark.metavar}
    if repeats := get_origin(kind) is list:
        (kind,) = get_args(kind)
        settings["callback"] = lambda context, option, values: list(values) or None
    if parameter.default is parameter.empty:
        settings["required"] = True
    elif not repeats:
        settings["default"] = parameter.default
    if isinstance(mark, Argument):
        settings.setdefault("required", False)
        return click.Argument([parameter.name], nargs=-1 if repeats else 1, **settings)
    if kind is bool:
        settings["is_flag"] = True
    else:
        settings |= {"type": _type(kind, *mark.range), "show_default": True}
    flags = mark.flags or [f"--{parameter.name.replace('_', '-')}"]
    return click.Option([*flags, parameter.name], help=mark.help, multiple=repeats, **settings)


def _type(kind: type, lowest: int | None, highest: int | None) -> Any:
    if kind is Path:
        return click.Path(path_type=Path, readable=False)
    return kind if lowest is highest is None else click.IntRange(lowest, highest)
