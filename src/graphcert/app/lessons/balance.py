"""The lessons on Harary and Kabell's marking, and on the outerplanar line index."""

import math
from itertools import pairwise
from typing import Any

from graphcert.app.lessons.stage import Panel, Stage, edge_key, node_key, sign_text
from graphcert.textbook.farley_proskurowski import farley_proskurowski
from graphcert.textbook.harary_kabell import harary_kabell


def _mark(stage: Stage, node: int, mark: int) -> None:
    stage.main.set_nodes([node], look="chosen" if mark > 0 else "other", note=sign_text(mark))


def _camps(stage: Stage, marks: list[int]) -> tuple[dict[str, str], list[list[str]]]:
    plus, minus = ([node for node, own in enumerate(marks) if own == mark] for mark in (1, -1))
    named = {"plus": stage.drawing.names(plus), "minus": stage.drawing.names(minus)}
    return named, [list(map(stage.drawing.name, camp)) for camp in (plus, minus)]


def _explain_marks(stage: Stage, marks: dict[int, int]) -> None:
    """The explanations follow `marks` as it fills."""

    def about_node(node: int) -> str:
        key = "about_marked" if node in marks else "about_unmarked"
        mark = sign_text(marks.get(node, 1))
        return stage.words(f"camps.{key}", node=stage.drawing.name(node), mark=mark)

    def about_edge(at: int) -> str:
        u, v, weight, sign, _ = stage.drawing.edges[at]
        key = "about_friends" if sign > 0 else "about_enemies"
        told = [stage.words(f"camps.{key}", edge=stage.drawing.link(at))]
        if stage.lesson == "outerplanar":
            told.append(stage.words("camps.about_weight", weight=weight))
        if u in marks and v in marks:
            told.append(stage.words("camps.about_product", product=sign_text(marks[u] * marks[v])))
        return " ".join(told)

    stage.main.about_node, stage.main.about_edge = about_node, about_edge


def play_marking(stage: Stage) -> None:
    drawing, main, edges = stage.drawing, stage.main, stage.drawing.edges
    marks: dict[int, int] = {}
    stage.draw_signs(weights=False)
    _explain_marks(stage, marks)
    stage.show(-1, stage.say("start"))
    tree: set[int] = set()
    for step in harary_kabell(len(drawing.nodes), [(*edge[:2], edge.sign) for edge in edges]):
        facts, node, edge = step.facts, step.facts.get("node", 0), step.facts.get("edge", 0)
        if step.kind == "root":
            marks[node] = 1
            _mark(stage, node, 1)
            stage.show(0, stage.say("root", node=drawing.name(node)), nodes=[node])
        elif step.kind == "mark":
            beside = {end for each in edges if marks.keys() & each[:2] for end in each[:2]}
            misses = {
                v: stage.say("miss_marked" if v in marks else "miss_far", node=drawing.name(v))
                for v in main.nodes
                if v in marks or v not in beside
            }
            marks[node] = facts["mark"]
            tree.add(edge)
            _mark(stage, node, facts["mark"])
            main.set_edges([edge], look="chosen")
            names = {
                "node": drawing.name(node),
                "parent": drawing.name(facts["parent"]),
                "mark": sign_text(facts["mark"]),
            }
            text = stage.say("mark_same" if edges[edge].sign > 0 else "mark_opposite", **names)
            stage.show(
                1,
                text,
                nodes=[node],
                edges=[edge],
                ask=stage.ask_node(stage.say("ask_mark"), node, misses),
            )
        elif step.kind == "chord":
            agreeing = [
                at for at, (u, v, _, sign, _) in enumerate(edges) if marks[u] * marks[v] == sign
            ]
            misses = {
                at: stage.say("miss_tree" if at in tree else "miss_agrees", edge=drawing.link(at))
                for at in agreeing
            }
            ask = (
                None
                if facts["compatible"]
                else stage.ask_edge(stage.say("ask_chord"), edge, misses)
            )
            main.set_edges([edge], look="plain" if facts["compatible"] else "bad")
            signs = {"sign": sign_text(edges[edge].sign), "product": sign_text(facts["product"])}
            text = stage.say(
                "agrees" if facts["compatible"] else "disagrees", edge=drawing.link(edge), **signs
            )
            stage.show(2, text, edges=[edge], ask=ask)
        elif step.kind == "negative_cycle":
            cycle, nodes = facts["edges"], facts["nodes"] + facts["nodes"][:1]
            count = sum(edges[at].sign < 0 for at in cycle)
            main.set_edges(set(main.edges) - set(cycle), look="faint")
            stage.show(3, stage.say("cycle", cycle=drawing.walk(nodes), count=count), edges=cycle)
            stage.check(
                [set(edges[at][:2]) for at in cycle] == list(map(set, pairwise(nodes))),
                "closed",
                cycle=drawing.walk(nodes),
            )
            stage.check(count % 2, "odd", count=count)
            stage.conclude(None, cycle=stage.edge_ends(cycle))
        else:
            named, camps = _camps(stage, facts["marks"])
            stage.show(4, stage.say("done", **named))
            for sign, key in ((1, "inside"), (-1, "between")):
                own = [each for each in edges if each.sign == sign]
                stage.check(
                    all(marks[u] * marks[v] == sign for u, v, *_ in own), key, count=len(own)
                )
            stage.conclude(0, camps=camps)


