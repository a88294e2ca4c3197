"""From a graph as any reader made it to one with signs and sizes."""

from contextlib import suppress
from itertools import islice

from graphcert.core.arrays import first, where
from graphcert.core.errors import InputError, warn
from graphcert.core.graph import Graph, with_edges
from graphcert.core.instance import file_origin, input_error, origin_of
from graphcert.core.numbers import Numbers
from graphcert.core.signs import (
    ZERO_LENGTH,
    Signs,
    is_sign_word,
    read_signs,
    signs_of_weights,
    stated_signs,
    warn_of_unsigned,
)
from graphcert.core.wording import quoted, shown
from graphcert.formats.options import ReadOptions


def with_signs(graph: Graph, options: ReadOptions) -> Graph:
    """For a signed problem the reader has put any column of signs under the name "sign"."""
    if options.defaults.signs is None:
        # No row is dropped and nothing refused here: the solvers come back to the column.
        with suppress(InputError):
            if (signs := stated_signs(graph)) is not None and signs.of_rows.all():
                return with_edges(graph, None, sign=signs.of_rows)
        return graph
    data, weight = dict(graph.edge_data), graph.weight
    if options.negative is not None and "sign" not in data:
        data["sign"], weight = weight, Numbers.repeat(1, len(weight))
    if "sign" in data:
        try:
            signs = read_signs(data.pop("sign"), options.negative)
        except InputError as error:
            raise input_error(graph, str(error)) from None
    else:
        signs, weight = _from_weights(graph, options), abs(weight)
    warn_of_unsigned(graph, signs)
    return with_edges(
        graph,
        None if signs.of_rows.all() else where(signs.of_rows),
        sign=signs.of_rows,
        weight=Numbers.repeat(1, len(weight)) if options.unweighted else weight,
        edge_data=data,
    )


def _from_weights(graph: Graph, options: ReadOptions) -> Signs:
    if options.defaults.signs == "paths" and (edge := first(graph.weight.zeros())) is not None:
        raise input_error(graph, ZERO_LENGTH, edge)
    signs = signs_of_weights(graph)
    if len(signs.of_rows) and signs.of_rows.min() >= 0 and origin_of(graph) is not None:
        advice = ""
        for name, column in graph.edge_data.items():
            if any(is_sign_word(str(cell)) or str(cell) == "-1" for cell in islice(column, 100)):
                advice = f"; to use {quoted(name)}, give --columns sign={shown(name)}"
        file = file_origin(graph).file
        warn(f"{file}: no column is named as the sign, so all are positive{advice}")
    return signs
