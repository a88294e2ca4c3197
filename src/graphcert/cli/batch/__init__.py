"""The command `batch`, with a twin of each solving command that takes many files.

`dispatch` makes a `job` of each file that the `ledger` lacks, and hands it to the `local` workers
or to a `cluster`. Either keeps a `pool` of processes, each of which runs `solver`.
"""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from graphcert.cli.options import first_sentence
from graphcert.cli.terminal import reporting_errors

_FOR_ONE_FILE = ("file", "output", "json", "plot", "no_verify")
_NAMING_INPUTS = ("nodes", "economics", "area")
_Report = Annotated[
    str | None,
    Option(metavar="NAME.csv", help="Write a report beside each result, as FILE.NAME.csv."),
]


def batch_commands(commands: Iterable[Callable[..., None]]) -> Typer:
    group = Typer(no_args_is_help=True, help="Run a command on many files, here or on a cluster.")
    for command in commands:
        add = group.command(
            command.__name__, help=command.__doc__, short_help=first_sentence(command)
        )
        add(_twin(command))
    return group


def _twin(command: Callable[..., None]) -> Callable[..., None]:
    def run(
        *,
        context: Context,
        files: Annotated[
            list[str],
            Argument(metavar="FILES...", show_default=False, help="Or a pattern in quotes."),
        ],
        folder: Annotated[
            Path, Option("--output", "-o", metavar="DIR", help="For the results and summary.csv.")
        ],
        jobs: Annotated[
            int | None, Option(min=1, metavar="N", help="How many files at once; 1 if omitted.")
        ] = None,
        scheduler: Annotated[
            str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
        ] = None,
        **options: Any,
    ) -> None:
        from graphcert.cli.batch.dispatch import run_batch
        from graphcert.cli.batch.job import Question

        def work() -> int:
            named = {name: options.pop(name, None) for name in _NAMING_INPUTS}
            report = options.pop("report", None)
            question = Question.of([command.__name__, *_spelled(context, options)], named, report)
            return run_batch(question, files, folder, jobs, scheduler)

        reporting_errors(work)

    *own, _ = inspect.signature(run).parameters.values()
    parameters = own + [
        parameter.replace(annotation=_Report) if name == "report" else parameter
        for name, parameter in inspect.signature(command).parameters.items()
        if name not in _FOR_ONE_FILE
    ]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _spelled(context: Context, options: dict[str, Any]) -> list[str]:
    """The options that were given, as words for the command line."""
    words = []
    for option in context.command.params:
        value = options.get(option.name or "")
        if value is True:
            words.append(option.opts[0])
        elif value is False:
            words += option.secondary_opts[:1]
        elif value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            words += [f"{option.opts[0]}={each}" for each in values]
    return words
