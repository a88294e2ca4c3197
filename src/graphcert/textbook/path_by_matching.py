"""The shortest path of a sign, as a perfect matching."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from graphcert.textbook.steps import Step, step

Number = int | Fraction
Edge = tuple[int, int, Number]


def path_by_matching(
    nodes: int,
    edges: Sequence[tuple[int, int, int, Number]],
    source: int,
    target: int,
    sign: int = 1,
) -> Iterator[Step]:
    """Yield the steps to the shortest simple path of a sign, as a cheapest perfect matching.

    Halving each positive edge makes the positive paths those of an even number of edges. For a
    negative path, the target gets a tail: one more edge, of length 0, to a new target. The
    matching is found by trying all, which suits only a small graph.

    Parameters
    ----------
    nodes : int
        How many there are. They are numbered from 0.
    edges : sequence of (u, v, sign, length)
        Each is two-way. A sign is 1 or -1, and a length an `int` or a `Fraction`, at least 0.
        Steps name an edge by its position here.
    source, target : int
        The path's ends.
    sign : {1, -1}
        The product of the signs along the path.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `even_graph`: its number of `nodes`, its `edges` as (u, v, length), and its `target`.
          `origins` has the input edge of each, or None for the tail.
        - `doubled_graph`: its `edges` as (u, v, length), where v' is 2v and v'' is 2v + 1, and
          its `nodes`, all but t' and s''. `origins` has the even graph's edge of each, or None
          for a rung v'v''.
        - `matching`: the `edges` and `length` of a cheapest perfect matching.
        - `no_path`: there is no perfect matching, or only the empty path.
        - `done`: the `nodes`, `edges` and `length` of the path in the input.

    Examples
    --------
    >>> lollipop = [(0, 1, -1, 1), (1, 2, 1, 1), (2, 3, 1, 1), (3, 1, -1, 1)]
    >>> *_, last = path_by_matching(4, lollipop, 0, 2)
    >>> last.facts["nodes"]
    [0, 1, 3, 2]

    References
    ----------
    Albuquerque, Campêlo and Figueiredo, "O Problema do Caminho Positivo Mínimo", section 3.
    """
    if source == target:
        yield step("done", nodes=[source], edges=[], length=0) if sign > 0 else step("no_path")
        return
    even: list[Edge] = []
    origins: list[int | None] = []
    count, end = nodes, target
    for edge, (u, v, edge_sign, length) in enumerate(edges):
        if u != v and edge_sign > 0:
            even += [(u, count, Fraction(length, 2)), (count, v, Fraction(length, 2))]
            count += 1
        elif u != v:
            even.append((u, v, length))
        origins += [edge] * (len(even) - len(origins))
    if sign < 0:
        even, origins = [*even, (target, count, 0)], [*origins, None]
        count, end = count + 1, count
    yield step("even_graph", nodes=count, edges=even, origins=origins, target=end)

    missing = {2 * end, 2 * source + 1}
    rungs = [(2 * v, 2 * v + 1, 0, None) for v in range(count)]
    copies = [(2 * u + c, 2 * v + c, w, at) for at, (u, v, w) in enumerate(even) for c in (0, 1)]
    kept = [link for link in (*rungs, *copies) if not missing & set(link[:2])]
    doubled: list[Edge] = [link[:3] for link in kept]
    copied = [link[3] for link in kept]
    present = [node for node in range(2 * count) if node not in missing]
    yield step("doubled_graph", nodes=present, edges=doubled, origins=copied)

    chain = _cheapest_chain(doubled, 2 * source, 2 * end + 1)
    if chain is None:
        yield step("no_path")
        return
    covered = {node for link in chain for node in doubled[link][:2]}
    idle = [at for at, (u, _, _) in enumerate(doubled) if copied[at] is None and u not in covered]
    total = sum(doubled[link][2] for link in chain)
    yield step("matching", edges=sorted(chain + idle), length=total)

    along = (origins[at] for link in chain if (at := copied[link]) is not None)
    path = [edge for edge in dict.fromkeys(along) if edge is not None]
    visits = [source]
    for edge in path:
        visits.append(sum(edges[edge][:2]) - visits[-1])
    yield step("done", nodes=visits, edges=path, length=total)


def _cheapest_chain(edges: Sequence[Edge], start: int, end: int) -> list[int] | None:
    """The edges that a cheapest perfect matching has beside rungs, in order from `start`.

    The rungs match all nodes but these two for nothing, so a cheapest augmenting path completes a
    cheapest matching. It is found by trying all, which suits only a small graph.
    """
    around: dict[int, list[tuple[Number, int, int]]] = {}
    for at, (u, v, length) in enumerate(edges):
        if u ^ 1 != v:
            around.setdefault(u, []).append((length, v, at))
            around.setdefault(v, []).append((length, u, at))
    best: tuple[Number, list[int]] | None = None
    waiting: list[tuple[Number, int, list[int], set[int]]] = [(0, start, [], {start // 2})]
    while waiting:
        total, node, chain, used = waiting.pop()
        for length, mate, at in sorted(around.get(node, []), reverse=True):
            if mate // 2 in used or (best is not None and total + length >= best[0]):
                continue
            if mate == end:
                best = total + length, [*chain, at]
            else:  # The mate loses its rung, so its twin needs a new partner.
                waiting.append((total + length, mate ^ 1, [*chain, at], used | {mate // 2}))
    return None if best is None else best[1]
