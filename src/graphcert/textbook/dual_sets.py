"""The state that both arborescence methods keep: nested sets, their duals, and reduced costs."""

from collections.abc import Sequence
from fractions import Fraction

from graphcert.textbook.steps import Step, step

Cost = int | Fraction
Arc = tuple[int, int, Cost]  # Tail, head and cost. Nodes are numbered from 0, arcs by position.


class DualSets:
    """Sets 0..n-1 are the single nodes. Each later set is a union of earlier ones."""

    def __init__(self, node_count: int, arcs: Sequence[Arc], root: int) -> None:
        self.arcs = arcs
        self.reduced = [cost for _, _, cost in arcs]
        self.parent = [-1] * node_count
        self.dual: list[Cost] = [0] * node_count
        self.outermost = list(range(node_count))  # For each node, the largest set that holds it.
        self.members = {node: [node] for node in range(node_count)}  # Of the outermost sets.
        self.entering: dict[int, list[int]] = {node: [] for node in range(node_count)}
        self.useless = []
        for arc, (tail, head, _) in enumerate(arcs):
            if head in (tail, root):
                self.useless.append(arc)
            else:
                self.entering[head].append(arc)

    def tail(self, arc: int) -> int:
        return self.arcs[arc][0]

    def head(self, arc: int) -> int:
        return self.arcs[arc][1]

    def raise_dual(self, name: int) -> Step:
        """Take the cheapest entering arc's reduced cost off all arcs that enter the set."""
        entering = self.entering[name]
        amount = self.dual[name] = min(self.reduced[arc] for arc in entering)
        for arc in entering:
            self.reduced[arc] -= amount
        reduced = [self.reduced[arc] for arc in entering]
        return step("raise", set=name, amount=amount, arcs=list(entering), reduced=reduced)

    def tight_arcs(self, name: int) -> list[int]:
        return [arc for arc in self.entering[name] if self.reduced[arc] == 0]

    def merge(self, parts: Sequence[int]) -> int:
        """Make one set of several outermost ones, and return its number."""
        name = len(self.parent)
        self.parent.append(-1)
        self.dual.append(0)
        self.members[name] = [node for part in parts for node in self.members.pop(part)]
        for node in self.members[name]:
            self.outermost[node] = name
        for part in parts:
            self.parent[part] = name
        arcs = [arc for part in parts for arc in self.entering.pop(part)]
        self.entering[name] = [arc for arc in arcs if self.outermost[self.tail(arc)] != name]
        return name

    def no_tree(self, name: int) -> Step:
        return step("no_tree", set=name, nodes=sorted(self.members[name]))

    def done(self, entering: Sequence[int]) -> Step:
        cost = sum(self.arcs[arc][2] for arc in entering if arc >= 0)
        return step("done", entering=list(entering), cost=cost, parent=self.parent, dual=self.dual)
