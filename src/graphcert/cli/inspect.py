"""The command `inspect`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import graphcert
from graphcert.cli.options import GraphFile, Mine, Reading, Signs, Streets, command, given
from graphcert.cli.parsing import Option
from graphcert.cli.terminal import Exit, say
from graphcert.core.errors import InputError
from graphcert.core.wording import counted, either, number_text, quoted, shown, some

if TYPE_CHECKING:
    from graphcert import Graph

FIRST_EDGES = 5


@command
def inspect(
    file: GraphFile,
    reading: Reading,
    signs: Signs,
    mine: Mine,
    streets: Streets,
    problem: Annotated[
        str | None, Option(metavar="NAME", help="Read as this command does, such as path.")
    ] = None,
) -> int:
    """Show how a file is read, without solving anything."""
    from graphcert.formats.preview import preview
    from graphcert.formats.reading import opened, options_given, read_with

    chosen = given(reading, signs, mine, streets)
    nodes, options = chosen.pop("nodes", None), options_given({"problem": problem, **chosen})
    source = opened(file, options)
    try:
        graph = read_with(source, nodes, options)
    except InputError:
        with suppress(InputError):  # What is stored helps to put the reading right.
            if (stored := preview(source, options)).names:
                rows = [tuple(map(shown, row)) for row in (stored.names, *stored.rows)]
                say("\n".join([f"The first rows of {source.name}, as stored:", *_aligned(rows)]))
        raise
    say("\n".join(_reading_lines(graph, problem)))
    return Exit.SETTLED


def _reading_lines(graph: Any, problem: str | None) -> list[str]:
    from graphcert.core.instance import file_origin, node_columns, summary_of

    origin, data = file_origin(graph), node_columns(graph)
    facts = {
        "File": origin.file,
        "Format": origin.form,
        "Tool": either(origin.tools or [""], "and"),
    }
    facts |= {"Read as": origin.layout, "Size": summary_of(graph)}
    facts["Node data"] = some(map(quoted, data), len(data), len(data))
    is_graph = isinstance(graph, graphcert.Graph)
    if is_graph:
        facts |= _facts_of_edges(graph, origin.direction)
        if problem is None and origin.is_direction_assumed:
            facts["Direction"] += "; a command may assume otherwise: see --problem NAME"
    lines = _aligned([(f"{name}:", fact) for name, fact in facts.items() if fact], "")
    if origin.columns:
        lines += [
            "Columns:",
            *_aligned([(name, role or "unused") for name, role in origin.columns]),
        ]
    if is_graph and len(graph.weight):
        lines += ["First edges:", *_aligned(_first_edges(graph, origin.unit, origin.lines))]
    return lines


def _facts_of_edges(graph: "Graph", reason: str) -> dict[str, str]:
    import numpy as np

    from graphcert.core.graph import two_way_flags
    from graphcert.core.signs import stated_signs

    count, two_way = len(graph.weight), int(two_way_flags(graph).sum())
    ways = {count: "undirected", 0: "directed"}.get(
        two_way, f"{count - two_way:,} one-way and {two_way:,} two-way"
    )
    facts = {"Direction": f"{ways} ({reason})"}
    with suppress(InputError):  # Only a signed problem must be able to read them.
        if (signs := stated_signs(graph)) is not None:
            negative, unknown, positive = np.bincount(signs.of_rows + 1, minlength=3).tolist()
            facts["Signs"] = f"{positive:,} positive, {negative:,} negative"
            facts["Signs"] += f", {unknown:,} unknown" * bool(unknown)
    if count:
        rough = graph.weight.to_floats()
        least, most = (_number(graph.weight[int(at)]) for at in (rough.argmin(), rough.argmax()))
        facts["Weights"] = f"all {least}" if least == most else f"from {least} to {most}"
    low, high = np.minimum(graph.source, graph.target), np.maximum(graph.source, graph.target)
    odd = {
        "loop": int((low == high).sum()),
        "repeated pair": count - len(np.unique(low.astype(np.int64) << 32 | high)),
        "isolated node": len(graph.nodes) - len(np.unique(np.append(low, high))),
        "banned turn": len(graph.banned_turns),
    }
    facts["Also"] = ", ".join(counted(number, noun) for noun, number in odd.items() if number)
    return facts


def _first_edges(graph: "Graph", unit: str, lines: Any) -> list[tuple[str, ...]]:
    from graphcert.core.naming import edge_name

    return [
        (
            f"{unit} {lines[edge]}",
            edge_name(graph, edge),
            ("" if graph.sign is None else "(+) " if graph.sign[edge] > 0 else "(-) ")
            + _number(graph.weight[edge]),
        )
        for edge in range(min(len(graph.weight), FIRST_EDGES))
    ]


def _number(entry: Any) -> str:
    return shown(entry) if isinstance(entry, float) else number_text(entry)


def _aligned(rows: Sequence[tuple[str, ...]], indent: str = "  ") -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [(indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
