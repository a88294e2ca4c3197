"""The command `batch`, with a twin of each solving command that takes many files."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from graphcert.cli.options import first_sentence
from graphcert.cli.terminal import Exit, reporting_errors, say, tell
from graphcert.core.errors import InputError
from graphcert.core.wording import counted, printable

_FOR_ONE_FILE = ("file", "output", "json", "plot", "no_verify")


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
        files: Annotated[list[str], Argument(metavar="FILES...", show_default=False)],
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
        nodes = options.pop("nodes", None)
        arguments = [command.__name__, *_spelled(context, options)]
        distinct = list({Path(file).absolute(): file for file in files}.values())
        reporting_errors(lambda: _batch(arguments, distinct, nodes, folder, jobs, scheduler))

    *own, _ = inspect.signature(run).parameters.values()
    inherited = inspect.signature(command).parameters
    parameters = own + [inherited[name] for name in inherited if name not in _FOR_ONE_FILE]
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


def _batch(
    arguments: list[str],
    files: list[str],
    nodes: str | None,
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
) -> int:
    from graphcert.cli import dispatch
    from graphcert.cli.job import Job
    from graphcert.cli.ledger import Ledger

    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    table = None if nodes is None else dispatch.read_file(nodes)
    ledger = Ledger(folder, files, [] if nodes is None else [nodes])
    pool = dispatch.cluster_workers(scheduler) if scheduler else dispatch.local_workers(jobs or 1)
    with pool as workers:
        try:
            skipped = dispatch.run_all(
                files, lambda file: Job(arguments, dispatch.read_file(file), table), workers, ledger
            )
        finally:
            ledger.write_summary()
    rows = [ledger.rows[file] for file in files]
    for row, file in zip(rows, files, strict=True):
        if row["status"] == "error":
            tell(printable(f"{file} failed. {row['message']}"))
    tally = ", ".join(f"{n:,} {name}" for name, n in Counter(r["status"] for r in rows).items())
    say(f"{counted(len(files), 'file')}: {tally}." + f" {skipped:,} done before." * bool(skipped))
    say(f"Wrote {printable(str(ledger.summary))}.")
    codes = {row["exit"] for row in rows}
    return min(codes - {Exit.SETTLED}, default=Exit.SETTLED)  # The lowest is the gravest.
