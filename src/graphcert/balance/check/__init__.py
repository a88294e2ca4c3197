"""The checkers of balance and of the two frustration indices.

Camps frustrate an odd number of the edges of each negative closed walk. So one such walk rules out
balance, and amounts on many bound the cost of any camps: it is at least the sum of the amounts,
less whatever they load an edge beyond its size. The same holds for deleted nodes, each of size 1.

Reductions never raise the cost of any camps. Parallel edges cost what their sum does, plus the
lesser size if their signs differ. Two edges in a row cost at least what one does that joins their
outer ends, with the lesser size and the product of the signs.

In a tree, any camps agree with the cases down to one leaf. There they pay for the edges taken as
frustrated. With those edges flipped they satisfy every edge of the cases, so these bear any load.
They therefore cost at least the least bound of a leaf on the tree's edges, rounded up to a multiple
of the sizes' common divisor. Trees share no edge, so their bounds add up.
"""

import math
from fractions import Fraction

import numpy as np

from graphcert.balance.check import _replay
from graphcert.balance.result import DELETED, BalanceResult, CampsResult, FrustrationResult
from graphcert.balance.signed import Signed
from graphcert.core import checking, integers
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.errors import CertificateError
from graphcert.core.graph import Graph, dart_ends
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.result import LP_TOLERANCE, status_of
from graphcert.core.wording import counted, short_text

_CYCLES = ("cycle_sizes", "cycle_edges", "cycle_amounts")


def check_balance(graph: Graph, result: BalanceResult) -> Proof:
    signed = Signed.of(graph)
    if result.status == "infeasible":
        require_parts(result, "cycle", solved=False)
        edges = checking.positions(result.certificate.cycle, "the cycle", len(signed.sign))
        require(len(edges), "the cycle is empty")
        cycle = Ragged(np.array([len(edges)], np.int32), edges)
        nodes = _negative_walks(cycle, dart_ends(graph), signed.sign[edges])
        require(len(np.unique(nodes)) == len(nodes), "the cycle repeats a node")
        statement = f"a cycle of {counted(len(edges), 'edge')} is negative, so no camps exist"
        return Proof(status="infeasible", statement=statement)
    require_parts(result, solved=True)
    require(not _frustrated(graph, signed, result).any(), "the camps frustrate an edge")
    statement = "every positive edge lies inside a camp, and every negative one between the two"
    return Proof(status="optimal", statement=statement, exact=Fraction(), exact_bound=Fraction())


def check_frustration(graph: Graph, result: FrustrationResult) -> Proof:
    signed = Signed.of(graph)
    if checking.flag(result.question.vertices, "vertices"):
        return _check_deletions(graph, signed, result)
    require_parts(result, "kept", "merged", "branch", "leaf_cycles", *_CYCLES, solved=True)
    value, total = signed.size[_frustrated(graph, signed, result)].sum(), signed.size.sum()
    normalized = float(1 - 2 * value / total) if total else 1.0
    require(
        type(result.normalized) in (int, float) and result.normalized == normalized,
        f"the normalised index must be {normalized}",
    )
    paid, ends, weight = _reduced(graph, signed, result)
    cases = _Cases(result, len(weight))
    bound = paid + _packed(result, cases, ends, weight)
    means = "reductions"
    if cases.leaves:
        is_branched = cases.leaves > len(cases.first_leaves)
        means = f"negative cycles{f' in {cases.leaves:,} cases' if is_branched else ''}"
    statement = (
        f"the camps frustrate a weight of {short_text(value)}, "
        f"and {means} prove that none frustrate less than {short_text(bound)}"
    )
    status = status_of(value, bound, LP_TOLERANCE)
    return Proof(status=status, statement=statement, exact=value, exact_bound=bound)


