"""The command line: one file for each group of commands. Each parses, calls and prints."""

import gc
import os
import sys
from functools import partial

import click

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
from graphcert.cli.parsing import Commands, parser_of
from graphcert.cli.terminal import Exit

_HELP = """Exact answers to graph problems, each with a certificate that is checked.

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

app = Commands(
    {function.__name__: partial(parser_of, function) for function in (*_SOLVING, *_OTHERS)}
    | {"batch": partial(batch.batch_commands, _SOLVING)},
    name="graphcert",
    help=_HELP,
    context_settings={"help_option_names": ["-h", "--help"]},
)
click.version_option(
    graphcert.__version__, message="graphcert %(version)s", help="Show the version."
)(app)


def main() -> None:
    # Loading NumPy and Arrow makes many objects and no garbage; do not sweep for it so often.
    gc.set_threshold(200_000)
    # No solver multiplies large matrices, and starting those threads delays every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="graphcert")
    except SystemExit as leaving:
        if isinstance(leaving.__context__, click.Abort):  # Click's own code would say "rejected".
            sys.exit(Exit.INTERRUPTED)
        raise
    finally:
        gc.freeze()
