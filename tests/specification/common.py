"""docs/results.md, "The result file" and "Checking a result", with the standard library alone.

Each family's module has `check(graph, document)`. It follows its section of that page line by line,
and returns a `Verdict` or raises `Rejected`.
"""

import re
from fractions import Fraction
from typing import NamedTuple


class Rejected(Exception):
    pass


class Edge(NamedTuple):
    source: int
    target: int
    weight: object  # A Fraction, or an infinite float.
    sign: object  # 1 or -1; None if the graph has no signs.
    directed: bool


class Graph(NamedTuple):
    nodes: list  # The labels, as JSON holds them.
    edges: list
    node_data: dict
    edge_data: dict
    more: dict  # What else the family needs, such as a block model's shape.


class Verdict(NamedTuple):
    status: str
    value: object = None
    bound: object = None
    certified: bool = True


def need(holds):
    if not holds:
        raise Rejected


def keys(member, *names):
    """An object with just these keys. Returns their values."""
    need(isinstance(member, dict) and set(member) == set(names))
    return [member[name] for name in names]


def parts(document, *names):
    """The certificate has just these parts. One that is null counts as absent."""
    return keys(certificate(document), *names)


def certificate(document):
    need(isinstance(document["certificate"], dict))
    return {name: part for name, part in document["certificate"].items() if part is not None}


def flag(member):
    need(type(member) is bool)
    return member


def positions(member, limit, least=0, count=None):
    need(isinstance(member, list) and count in (None, len(member)))
    need(all(type(entry) is int and least <= entry < limit for entry in member))
    return member


def exact(member):
    need(isinstance(member, str) and re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*|\.[0-9]+)?", member))
    return Fraction(member)


def _integer(member):
    need(type(member) is int or (isinstance(member, str) and re.fullmatch("-?[0-9]+", member)))
    return int(member)


def column(member, count=None, may_be_infinite=False):
    """A column of exact numbers. An infinite entry is None."""
    numerators, denominator = keys(member, "numerators", "denominator")
    need(isinstance(numerators, list) and count in (None, len(numerators)))
    need(_integer(denominator) > 0 and (may_be_infinite or None not in numerators))
    return [None if n is None else Fraction(_integer(n), int(denominator)) for n in numerators]


def cut(members, sizes):
    """Lists of these sizes, which use up the members."""
    need(sum(sizes) == len(members))
    rest = iter(members)
    return [[next(rest) for _ in range(size)] for size in sizes]


def node(graph, label):
    """A label names the node that has it or, failing that, the node that is spelled like it."""
    need(label is not None)
    if label in graph.nodes:
        return graph.nodes.index(label)
    spellings = list(map(str, graph.nodes))
    need(str(label) in spellings)
    return spellings.index(str(label))


def nodes(graph, labels, distinct=True):
    need(isinstance(labels, list))
    found = [node(graph, label) for label in labels]
    need(not distinct or len(set(found)) == len(found))
    return found


def bounded(value, bound):
    return Verdict("optimal" if value == bound else "stopped", value, bound)


def claims_nothing(document):
    """A result that stopped before any answer."""
    parts(document)
    need(document["solution"] is None)
    return Verdict("stopped", certified=False)


def judge(check, graph, document):
    """The family's verdict, if the result's summary says just that."""
    verdict = check(graph, document)
    need(document["status"] == verdict.status)
    need(flag(document["certified"]) == verdict.certified)
    for rounded, whole, proved in (
        ("value", "exact", verdict.value),
        ("bound", "exact_bound", verdict.bound),
    ):
        if proved is None:
            need(document[rounded] is None and document[whole] is None)
        else:
            need(exact(document[whole]) == proved and type(document[rounded]) in (int, float))
            need(document[rounded] == (proved if proved % 1 == 0 else float(proved)))
    return verdict