def _check_deletions(graph: Graph, signed: Signed, result: FrustrationResult) -> Proof:
    require_parts(result, *_CYCLES, solved=True)
    camp = _camps(graph, result)
    deleted = checking.listed_nodes(result.nodes, "nodes", graph)
    require(np.array_equal(deleted, where(camp == DELETED)), "nodes must be those of neither camp")
    require(result.edges is None and result.normalized is None, "only nodes are deleted")
    require(not signed.frustrated(graph, camp).any(), "the camps frustrate an edge that is left")
    cycles, amount = _cycles(result, len(signed.sign))
    nodes = _negative_walks(cycles, dart_ends(graph), signed.sign[cycles.members])
    excess = amount[cycles.owners()].totals_by(nodes, len(camp)) - Numbers.repeat(1, len(camp))
    bound = Fraction(max(math.ceil(amount.sum() - excess[excess.signs() > 0].sum()), 0))
    value = Fraction(len(deleted))
    statement = (
        f"the graph is balanced without {counted(len(deleted), 'node')}, "
        f"and negative cycles prove that at least {bound} must go"
    )
    if result.certified is True:
        status = status_of(value, bound)
        return Proof(status=status, statement=statement, exact=value, exact_bound=bound)
    claimed = checking.fraction(result.exact_bound, "the bound")
    require(
        bound < claimed <= value, "an uncertified bound must pass the proved one, up to the value"
    )
    require(result.status == status_of(value, claimed), "the status does not fit the bound")
    statement += f"; that {claimed} must rests on HiGHS"
    return Proof(
        status="stopped", statement=statement, exact=value, exact_bound=bound, certified=False
    )


def _camps(graph: Graph, result: CampsResult) -> Array:
    camps = result.camps
    if not isinstance(camps, tuple) or len(camps) != 2:
        raise CertificateError("there must be two camps")
    camp = np.full(len(graph.nodes), DELETED, np.uint8)
    for number, labels in enumerate(camps):
        members = checking.listed_nodes(labels, "a camp", graph)
        require((camp[members] == DELETED).all(), "a node is in both camps")
        camp[members] = number
    return camp


def _frustrated(graph: Graph, signed: Signed, result: CampsResult) -> Flags:
    """The edges that the camps frustrate, once the rest of the solution agrees with them."""
    camp = _camps(graph, result)
    require((camp != DELETED).all(), "a node is in neither camp")
    if result.camps is None or result.nodes is not result.camps[0]:
        first = checking.listed_nodes(result.nodes, "nodes", graph)
        require(np.array_equal(first, where(camp == 0)), "nodes must be the first camp")
    flags = signed.frustrated(graph, camp)
    listed = checking.positions(result.edges, "edges", len(flags))
    require(np.array_equal(listed, where(flags)), "edges must be those that the camps frustrate")
    return flags


def _reduced(
    graph: Graph, signed: Signed, result: FrustrationResult
) -> tuple[Fraction, Positions, Numbers]:
    """What loops and the reductions cost, and the ends and signed weights that they leave."""
    edges, is_loop = len(signed.sign), graph.source == graph.target
    kept = checking.positions(result.certificate.kept, "kept", edges)
    merged = checking.positions(result.certificate.merged, "merged", edges, shape=kept.shape)
    weight, ends = signed.weight().where(~is_loop), dart_ends(graph)
    rows = integers.as_limbs(weight.numerators, weight.bits + edges.bit_length()).copy()
    cancelled = np.zeros((1, rows.shape[1]), np.uint64)
    step = _replay.replay(kept, merged, ends, rows, cancelled)
    require(step < 0, f"reduction {step} merges edges that are neither parallel nor in a row")
    paid = Numbers(integers.from_limbs(cancelled), weight.denominator).sum()
    paid += signed.size[is_loop & (signed.sign < 0)].sum()
    return paid, ends, Numbers(integers.from_limbs(rows), weight.denominator)


