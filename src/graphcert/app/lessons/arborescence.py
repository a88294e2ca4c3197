"""The lessons on Chu-Liu/Edmonds and on Frank's method."""

from fractions import Fraction
from typing import Any

from graphcert.app.lessons.contraction import contracted_panel
from graphcert.app.lessons.stage import Stage, edge_key, node_key
from graphcert.textbook.chu_liu_edmonds import chu_liu_edmonds
from graphcert.textbook.frank import frank

_CONTRACTING_LINES = {"raise": 1, "no_tree": 2, "choose": 3, "contract": 4, "expand": 5, "done": 6}
_FRANK_LINES = {"merge": 1, "no_tree": 2, "raise": 3, "choose": 4, "phase_two": 5, "grow": 6}
_FRANK_LINES["done"] = 7


def play_contracting(stage: Stage) -> None:
    narrator = TreeNarrator(stage, is_contracting=True)
    for step in chu_liu_edmonds(len(stage.drawing.nodes), narrator.arcs, stage.drawing.start):
        narrator.tell(step.kind, step.facts, _CONTRACTING_LINES)


def play_frank(stage: Stage) -> None:
    narrator = TreeNarrator(stage, is_contracting=False)
    for step in frank(len(stage.drawing.nodes), narrator.arcs, stage.drawing.start):
        narrator.tell(step.kind, step.facts, _FRANK_LINES)


