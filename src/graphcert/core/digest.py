"""A fingerprint of a graph. It tells a user "this is another graph", and proves nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import spelling
from graphcert.core.numbers import Numbers

_PRIME = 2**31 - 1


def digest(structure: Any, columns: Sequence[Numbers]) -> str:
    """Covers a graph's labels and edges, or the `repr` of another structure, and these columns."""
    import hashlib  # Slow to load, and needed only for a result's file.

    parts: list[Array] = []
    if isinstance(structure, Graph):
        text = "\0".join(map(spelling, structure.nodes))
        parts += [structure.source, structure.target, np.packbits(two_way_flags(structure))]
        parts += [] if structure.weight.infinite is None else [structure.weight.infinite]
    else:
        text = repr(structure)
    for column in columns:
        # A value modulo a prime does not depend on the denominator that it is stored over.
        inverse = pow(column.denominator, _PRIME - 2, _PRIME) or 1
        parts.append(integers.remainders(column.numerators, _PRIME) * inverse % _PRIME)
    fingerprint = hashlib.sha256(text.encode(errors="surrogatepass"))
    for part in parts:
        fingerprint.update(part.data)
    return f"sha256:{fingerprint.hexdigest()}"