class _Cases:
    """The trees. Their leaves are numbered in order, and each case holds for a range of them."""

    def __init__(self, result: FrustrationResult, edges: int) -> None:
        branch = checking.positions(result.certificate.branch, "branch", edges, least=-1)
        self.leaves = 0
        self.first_leaves: list[int] = []
        spans: list[list[int]] = []  # An edge; its first leaf, first frustrated one, and end.
        above: list[list[int]] = []
        for edge in branch.tolist():
            if not above:
                self.first_leaves.append(self.leaves)
            if edge >= 0:
                above.append([edge, self.leaves])
                continue
            self.leaves += 1
            while above:
                above[-1].append(self.leaves)
                if len(above[-1]) < 4:
                    break
                spans.append(above.pop())
        require(not above, "a tree lacks a case")
        self.edge, self.start, self.middle, self.end = np.array(sorted(spans), int).reshape(-1, 4).T
        is_nested = (self.edge[1:] == self.edge[:-1]) & (self.start[1:] < self.end[:-1])
        require(not is_nested.any(), "a tree branches on an edge that it has decided")

    def tree_of(self, leaves: Array) -> Array:
        return np.searchsorted(self.first_leaves, leaves, "right") - 1

    def decided(self, edges: Array, leaves: Array) -> tuple[Flags, Flags]:
        """Whether each edge is decided at its leaf, and whether it is frustrated there."""
        if not len(self.edge):
            return np.zeros(len(edges), bool), np.zeros(len(edges), bool)
        keys = edges.astype(np.int64) * self.leaves + leaves
        span = np.searchsorted(self.edge * self.leaves + self.start, keys, "right") - 1
        is_decided = (span >= 0) & (self.edge[span] == edges) & (leaves < self.end[span])
        return is_decided, is_decided & (leaves >= self.middle[span])

    def costs(self, size: Numbers) -> Numbers:
        """For each leaf, the size of the edges that it takes as frustrated."""
        paid = size[np.asarray(self.edge)]
        steps = Numbers.join([paid, -paid])
        places = np.append(self.middle, self.end).astype(np.int32)
        return steps.totals_by(places, self.leaves + 1).running_totals()[: self.leaves]


def _packed(result: FrustrationResult, cases: _Cases, ends: Positions, weight: Numbers) -> Fraction:
    """The sum of the trees' bounds."""
    cycles, amount = _cycles(result, len(weight))
    counts = checking.positions(
        result.certificate.leaf_cycles, "leaf_cycles", len(cycles) + 1, shape=(cases.leaves,)
    )
    require(counts.sum() == len(cycles), "leaf_cycles must add up to the number of cycles")
    if not cases.leaves:
        return Fraction()
    leaf = np.arange(cases.leaves, dtype=np.int32).repeat(counts)
    edges, edge_leaf, sign, size = cycles.members, cycles.spread(leaf), weight.signs(), abs(weight)
    is_flipped = cases.decided(edges, edge_leaf)[1]
    _negative_walks(cycles, ends, np.where(is_flipped, -sign[edges], sign[edges]))

    used, tree = np.append(edges, cases.edge), cases.tree_of(np.append(edge_leaf, cases.start))
    owner = np.empty(len(weight), tree.dtype)
    owner[used] = tree
    require((owner[used] == tree).all(), "two trees share an edge")

    pairs, pair = np.unique(edge_leaf.astype(np.int64) * len(weight) + edges, return_inverse=True)
    pair_leaf, pair_edge = np.divmod(pairs, len(weight))
    load = amount[cycles.owners()].totals_by(pair.astype(np.int32), len(pairs))
    excess = load - size[pair_edge]
    excess = excess.where((excess.signs() > 0) & ~cases.decided(pair_edge, pair_leaf)[0])
    bounds = cases.costs(size) + amount.totals_by(leaf, cases.leaves)
    bounds -= excess.totals_by(pair_leaf.astype(np.int32), cases.leaves)

    grain = size.grain() or Fraction(1)
    least = np.minimum.reduceat(np.array(bounds.whole_numerators(), object), cases.first_leaves)
    top, bottom = (grain * bounds.denominator).as_integer_ratio()
    return grain * sum(max(-(-bound * bottom // top), 0) for bound in least.tolist())


def _cycles(result: FrustrationResult, edges: int) -> tuple[Ragged, Numbers]:
    certificate = result.certificate
    members = checking.positions(certificate.cycle_edges, "cycle_edges", edges)
    cycles = checking.lists(certificate.cycle_sizes, "cycle_sizes", members)
    amount = checking.exact_values(certificate.cycle_amounts, "cycle_amounts", len(cycles))
    require((amount.signs() > 0).all(), "the amount on a cycle is not positive")
    return cycles, amount


def _negative_walks(cycles: Ragged, ends: Positions, signs: Array) -> Positions:
    """The nodes of these closed walks. `signs` has one for each step."""
    nodes: Positions = _replay.walked_nodes(cycles.sizes, cycles.members, ends)
    require(nodes is not None, "the edges of a cycle do not join up")
    require((cycles.reduce(np.multiply, signs) < 0).all(), "a cycle is not negative")
    return nodes
