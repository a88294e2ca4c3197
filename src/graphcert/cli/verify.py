"""The command `verify`."""

from contextlib import suppress
from dataclasses import fields
from typing import Annotated

from typer import Argument

import graphcert
from graphcert.cli.options import GraphFile, Mine, Reading, Signs, command, given
from graphcert.cli.session import what_was_proved, what_was_read
from graphcert.cli.terminal import Exit, say
from graphcert.core.errors import CertificateError, InputError, error_at, warn
from graphcert.core.wording import printable, quoted


@command
def verify(
    saved: Annotated[str, Argument(metavar="RESULT", help="A result file; - for standard input.")],
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    signs: Signs,
) -> int:
    """Check a saved result against its graph.

    The graph is read with the options that the result recorded, unless others are given.
    """
    from graphcert.formats.options import ReadOptions

    if saved == file == "-":
        raise InputError("only one of the two files can be standard input")
    result = graphcert.load_result(saved)
    assert result._input is not None
    recorded = result._input["options"]
    if unknown := set(recorded) - {option.name for option in fields(ReadOptions)}:
        raise error_at(printable(saved), None, f"the read option {quoted(min(unknown))} is unknown")
    options = {"problem": result.problem, **recorded, **given(reading, mine, signs)}
    graph = graphcert.read_graph(file, **options)
    is_another = True
    with suppress(InputError):  # The checker tells what the question lacks.
        is_another = result._input.get("digest") != result._digest(result._own_graph(graph))
    another = "this is another graph than the one that the result was made for"
    try:
        proof = graphcert.verify(graph, result)
    except CertificateError as error:
        raise CertificateError(f"{error}; {another}" if is_another else error) from None
    if is_another:
        warn(f"{another}, but the proof holds for it too")
    say(f"{what_was_read(graph)}\n{what_was_proved(proof)}")
    return Exit.SETTLED if proof.certified else Exit.UNCERTIFIED
