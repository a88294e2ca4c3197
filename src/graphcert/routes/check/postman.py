"""A postman's route is legal and covers the required streets, and no route is below the bound."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from graphcert.core import checking
from graphcert.core.arrays import Flags, where
from graphcert.core.checking import Proof, require, require_parts
from graphcert.core.graph import Graph
from graphcert.core.numbers import plain
from graphcert.core.result import status_of
from graphcert.core.street_rules import StreetRules, street_rules
from graphcert.core.wording import counted, either, short_text
from graphcert.routes.check import reach
from graphcert.routes.check.moats import bound_by_moats
from graphcert.routes.check.network import Network, network_of
from graphcert.routes.check.walk import Ends, Walk, require_labels, walk_of

if TYPE_CHECKING:
    from graphcert.routes.result import PostmanResult

_MOATS = ("parent", "dual", "anchor", "height")
_TREE = (
    *("set_sizes", "set_nodes", "cut_sizes", "cut_rows", "cut_multipliers", "cut_divisors"),
    *("branch", "branch_limits", "dual_sizes", "dual_rows", "duals"),
)
_FLIPS = ("flip_sizes", "flip_streets")
_PARTITIONS = ("part_counts", "part_sizes", "part_nodes", "witnesses")


def check_postman(graph: Graph, result: PostmanResult) -> Proof:
    question = result.question
    ends = Ends.of(graph, question.start, question.end, checking.flag(question.closed, "closed"))
    rules = street_rules(graph, plain=not checking.flag(question.street_rules, "street_rules"))
    is_solved = result.edges is not None
    is_dropped = np.zeros(len(graph.weight), bool)
    network = network_of(graph, rules, ends, is_dropped)
    if checking.flag(question.largest_component, "largest_component"):
        if network.has_origin and not is_solved:  # Any street may be dropped, so none counts.
            rules = rules._replace(is_required=np.zeros(len(graph.weight), bool))
        elif not is_solved or len(checking.positions(result.dropped, "dropped", len(is_dropped))):
            is_dropped = _dropped(graph, network, result)
        network = network_of(graph, rules, ends, is_dropped)
    if "dead_end" in result.certificate:
        return _no_route(network, result)

    bound, means = _bound(network, result, is_solved)
    proved = f"no route is shorter than {short_text(bound)} (proved by {means})"
    if not is_solved:
        if bound > (len(network) + 2) * network.length.sum():
            statement = f"no legal route covers the required streets (proved by {means})"
            return Proof(status="infeasible", statement=statement)
        return Proof(status="stopped", statement=proved, exact_bound=bound)
    value = _length(graph, rules, result, walk_of(graph, result, ends), is_dropped)
    if value == bound:
        proved = f"no shorter route exists (proved by {means})"
    return Proof(
        status=status_of(value, bound),
        statement=f"{_what_it_does(network, rules)}, and {proved}",
        exact=value,
        exact_bound=bound,
    )


def _dropped(graph: Graph, whole: Network, result: PostmanResult) -> Flags:
    """With an origin the result chooses, and must keep as many streets as the best chain does."""
    is_dropped = np.zeros(len(graph.weight), bool)
    if not whole.has_origin:
        is_dropped[whole.edges[reach.outside_largest_component(whole)]] = True
        return is_dropped
    is_dropped[checking.positions(result.dropped, "dropped", len(is_dropped))] = True
    required = whole.edges[where(whole.is_required)]
    require(is_dropped[required].sum() == is_dropped.sum(), "a dropped edge is no required street")
    is_enough = len(required) - is_dropped.sum() >= reach.most_on_a_chain(whole)
    require(is_enough, "a route could cover more of the required streets")
    return is_dropped


def _no_route(network: Network, result: PostmanResult) -> Proof:
    certificate = result.certificate
    if "other_dead_end" in certificate:
        require_parts(result, "dead_end", "other_dead_end", solved=False)
        reach.require_two_dead_ends(network, certificate.dead_end, certificate.other_dead_end)
        statement = "of two required streets, neither can be reached after the other"
    else:
        require_parts(result, "dead_end", solved=False)
        reach.require_dead_end(network, certificate.dead_end)
        statement = "no street leaves a set of nodes that a route would have to leave"
    return Proof(status="infeasible", statement=statement)


def _bound(network: Network, result: PostmanResult, is_solved: bool) -> tuple[Fraction, str]:
    """Every route's length is a multiple of the lengths' greatest common divisor."""
    certificate = result.certificate
    if "parent" in certificate:
        potential = ("potential",) * ("potential" in certificate)
        require_parts(result, *_MOATS, *potential, solved=is_solved)
        bound = bound_by_moats(network, certificate)
        means = "the duals of a flow and a matching" if potential else "a matching's dual"
    else:
        from graphcert.routes.check.leaves import bound_by_leaves

        more = [part for both in (_FLIPS, _PARTITIONS) if both[0] in certificate for part in both]
        require_parts(result, *_TREE, *more, solved=is_solved)
        bound = bound_by_leaves(network, certificate)
        leaves = len(certificate["dual_sizes"])
        means = "a linear program's dual" + f", in each of {leaves:,} branches" * (leaves > 1)
    gcd = network.length.gcd() or Fraction(1)
    return max(math.ceil(bound / gcd) * gcd, network.required_length()), means


def _length(
    graph: Graph, rules: StreetRules, result: PostmanResult, walk: Walk, is_dropped: Flags
) -> Fraction:
    """Of a walk that is legal and covers its streets, and that the result describes rightly."""
    steps = rules.length[2 * walk.edges + walk.is_backwards]
    require(steps.finite().all(), "the route takes a street in a direction that is closed")
    require(not is_dropped[walk.edges].any(), "the route takes a dropped street")
    turns = np.stack([walk.edges[:-1], walk.visits[1:-1], walk.edges[1:]], axis=1)
    turns = turns[np.isin(turns[:, 1], rules.banned_turns[:, 1])]
    banned = set(map(tuple, rules.banned_turns.tolist()))
    require(banned.isdisjoint(map(tuple, turns.tolist())), "the route takes a banned turn")
    uses = np.bincount(walk.edges, minlength=len(is_dropped))
    is_present = rules.length.finite().reshape(-1, 2).any(axis=1)
    require(uses[rules.is_required & is_present & ~is_dropped].all(), "the route misses a street")

    listed = checking.positions(result.uses, "uses", 2**31, shape=uses.shape)
    require((listed == uses).all(), "uses must count the passes of the route")
    dropped = checking.positions(result.dropped, "dropped", len(uses))
    require(np.array_equal(dropped, where(is_dropped)), "dropped must list what no route can take")
    labels = result.dropped_ends if isinstance(result.dropped_ends, tuple) else ()
    require(len(labels) == 2, "dropped_ends must be two lists of labels")
    for own, nodes in zip(labels, (graph.source, graph.target), strict=True):
        require_labels(graph, own, nodes[dropped], "dropped_ends")
    repeated = steps.sum() - steps[np.unique(walk.edges, return_index=True)[1]].sum()
    is_number = type(result.repeated) in (int, float)
    require(is_number and result.repeated == plain(repeated), "the repeated length is wrong")
    return steps.sum()


def _what_it_does(network: Network, rules: StreetRules) -> str:
    required = int(network.is_required.sum())
    noun = "street" if required == len(network.edges) else "required street"
    deeds = [f"covers {'all ' * (required > 1)}{counted(required, noun)}"]
    if not network.is_open[1 : 2 * len(network.edges) : 2].all():
        deeds.append("obeys every one-way street")
    if len(rules.banned_turns):
        deeds.append("takes no banned turn")
    return f"the route {either(deeds, 'and')}"
