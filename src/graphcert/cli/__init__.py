"""The command line: one file for each group of commands. Each parses, calls and prints."""

import gc
from typing import Annotated

import typer

import graphcert
from graphcert.cli import (
    arborescence,
    balance,
    batch,
    closure,
    experiment,
    inspect,
    loops,
    paths,
    routes,
    teaching,
    verify,
)
from graphcert.cli.options import first_sentence


def _show_version(asked: bool) -> None:
    if asked:
        print(f"graphcert {graphcert.__version__}")
        raise typer.Exit


app = typer.Typer(
    name="graphcert",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback()
def _graphcert(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact answers to graph problems, each with a certificate that is checked.

    Exit codes: 0 settled, 1 certificate rejected, 2 bad input, 3 stopped before a proof of
    optimality, 4 valid but not certified (verify only), 130 interrupted.
    """


_SOLVING = (
    *(arborescence.arborescence, arborescence.branching, arborescence.disjoint),
    *(closure.closure, closure.shells, closure.select, closure.schedule),
    *(balance.balance, balance.frustration),
    *(paths.path, paths.influence, loops.loops),
    *(routes.euler, routes.postman),
)
_OTHERS = (verify.verify, inspect.inspect, teaching.app, teaching.explain, experiment.experiment)
for _command in (*_SOLVING, *_OTHERS):
    app.command(short_help=first_sentence(_command))(_command)
app.add_typer(batch.batch_commands(_SOLVING), name="batch")


def main() -> None:
    # Loading NumPy and Arrow makes many objects and no garbage; do not sweep for it so often.
    gc.set_threshold(200_000)
    try:
        app(prog_name="graphcert")
    finally:
        gc.freeze()
