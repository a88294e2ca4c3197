"""The command line: one file for each group of commands. Each parses, calls and prints."""

import atexit
import gc
import os
import sys
from contextlib import suppress
from functools import partial
from importlib import import_module

import click

import graphcert
from graphcert.cli.parsing import Commands, Function, parser_of
from graphcert.cli.terminal import Exit

_HELP = """Exact answers to graph problems, each with a certificate that is checked.

Exit codes: 0 settled, 1 certificate rejected, 2 bad input, 3 stopped before a proof of
optimality, 4 valid but not certified (verify only), 130 interrupted.
"""
# Each command's module, which loads only when it is needed.
_SOLVING = {
    **dict.fromkeys(["arborescence", "branching", "disjoint"], "arborescence"),
    **dict.fromkeys(["closure", "shells", "select", "schedule"], "closure"),
    **dict.fromkeys(["balance", "frustration"], "balance"),
    **dict.fromkeys(["path", "influence"], "paths"),
    "loops": "loops",
    **dict.fromkeys(["euler", "postman"], "routes"),
}
_MODULES = {
    **_SOLVING,
    "verify": "verify",
    "inspect": "inspect",
    **dict.fromkeys(["app", "explain"], "teaching"),
    "experiment": "experiment",
}


def solving_commands() -> list[Function]:
    return list(map(_function, _SOLVING))


def _function(name: str) -> Function:
    function: Function = getattr(import_module(f"graphcert.cli.{_MODULES[name]}"), name)
    return function


def _command(name: str) -> click.Command:
    if name != "batch":
        return parser_of(_function(name))
    from graphcert.cli.batch import batch_commands

    return batch_commands(solving_commands())


app = Commands(
    {name: partial(_command, name) for name in (*_MODULES, "batch")},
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
    codes: list[int] = []
    atexit.register(_leave_at_once, codes)  # The first one registered runs last.
    try:
        app(prog_name="graphcert")
    except SystemExit as leaving:
        is_interrupted = isinstance(leaving.__context__, click.Abort)  # Click's code is "rejected".
        codes.append(Exit.INTERRUPTED if is_interrupted else int(leaving.code or 0))
        sys.exit(codes[0])


def _leave_at_once(codes: list[int]) -> None:
    """All is written by now. Taking every module and array apart would only cost time."""
    if codes:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(codes[0])
