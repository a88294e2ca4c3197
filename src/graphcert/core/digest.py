"""A fingerprint of a graph. It tells a user "this is another graph", and proves nothing."""

import hashlib

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array
from graphcert.core.graph import Graph
from graphcert.core.labels import spelling

_PRIME = 2**31 - 1


def digest(graph: Graph, *, weights: bool) -> str:
    """Covers the labels, the ends and directions of the edges, and perhaps their weights."""
    labels = "\0".join(map(spelling, graph.nodes)).encode(errors="surrogatepass")
    fingerprint = hashlib.sha256(labels)
    weight = graph.weight
    parts: list[Array] = [graph.source, graph.target, np.packbits(graph._two_way())]
    if weight.infinite is not None:
        parts.append(weight.infinite)
    if weights:
        # A value modulo a prime does not depend on the denominator that it is stored over.
        inverse = pow(weight.denominator, _PRIME - 2, _PRIME) or 1
        parts.append(integers.remainders(weight.numerators, _PRIME) * inverse % _PRIME)
    for part in parts:
        fingerprint.update(part.data)
    return f"sha256:{fingerprint.hexdigest()}"
