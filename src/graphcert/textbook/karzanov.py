"""The cheapest jobs that earn an income, by Karzanov's iteration of minimum cuts."""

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
    """Yield the steps to the cheapest shares of jobs that earn `target`.

    Two closed sets, each the best at some price of income, hold the target between their incomes.
    At the price that makes them equally good, a cut either finds a better set between them, which
    replaces one, or shows that the answer is a mixture of the two. There are at most n + 2 cuts.

    Parameters
    ----------
    cost, income : sequence of int or Fraction
        Those of each node, which is a job. No income is negative.
    arcs : sequence of (v, w)
        The share of w is at most that of v. Nodes are numbered from 0.
    target : int or Fraction
        The income to reach.

    Yields
    ------
    Step
        Of these kinds, each with its facts:

        - `no_selection`: all nodes together earn `most`, which is too little.
        - `cut`: at `price`, these `nodes` have the `values` price·income - cost, and `chosen` is
          their best closed set. `steps` are those of `picard`, which numbers them from 0.
        - `bracket`: `lower` and `upper` are the two sets.
        - `done`: the `shares` and their `cost`. The certificate is the `price` at which they are
          the best.

    Examples
    --------
    >>> *_, last = karzanov([5, 2, 1], [0, 4, 4], [(0, 1), (1, 2)], target=2)
    >>> last.facts["shares"], last.facts["cost"]
    ([Fraction(1, 4), Fraction(1, 4), Fraction(1, 4)], Fraction(2, 1))

    References
    ----------
    Karzanov, "On closed sets of a directed graph", Problem II.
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
