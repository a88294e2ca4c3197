"""Holds a checker written from docs/results.md to `verify`, on good and on damaged results."""

import json
import random

import numpy as np

from graphcert import CertificateError, InputError, verify
from graphcert.core.labels import portable
from tests.damage import damages, document_of, loaded, with_damage
from tests.specification.common import Edge, Graph, Rejected, Verdict, judge


def plain_graph(graph, **more):
    count = len(graph.weight)
    signs = [None] * count if graph.sign is None else graph.sign.tolist()
    directed = np.broadcast_to(graph.directed, count).tolist()
    ends = graph.source.tolist(), graph.target.tolist()
    return Graph(
        json.loads(json.dumps([portable(label) for label in graph.nodes])),
        [Edge(*row) for row in zip(*ends, graph.weight, signs, directed, strict=True)],
        _lists(graph.node_data),
        _lists(graph.edge_data),
        more,
    )


def _lists(data):
    return {name: c.tolist() if hasattr(c, "tolist") else list(c) for name, c in data.items()}


def by_verify(graph, document):
    try:
        proof = verify(graph, loaded(document))
    except (CertificateError, InputError):
        return None
    return Verdict(proof.status, proof.exact, proof.exact_bound, proof.certified)


def by_page(check, plain, document):
    try:
        return judge(check, plain, document)
    except Rejected:
        return None


def assert_agreement(check, graph, result, *, plain=None, most=400):
    """Both accept the result, and give one verdict on each of `most` damaged copies of it."""
    plain, good = plain or plain_graph(graph), document_of(result)
    assert by_page(check, plain, good) == by_verify(graph, good) is not None
    changes = [damage for damage in damages(good) if damage[0] != ("problem",)]
    for path, change in random.Random(0).sample(changes, min(most, len(changes))):
        document = with_damage(good, path, change)
        assert by_page(check, plain, document) == by_verify(graph, document), (path, change)
