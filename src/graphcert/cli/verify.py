"""The command `verify`."""

import json
import shlex
from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Annotated, Any

import graphcert
from graphcert.cli.options import GraphFile, Mine, Reading, Signs, command, given
from graphcert.cli.parsing import Argument, Option
from graphcert.cli.session import what_was_proved, what_was_read
from graphcert.cli.terminal import Exit, say
from graphcert.core.errors import CertificateError, InputError, error_at, warn
from graphcert.core.wording import gap_text, number_text, printable, quoted, shown

if TYPE_CHECKING:
    from graphcert import Proof

_LONGEST_ECONOMICS = 400
_STATUSES = {
    "optimal": "No better answer exists.",
    "infeasible": "The question has no answer.",
    "stopped": "The search ended early, and a better answer may exist.",
}


@command
def verify(
    saved: Annotated[str, Argument(metavar="RESULT", help="A result file; - for standard input.")],
    file: GraphFile,
    mine: Mine,
    reading: Reading,
    signs: Signs,
    as_json: Annotated[
        bool, Option("--json", help="Print what was proved as JSON, and nothing else.")
    ] = False,
    require_optimal: Annotated[
        bool, Option("--require-optimal", help="Exit with 3 unless it is optimal or infeasible.")
    ] = False,
) -> int:
    """Check a saved result against its graph, and say what it proves.

    The graph is read with the options that the result recorded, unless others are given.
    """
    from graphcert.cli.lesson_file import lesson_result
    from graphcert.core.instance import length_unit_of
    from graphcert.formats.options import ReadOptions, options_of_result
    from graphcert.formats.reading import read_with

    if saved == file == "-":
        raise InputError("only one of the two files can be standard input")
    if (lesson := lesson_result(saved, file)) is not None:
        proof = graphcert.verify(*lesson)
        found = "The lesson finds this solution again, and its value is the one proved here."
        lines = [what_was_read(lesson[0]), found, *_proof_lines(proof), what_was_proved(proof)]
        say(_as_json(proof) if as_json else "\n".join(lines))
        return Exit.SETTLED
    result = graphcert.load_result(saved)
    assert result._input is not None
    recorded = result._input["options"]
    if unknown := set(recorded) - {option.name for option in fields(ReadOptions)}:
        raise error_at(printable(saved), None, f"the read option {quoted(min(unknown))} is unknown")
    asked = given(reading, mine, signs)
    nodes = asked.pop("nodes", None)
    options = {"problem": result.problem, **options_of_result(recorded, result._format), **asked}
    graph = read_with(file, nodes, ReadOptions(**options))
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
    if as_json:
        say(_as_json(proof))
    else:
        lines = [what_was_read(graph), *_option_lines(recorded | asked)]
        is_in_metres = result.problem in ("euler", "postman") and length_unit_of(graph) == "m"
        lines += _proof_lines(proof, " m" * is_in_metres)
        if proof.status != result.status:
            lines.append(f"The file says {result.status}, which its certificate does not prove.")
        say("\n".join([*lines, what_was_proved(proof)]))
    if require_optimal and proof.status == "stopped":
        return Exit.STOPPED
    return Exit.SETTLED if proof.certified else Exit.UNCERTIFIED


def _option_lines(options: dict[str, Any]) -> list[str]:
    """The read options, as they would be typed."""
    words, lines = [], []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, dict) and name == "economics":
            text = json.dumps(value, ensure_ascii=False, default=str)
            cut = text[:_LONGEST_ECONOMICS] + "..." * (len(text) > _LONGEST_ECONOMICS)
            lines.append(f"Economics: {printable(cut)}")
            continue
        if isinstance(value, dict) and name == "columns":
            value = ",".join(f"{role}={column}" for role, column in value.items())
        if value is False:
            words.append("--undirected" if name == "directed" else f"--no-{flag}")
        elif name not in ("problem", "edition") and value is not None:
            words.append(f"--{flag}" if value is True else f"--{flag} {shlex.quote(shown(value))}")
    return [f"Read with: {printable(' '.join(words))}", *lines] if words else lines


def _proof_lines(proof: "Proof", unit: str = "") -> list[str]:
    from graphcert.core.result import relative_gap

    lines = [f"Question: {proof.question}.", f"Status: {proof.status}. {_STATUSES[proof.status]}"]
    if proof.exact is not None:
        lines.append(f"Value: {number_text(proof.exact)}{unit}")
    if proof.exact_bound is not None:
        lines.append(f"Bound: {number_text(proof.exact_bound)}{unit}")
        if proof.exact is not None:
            lines[-1] += f", a gap of {gap_text(relative_gap(proof.exact, proof.exact_bound))}"
    return lines


def _as_json(proof: "Proof") -> str:
    numbers = ("value", "bound", "exact", "exact_bound", "gap")
    names = ("status", *numbers, "certified", "question", "statement")
    return json.dumps({name: getattr(proof, name) for name in names}, indent=1, default=str)