class TreeNarrator:
    """For a tree into the root the textbook gets the arcs reversed, and the words change."""

    def __init__(self, stage: Stage, *, is_contracting: bool) -> None:
        self.stage, self.drawing, self.main = stage, stage.drawing, stage.main
        self.is_contracting = is_contracting
        self.way = "in" if self.drawing.settings.get("direction") == "in" else "out"
        self.arcs: list[Any] = [
            (*edge[:2][:: -1 if self.way == "in" else 1], edge.weight)
            for edge in self.drawing.edges
        ]
        self.members = [[node] for node in range(len(self.drawing.nodes))]
        self.levels = [0] * len(self.members)
        self.folded = len(self.members)  # Sets from this number on are expanded, or yet to come.
        self.duals: dict[int, Any] = {}
        self.reduced = [arc[2] for arc in self.arcs]
        self.payers: list[list[int]] = [[] for _ in self.arcs]  # The priced sets that each enters.
        self.useless: list[int] = []
        self.listed: list[int] = []
        self.tree = {self.drawing.start}
        self.line = -1
        self.main.about_node, self.main.about_edge = self.about_set, self.about_arc
        self.main.set_nodes([self.drawing.start], tag=stage.words("tag.root"))
        for arc, cost in enumerate(self.reduced):
            self.main.set_edges([arc], arrow=True, label=stage.words.text(cost))
        self.show(self.say(f"start_{self.way}"), set=self.drawing.start)

    def tell(self, kind: str, facts: dict[str, Any], lines: dict[str, int]) -> None:
        self.line = lines.get(kind, 0)
        getattr(self, f"on_{kind}")(**facts)

    def show(self, text: str, set: int | None = None, arcs: Any = (), **more: Any) -> None:
        if self.is_contracting:
            self.stage.side = contracted_panel(
                self.stage, self.members[: self.folded], self.reduced, self.about_set
            )
        nodes, side = [], list(map(edge_key, arcs))
        if set is not None:
            nodes, side = self.members[set], [*side, node_key(set)]
        self.stage.show(self.line, text, nodes=nodes, edges=arcs, side=side, **more)

    def say(self, key: str, /, **facts: Any) -> str:
        verbs = {verb: self.stage.say(f"{verb}_{self.way}") for verb in ("enters", "enter")}
        return self.stage.say(key, root=self.drawing.name(self.drawing.start), **verbs, **facts)

    def name(self, number: int) -> str:
        members = self.members[number]
        return self.drawing.names(members) if len(members) > 1 else self.drawing.name(members[0])

    def about_set(self, number: int) -> str:
        if number == self.drawing.start:
            return self.say("about_root")
        key = "about_priced" if number in self.duals else "about_unpriced"
        return self.say(key, set=self.name(number), amount=self.duals.get(number))

    def about_arc(self, arc: int) -> str:
        facts = {"arc": self.drawing.arc(arc), "cost": self.arcs[arc][2], "left": self.reduced[arc]}
        if arc in self.useless or not self.payers[arc]:
            return self.say("about_useless" if arc in self.useless else "about_unpaid", **facts)
        prices = [
            f"y({self.name(number)}) = {self.stage.words.text(self.duals[number])}"
            for number in self.payers[arc]
        ]
        return self.say(
            "about_paid" if self.reduced[arc] else "about_tight", prices=prices, **facts
        )

    def entering(self, number: int) -> list[int]:
        inside = self.members[number]
        return [
            at
            for at, (tail, head, _) in enumerate(self.arcs)
            if head in inside and tail not in inside
        ]

    def draw_sets(self, count: int) -> None:
        self.main.outlines = []
        for number in range(len(self.drawing.nodes), count):
            label = (
                f"y = {self.stage.words.text(self.duals[number])}" if number in self.duals else ""
            )
            about = self.about_set(number)
            self.main.outline(self.members[number], about, label, self.levels[number])

    def on_discard(self, arcs: list[int]) -> None:
        self.useless = arcs
        if arcs:
            self.main.set_edges(arcs, look="faint")
            self.show(self.say("discard", arcs=list(map(self.drawing.arc, arcs))), arcs=arcs)

    def on_raise(self, set: int, amount: Any, arcs: list[int], reduced: list[Any]) -> None:
        """The question comes here, since this step shows which arcs are the cheapest."""
        tight = [arc for arc, cost in zip(arcs, reduced, strict=True) if not cost]
        misses = {
            other: self.say(
                "miss_dear" if other in arcs else "miss_elsewhere",
                arc=self.drawing.arc(other),
                set=self.name(set),
                cost=self.reduced[other],
            )
            for other in range(len(self.arcs))
            if other not in tight
        }
        ask = self.stage.ask_edge(self.say("ask_choose", set=self.name(set)), tight[0], misses)
        self.duals[set], text = amount, self.stage.words.text
        for arc, cost in zip(arcs, reduced, strict=True):
            self.reduced[arc] = cost
            self.payers[arc].append(set)
            self.main.set_edges([arc], label=text(cost), sublabel=f"({text(self.arcs[arc][2])})")
        self.main.set_edges(tight, look="tight")
        if len(self.members[set]) == 1:
            self.main.set_nodes([set], note=f"y = {text(amount)}")
        self.draw_sets(self.folded)
        self.show(self.say("raise", set=self.name(set), amount=amount), set, arcs, ask=ask)

    def on_choose(self, set: int, arc: int, ties: list[int]) -> None:
        self.listed.append(arc)
        self.main.set_edges([arc], look="chosen")
        facts = {"set": self.name(set), "arc": self.drawing.arc(arc), "place": len(self.listed)}
        self.show(self.say("choose" if self.is_contracting else "list", **facts), arcs=[arc])

    def on_merge(self, set: int, parts: list[int], arcs: list[int] | None = None) -> None:
        self.members.append([node for part in parts for node in self.members[part]])
        self.levels.append(1 + max(self.levels[part] for part in parts))
        self.folded += 1
        self.draw_sets(self.folded)
        text = self.say(
            "merge" if arcs is None else "contract",
            set=self.name(set),
            arcs=list(map(self.drawing.arc, arcs or ())),
        )
        self.show(text, set, arcs or ())

    on_contract = on_merge

    def on_expand(self, set: int, arc: int, part: int, dropped: int) -> None:
        facts = {"set": self.name(set), "arc": self.drawing.arc(arc), "part": self.name(part)}
        misses = {
            other: self.say("miss_expand", **facts)
            for other in range(len(self.arcs))
            if other != dropped
        }
        ask = self.stage.ask_edge(self.say("ask_expand", **facts), dropped, misses)
        self.main.set_edges([dropped], look="tight")
        self.folded = set
        self.draw_sets(self.folded)
        text = self.say("expand", dropped=self.drawing.arc(dropped), **facts)
        self.show(text, arcs=[arc, dropped], ask=ask)

    def on_phase_two(self, arcs: list[int]) -> None:
        for place, arc in enumerate(arcs, 1):
            self.main.set_edges([arc], look="other", sublabel=f"#{place}")
        self.main.set_nodes(self.tree, look="chosen")
        self.show(self.say("phase_two", arcs=list(map(self.drawing.arc, arcs))))

    def on_grow(self, arc: int, node: int) -> None:
        def fault(other: int) -> str:
            tail, head, _ = self.arcs[other]
            if other not in self.listed:
                return "miss_unlisted"
            return "miss_late" if tail in self.tree and head not in self.tree else "miss_no_growth"

        misses = {
            other: self.say(fault(other), arc=self.drawing.arc(other))
            for other in range(len(self.arcs))
            if other != arc
        }
        ask = self.stage.ask_edge(self.say("ask_grow"), arc, misses)
        self.tree.add(node)
        self.main.set_edges([arc], look="chosen")
        self.main.set_nodes([node], look="chosen")
        facts = {
            "arc": self.drawing.arc(arc),
            "node": self.drawing.name(node),
            "place": self.listed.index(arc) + 1,
        }
        self.show(self.say("grow", **facts), node, [arc], ask=ask)

    def on_no_tree(self, set: int, nodes: list[int]) -> None:
        stage, name = self.stage, self.name(set)
        self.main.set_nodes(nodes, look="bad")
        self.show(self.say("no_tree", set=name), set)
        stage.check(self.drawing.start not in nodes, "rootless", set=name)
        stage.check(
            not self.entering(set), "unentered", set=name, enters=stage.say(f"enters_{self.way}")
        )
        stage.conclude(None, set=list(map(self.drawing.name, nodes)))

    def on_done(self, entering: list[int], cost: Any, parent: list[int], dual: list[Any]) -> None:
        stage, tree = self.stage, [arc for arc in entering if arc >= 0]
        for arc, (_, _, own) in enumerate(self.arcs):
            is_tight = self.payers[arc] and not self.reduced[arc]
            look = "chosen" if arc in tree else "tight" if is_tight else "faint"
            self.main.set_edges([arc], look=look)
            if self.payers[arc]:
                self.main.set_edges([arc], sublabel=f"({stage.words.text(own)})")
        self.draw_sets(len(self.members))
        costs = " + ".join(stage.words.text(self.arcs[arc][2]) for arc in tree) or "0"
        self.show(self.say("done", cost=cost, costs=costs))
        self.check_tree(tree, cost, dual)
        duals = [
            [list(map(self.drawing.name, nodes)), str(value)]
            for nodes, value in zip(self.members, dual, strict=True)
        ]
        stage.conclude(cost, edges=stage.edge_ends(tree), duals=duals)

    def check_tree(self, tree: list[int], cost: Any, dual: list[Any]) -> None:
        stage, nodes = self.stage, len(self.drawing.nodes)
        left = [Fraction(arc[2]) for arc in self.arcs]
        for number, value in enumerate(dual):
            for arc in self.entering(number):
                left[arc] -= value
        reached = {self.drawing.start}
        for _ in tree:
            reached |= {self.arcs[arc][1] for arc in tree if self.arcs[arc][0] in reached}
        sets = range(nodes, len(dual))
        usable = [
            left[at]
            for at, (tail, head, _) in enumerate(self.arcs)
            if head not in (tail, self.drawing.start)
        ]
        stage.check(len(reached) == nodes == len(tree) + 1, "spans", nodes=nodes, arcs=len(tree))
        stage.check(all(value >= 0 for value in dual[nodes:]), "sets", duals=dual[nodes:])
        stage.check(min(usable, default=0) >= 0, "feasible", least=min(usable, default=0))
        stage.check(not any(left[arc] for arc in tree), "tight")
        stage.check(all(len({*tree} & {*self.entering(number)}) == 1 for number in sets), "once")
        stage.check(sum(dual) == cost, "equal", total=sum(dual), cost=cost)