def play_pruning(stage: Stage) -> None:
    drawing = stage.drawing
    drawing.require_lengths()
    stage.draw_signs(weights=any(edge.weight != 1 for edge in drawing.edges))
    pruner, signed = _Pruner(stage), [(*edge[:2], edge.sign) for edge in drawing.edges]
    stage.show(-1, stage.say("start"))
    for step in farley_proskurowski(
        len(drawing.nodes), signed, [edge.weight for edge in drawing.edges]
    ):
        getattr(pruner, f"on_{step.kind}")(**step.facts)


class _Pruner:
    """In the side panel a triangle has its own number, and the leaf beyond edge e has 1000 + e."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.drawing, self.main = stage, stage.drawing, stage.main
        self.marks: dict[int, int] = {}
        _explain_marks(stage, self.marks)
        self.side = Panel(
            stage.say("panel"), self._about_member, lambda at: self.main.about_edge(at % 1000)
        )
        self.gone: set[int] = set()
        self.values: dict[int, tuple[Any, Any]] = {}

    def _about_member(self, number: int) -> str:
        if number >= 2000:
            return self.main.about_node(number - 2000)
        if number >= 1000:
            return self.stage.say("about_leaf", edge=self.drawing.link(number - 1000))
        base = self.sides[number][2]
        facts = {"triangle": f"T{number + 1}", "nodes": self.drawing.names(self.triangles[number])}
        if number == len(self.sides) - 1 or base not in self.values:
            return self.stage.say("about_triangle", **facts)
        p, m = self.values[base]
        return self.stage.say("about_pruned", base=self.drawing.link(base), p=p, m=m, **facts)

    def on_not_outerplanar(self) -> None:
        stage, nodes, edges = self.stage, len(self.drawing.nodes), len(self.drawing.edges)
        stage.show(0, stage.say("not_outerplanar"))
        stage.check(edges == 2 * nodes - 3, "count", nodes=nodes, needed=2 * nodes - 3, edges=edges)
        stage.check(False, "ears")
        stage.answer = {"status": "not applicable", "value": None}

    def on_tree(self, triangles: list[list[int]], sides: list[list[int]], rim: list[int]) -> None:
        self.triangles, self.sides, side = triangles, sides, self.side
        # The tree gets a polygon of its own, as the student's may be drawn with crossings.
        points = {node: (self.drawing.nodes[node].x, self.drawing.nodes[node].y) for node in rim}
        middle = _centre(points, rim)
        angles = [
            math.atan2(points[node][1] - middle[1], points[node][0] - middle[0]) for node in rim
        ]
        turn = math.copysign(2 * math.pi / len(rim), math.sin(angles[1] - angles[0]))
        radius = 60 + 22 * len(rim)
        points = {
            node: (
                radius * math.cos(angles[0] + at * turn),
                radius * math.sin(angles[0] + at * turn),
            )
            for at, node in enumerate(rim)
        }
        for node in rim:
            side.add_node(2000 + node, self.drawing.name(node), *points[node], look="faint")
        for number, corners in enumerate(triangles):
            side.add_node(number, f"T{number + 1}", *_centre(points, corners))
        for at, edge in enumerate(self.drawing.edges):
            side.add_edge(1000 + at, 2000 + edge.source, 2000 + edge.target, look="faint")
            owners = [number for number, own in enumerate(sides) if at in own]
            if len(owners) == 1:
                x, y = _centre(points, edge[:2])
                stretch = (radius + 55) / math.hypot(x, y)
                side.add_node(1000 + at, "", x * stretch, y * stretch, small=True)
            side.add_edge(
                at, *[*owners, 1000 + at][:2], dashed=edge.sign < 0, label=sign_text(edge.sign)
            )
        self.stage.side = side
        self.stage.show(0, self.stage.say("tree", count=len(triangles)))

    def on_leaves(self, edges: list[int]) -> None:
        self.values = dict.fromkeys(edges, (0, 0))
        self.side.set_nodes([1000 + edge for edge in edges], note="(0, 0)", look="chosen")
        self.stage.show(
            1, self.stage.say("leaves", count=len(edges)), edges=edges, side=map(edge_key, edges)
        )

    def on_prune(
        self, triangle: int, apex: int, sides: list[int], base: int, p: Any, m: Any, options: Any
    ) -> None:
        stage, drawing = self.stage, self.drawing
        left = [edge[:2] for edge in drawing.edges if not self.gone & set(edge[:2])]
        degree = {node: sum(node in ends for ends in left) for node in self.main.nodes}
        misses = {
            v: stage.say(
                "miss_gone" if v in self.gone else "miss_degree",
                node=drawing.name(v),
                count=degree[v],
            )
            for v in degree
            if degree[v] != 2
        }
        self.gone.add(apex)
        self.values[base] = p, m
        self.main.set_nodes([apex], look="faint")
        self.main.set_edges(sides, look="faint")
        self.side.set_nodes([triangle], look="chosen", note=f"({stage.words.text([p, m])})")
        facts = {
            "triangle": f"T{triangle + 1}",
            "apex": drawing.name(apex),
            "base": drawing.link(base),
            "same": options[0],
            "apart": options[1],
        }
        ask = stage.ask_node(stage.say("ask_prune"), apex, misses)
        stage.show(
            2,
            stage.say("prune", p=p, m=m, **facts),
            nodes=[apex],
            edges=[base],
            side=[node_key(triangle)],
            ask=ask,
        )

    def on_root(self, triangle: int, options: list[Any], value: Any) -> None:
        self.options, corners = options, self.triangles[triangle]
        self.side.set_nodes([triangle], look="other", note=self.stage.words.text(value))
        text = self.stage.say(
            "root",
            triangle=f"T{triangle + 1}",
            nodes=self.drawing.names(corners),
            options=options,
            value=value,
        )
        self.stage.show(3, text, nodes=corners, side=[node_key(triangle)])

    def on_unfold(self, triangle: int, apex: int, mark: int, marks: dict[int, int]) -> None:
        self.marks.update(marks)
        for node, own in marks.items():
            _mark(self.stage, node, own)
        self.main.set_edges(self.sides[triangle], look="plain")
        text = self.stage.say(
            "unfold",
            triangle=f"T{triangle + 1}",
            apex=self.drawing.name(apex),
            mark=sign_text(mark),
        )
        self.stage.show(4, text, nodes=[apex], side=[node_key(triangle)])

    def on_done(self, value: Any, marks: list[int], frustrated: list[int]) -> None:
        stage, edges = self.stage, self.drawing.edges
        self.marks.update(enumerate(marks))
        for node, mark in enumerate(marks):
            _mark(stage, node, mark)
        self.main.set_edges(frustrated, look="bad")
        named, camps = _camps(stage, marks)
        stage.show(
            5,
            stage.say("done", value=value, edges=list(map(self.drawing.link, frustrated)), **named),
        )

        def cost(edge: int, is_apart: bool) -> Any:
            return self.values[edge][is_apart] + edges[edge].weight * (
                (edges[edge].sign < 0) != is_apart
            )

        def least(sides: list[int], is_apart: bool) -> Any:
            return min(
                cost(sides[0], way) + cost(sides[1], way != is_apart) for way in (False, True)
            )

        *ears, root = self.sides
        paid = sum(
            edge.weight for edge in edges if marks[edge.source] * marks[edge.target] != edge.sign
        )
        bound = min(least(root, way) + cost(root[2], way) for way in (False, True))
        stage.check(paid == value, "paid", paid=paid)
        stage.check(
            all(self.values[own[2]] == (least(own, False), least(own, True)) for own in ears),
            "table",
            count=len(ears),
        )
        stage.check(bound == value, "equal", bound=bound)
        stage.conclude(value, camps=camps, frustrated=stage.edge_ends(frustrated))


def _centre(points: dict[int, tuple[float, float]], nodes: Any) -> tuple[float, float]:
    x, y = (sum(points[node][axis] for node in nodes) / len(nodes) for axis in (0, 1))
    return x, y
