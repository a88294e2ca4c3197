"""The lessons on Chu-Liu/Edmonds and on Frank's method."""

from fractions import Fraction
from typing import Any

from graphcert.app.lessons.stage import Stage
from graphcert.textbook.chu_liu_edmonds import chu_liu_edmonds
from graphcert.textbook.frank import frank

_LINES = {
    "chu-liu-edmonds": {
        "raise": 1,
        "no_tree": 2,
        "choose": 3,
        "contract": 4,
        "expand": 5,
        "done": 6,
    },
    "frank": {
        "merge": 1,
        "no_tree": 2,
        "raise": 3,
        "choose": 4,
        "phase_two": 5,
        "grow": 6,
        "done": 7,
    },
}


def play(stage: Stage) -> None:
    narrator = _Narrator(stage)
    method = frank if stage.lesson == "frank" else chu_liu_edmonds
    for step in method(len(stage.drawing.nodes), narrator.arcs, stage.drawing.start):
        narrator.line = _LINES[stage.lesson].get(step.kind, 0)
        getattr(narrator, f"on_{step.kind}")(**step.facts)


class _Narrator:
    """For a tree into the root the textbook gets the arcs reversed, and the words change."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.drawing, self.main = stage, stage.drawing, stage.main
        self.way = "in" if self.drawing.settings.get("direction") == "in" else "out"
        self.arcs: list[Any] = [
            (*edge[:2][:: -1 if self.way == "in" else 1], edge.weight)
            for edge in self.drawing.edges
        ]
        self.members = [[node] for node in range(len(self.drawing.nodes))]
        self.levels = [0] * len(self.members)
        self.duals: dict[int, Any] = {}
        self.reduced = [arc[2] for arc in self.arcs]
        self.tight: list[int] = []
        self.tree = {self.drawing.start}
        self.line = 0
        self.main.set_nodes([self.drawing.start], tag=stage.words("tag.root"))
        for arc, cost in enumerate(self.reduced):
            self.main.set_edges([arc], arrow=True, label=stage.words.text(cost))
        stage.show(-1, self.say(f"start_{self.way}"), nodes=[self.drawing.start])

    def say(self, key: str, /, **facts: Any) -> str:
        verbs = {verb: self.stage.say(f"{verb}_{self.way}") for verb in ("enters", "enter")}
        return self.stage.say(key, root=self.drawing.name(self.drawing.start), **verbs, **facts)

    def name(self, number: int) -> str:
        members = self.members[number]
        return self.drawing.names(members) if len(members) > 1 else self.drawing.name(members[0])

    def entering(self, number: int) -> list[int]:
        inside = self.members[number]
        return [
            at
            for at, (tail, head, _) in enumerate(self.arcs)
            if head in inside and tail not in inside
        ]

    def draw_sets(self, undone: int = 10**9) -> None:
        self.main.outlines = []
        for number in range(len(self.drawing.nodes), min(len(self.members), undone)):
            label = (
                f"y = {self.stage.words.text(self.duals[number])}" if number in self.duals else ""
            )
            self.main.outline(self.members[number], label, self.levels[number])

    def on_discard(self, arcs: list[int]) -> None:
        if arcs:
            self.main.set_edges(arcs, look="faint")
            self.stage.show(
                0, self.say("discard", arcs=list(map(self.drawing.arc, arcs))), edges=arcs
            )

    def on_raise(self, set: int, amount: Any, arcs: list[int], reduced: list[Any]) -> None:
        self.duals[set], text = amount, self.stage.words.text
        for arc, cost in zip(arcs, reduced, strict=True):
            self.reduced[arc] = cost
            self.main.set_edges([arc], label=text(cost), sublabel=f"({text(self.arcs[arc][2])})")
        if len(self.members[set]) == 1:
            self.main.set_nodes([set], note=f"y = {text(amount)}")
        self.draw_sets()
        self.stage.show(
            self.line,
            self.say("raise", set=self.name(set), amount=amount),
            nodes=self.members[set],
            edges=arcs,
        )

    def on_choose(self, set: int, arc: int, ties: list[int]) -> None:
        entering, name = self.entering(set), self.name(set)
        misses = {
            other: self.say(
                "miss_dear" if other in entering else "miss_elsewhere",
                arc=self.drawing.arc(other),
                set=name,
                cost=self.reduced[other],
            )
            for other in range(len(self.arcs))
            if other not in ties
        }
        ask = self.stage.ask_edge(self.say("ask_choose", set=name), arc, misses)
        self.tight.append(arc)
        self.main.set_edges([arc], look="chosen")
        key = "list" if self.stage.lesson == "frank" else "choose"
        text = self.say(key, set=name, arc=self.drawing.arc(arc), place=len(self.tight))
        self.stage.show(self.line, text, edges=[arc], ask=ask)

    def on_merge(self, set: int, parts: list[int], arcs: list[int] | None = None) -> None:
        self.members.append([node for part in parts for node in self.members[part]])
        self.levels.append(1 + max(self.levels[part] for part in parts))
        self.draw_sets()
        text = self.say(
            "merge" if arcs is None else "contract",
            set=self.name(set),
            arcs=list(map(self.drawing.arc, arcs or ())),
        )
        self.stage.show(self.line, text, nodes=self.members[set], edges=arcs or ())

    on_contract = on_merge

    def on_expand(self, set: int, arc: int, part: int, dropped: int) -> None:
        facts = {"set": self.name(set), "arc": self.drawing.arc(arc), "part": self.name(part)}
        misses = {
            other: self.say("miss_expand", **facts)
            for other in range(len(self.arcs))
            if other != dropped
        }
        ask = self.stage.ask_edge(self.say("ask_expand", **facts), dropped, misses)
        self.main.set_edges([dropped], look="plain")
        self.draw_sets(undone=set)
        text = self.say("expand", dropped=self.drawing.arc(dropped), **facts)
        self.stage.show(self.line, text, edges=[arc, dropped], ask=ask)

    def on_phase_two(self, arcs: list[int]) -> None:
        for place, arc in enumerate(arcs, 1):
            self.main.set_edges([arc], look="other", sublabel=f"#{place}")
        self.main.set_nodes(self.tree, look="chosen")
        self.stage.show(self.line, self.say("phase_two", arcs=list(map(self.drawing.arc, arcs))))

    def on_grow(self, arc: int, node: int) -> None:
        def fault(other: int) -> str:
            tail, head, _ = self.arcs[other]
            if other not in self.tight:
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
            "place": self.tight.index(arc) + 1,
        }
        self.stage.show(self.line, self.say("grow", **facts), edges=[arc], nodes=[node], ask=ask)

    def on_no_tree(self, set: int, nodes: list[int]) -> None:
        stage, name = self.stage, self.name(set)
        self.main.set_nodes(nodes, look="bad")
        stage.show(self.line, self.say("no_tree", set=name), nodes=nodes)
        stage.check(self.drawing.start not in nodes, "rootless", set=name)
        stage.check(
            not self.entering(set), "unentered", set=name, enters=stage.say(f"enters_{self.way}")
        )
        stage.conclude(None, set=list(map(self.drawing.name, nodes)))

    def on_done(self, entering: list[int], cost: Any, parent: list[int], dual: list[Any]) -> None:
        stage, tree = self.stage, [arc for arc in entering if arc >= 0]
        self.main.set_edges(range(len(self.arcs)), look="faint")
        for arc in tree:
            self.main.set_edges(
                [arc], look="chosen", sublabel=f"({stage.words.text(self.arcs[arc][2])})"
            )
        self.draw_sets()
        stage.show(
            self.line,
            self.say(
                "done",
                cost=cost,
                costs=" + ".join(stage.words.text(self.arcs[arc][2]) for arc in tree) or "0",
            ),
        )

        left = [Fraction(arc[2]) for arc in self.arcs]
        for number, value in enumerate(dual):
            for arc in self.entering(number):
                left[arc] -= value
        reached = {self.drawing.start}
        for _ in tree:
            reached |= {self.arcs[arc][1] for arc in tree if self.arcs[arc][0] in reached}
        sets = range(len(entering), len(dual))
        usable = [
            left[at]
            for at, (tail, head, _) in enumerate(self.arcs)
            if head not in (tail, self.drawing.start)
        ]
        stage.check(
            len(reached) == len(entering) == len(tree) + 1,
            "spans",
            nodes=len(entering),
            arcs=len(tree),
        )
        stage.check(
            all(dual[number] >= 0 for number in sets),
            "sets",
            duals=[dual[number] for number in sets],
        )
        stage.check(min(usable, default=0) >= 0, "feasible", least=min(usable, default=0))
        stage.check(not any(left[arc] for arc in tree), "tight")
        stage.check(all(len({*tree} & {*self.entering(number)}) == 1 for number in sets), "once")
        stage.check(sum(dual) == cost, "equal", total=sum(dual), cost=cost)
        duals = [
            [list(map(self.drawing.name, nodes)), str(value)]
            for nodes, value in zip(self.members, dual, strict=True)
        ]
        stage.conclude(cost, edges=stage.edge_ends(tree), duals=duals)
