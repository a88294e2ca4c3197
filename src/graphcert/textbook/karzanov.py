"""Karzanov's iteration for his Problem II, from "On closed sets of a directed graph".

It makes at most n + 2 minimum cuts.
"""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction

from graphcert.textbook.picard import Number, picard
from graphcert.textbook.steps import Step, step


def karzanov(
    cost: Sequence[Number],
    income: Sequence[Number],
    arcs: Sequence[tuple[int, int]],
    target: Number,
) -> Iterator[Step]:
    """The steps to the cheapest shares that earn `target`. Arc (v, w): w's share is at most v's.

    Two closed sets, each the best at some price of income, hold the target between their incomes.
    At the price that makes them equally good, a cut either finds a better set between them, which
    replaces one, or shows that the answer is a mixture of the two.

    no_selection  most: the income of all nodes, which is too little
    cut           price; nodes: among which; values: price·income - cost; steps: Picard's, in which
                  the nodes are numbered from 0; chosen: the best closure there
    bracket       lower, upper: the two sets
    done          shares, cost; price: at which the shares are the best, the certificate

    >>> *_, last = karzanov([5, 2, 1], [0, 4, 4], [(0, 1), (1, 2)], target=2)
    >>> last.facts["shares"], last.facts["cost"]
    ([Fraction(1, 4), Fraction(1, 4), Fraction(1, 4)], Fraction(2, 1))
    """

    def total(column: Sequence[Number], nodes: set[int]) -> Number:
        return sum(column[node] for node in nodes)

    def cut(among: set[int], price: Fraction) -> Generator[Step, None, set[int]]:
        nodes = sorted(among)
        slot = {node: at for at, node in enumerate(nodes)}
        values = [price * income[node] - cost[node] for node in nodes]
        inner = [(slot[v], slot[w]) for v, w in arcs if v in among and w in among]
        steps = list(picard(values, inner))
        chosen = [nodes[at] for at in steps[-1].facts["nodes"]]
        yield step("cut", price=price, nodes=nodes, values=values, steps=steps, chosen=chosen)
        return set(chosen)

    every = set(range(len(cost)))
    if total(income, every) < target:
        yield step("no_selection", most=total(income, every))
        return
    price = share = Fraction(0)
    lower = upper = yield from cut(every, price)
    if total(income, lower) < target:
        # At this price the least income outweighs all costs together.
        least = min(amount for amount in income if amount)
        dear = Fraction(sum(max(amount, -amount) for amount in cost) + 1) / least
        upper = lower | (yield from cut(every - lower, dear))
        while True:
            yield step("bracket", lower=sorted(lower), upper=sorted(upper))
            between = upper - lower
            price = Fraction(total(cost, between)) / total(income, between)
            if not (better := (yield from cut(between, price))):
                break
            if total(income, lower | better) >= target:
                upper = lower | better
            else:
                lower = lower | better
        share = Fraction(target - total(income, lower)) / total(income, between)
    shares = [Fraction(1) if node in lower else share * (node in upper) for node in sorted(every)]
    spent = sum(amount * part for amount, part in zip(cost, shares, strict=True))
    yield step("done", shares=shares, cost=spent, price=price)
