"""The command `batch`, with a twin of each solving command that takes many files.

`dispatch` makes a `job` of each file that the `ledger` lacks, and hands it to the `local` workers
or to a `cluster`. Either keeps a `pool` of processes, each of which runs `solver`.
"""

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import click

from graphcert.cli.parsing import Argument, Commands, Option, parser_of
from graphcert.cli.terminal import reporting_errors

_FOR_ONE_FILE = ("file", "output", "json", "plot", "no_verify")
_NAMING_INPUTS = ("nodes", "economics", "area")
_Report = Annotated[
    str | None,
    Option(metavar="NAME.csv", help="Write a report beside each result, as FILE.NAME.csv."),
]


def batch_commands(commands: Iterable[Callable[..., None]]) -> click.Group:
    twins = {command.__name__: partial(_twin, command) for command in commands}
    text = "Run a command on many files, here or on a cluster."
    return Commands(twins, name="batch", help=text, short_help=text)


def _twin(command: Callable[..., None]) -> click.Command:
    def run(
        *,
        files: Annotated[
            list[str],
            Argument(metavar="FILES...", help="Or a pattern in quotes."),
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
            question = Question.of([command.__name__, *_spelled(options)], named, report)
            return run_batch(question, files, folder, jobs, scheduler)

        reporting_errors(work)

    *own, _ = inspect.signature(run).parameters.values()
    parameters = own + [
        parameter.replace(annotation=_Report) if name == "report" else parameter
        for name, parameter in inspect.signature(command).parameters.items()
        if name not in _FOR_ONE_FILE
    ]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    return parser_of(run)


def _spelled(options: dict[str, Any]) -> list[str]:
    """The options that were given, as words for the command line."""
    words = []
    for option in click.get_current_context().command.params:
        value = options.get(option.name or "")
        if value is True:
            words.append(option.opts[0])
        elif value is False:
            words += option.secondary_opts[:1]
        elif value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            words += [f"{option.opts[0]}={each}" for each in values]
    return words
