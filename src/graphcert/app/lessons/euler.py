"""The lesson on the Euler circuit of a mixed graph."""

from itertools import pairwise
from typing import Any

from graphcert.app.lessons.stage import Panel, Stage, edge_key, node_key
from graphcert.textbook.mixed_euler import mixed_euler

_ROW_HEIGHT = 76


def play(stage: Stage) -> None:
    narrator, drawing = _Narrator(stage), stage.drawing
    start = drawing.start if any(drawing.start in edge[:2] for edge in drawing.edges) else None
    edges = [(edge.source, edge.target, edge.is_one_way) for edge in drawing.edges]
    for step in mixed_euler(len(drawing.nodes), edges, start):
        getattr(narrator, f"on_{step.kind}")(**step.facts)


class _Narrator:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.drawing, self.main = stage, stage.drawing, stage.main
        self.side = Panel(stage.say("panel"), self._about_member, self._about_link, stretches=True)
        self.main.about_node, self.main.about_edge = self._about_corner, self._about_street
        self.circuit: list[int] = []
        self.needs: list[Any] = []
        self.main.set_nodes([self.drawing.start], tag=stage.words("tag.start"))
        for at, edge in enumerate(self.drawing.edges):
            self.main.set_edges([at], arrow=edge.is_one_way)
        stage.show(-1, stage.say("start"))

    def _crossing(self, nodes: list[int]) -> list[int]:
        return [
            at for at, (u, v, *_) in enumerate(self.drawing.edges) if (u in nodes) != (v in nodes)
        ]

    def _about_corner(self, node: int) -> str:
        degree = sum(edge[:2].count(node) for edge in self.drawing.edges)
        facts = {"node": self.drawing.name(node), "degree": degree}
        if self.stage.side is None:
            return self.stage.say("about_degree", **facts)
        return self.stage.say("about_need", half=degree // 2, need=self.needs[node], **facts)

    def _about_street(self, edge: int) -> str:
        if edge in self.circuit:
            arc, place = self.drawing.walk(list(self.oriented[edge])), self.circuit.index(edge) + 1
            return self.stage.say("about_walked", edge=arc, place=place)
        if self.drawing.edges[edge].is_one_way:
            return self.stage.say("about_one_way", edge=self.drawing.arc(edge))
        return self.stage.say("about_two_way", edge=self.drawing.link(edge))

    def _about_member(self, node: int) -> str:
        """The network numbers the corners, the two-way edges, the source and the sink."""
        if (place := node - len(self.drawing.nodes)) < 0:
            return self._about_corner(node)
        if place < len(self.two_way):
            return self.stage.say("about_unit", edge=self.labels[node])
        return self.stage.say("about_source" if place == len(self.two_way) else "about_sink")

    def _about_link(self, at: int) -> str:
        tail, head, room = self.arcs[at]
        ends = {"tail": self.labels[tail], "head": self.labels[head]}
        return self.stage.say("about_flow", flow=self.flows[at], room=room, **ends)

    def on_degrees(self, degrees: list[int], needs: list[Any]) -> None:
        self.degrees, self.needs = degrees, list(needs)
        for node, degree in enumerate(degrees):
            self.main.set_nodes([node], note=self.stage.say("degree", degree=degree))
        self.stage.show(0, self.stage.say("degrees", degrees=degrees))

    def on_odd(self, nodes: list[int]) -> None:
        stage, names = self.stage, self.drawing.names(nodes)
        misses = {
            v: stage.say("miss_even", node=self.drawing.name(v), degree=self.degrees[v])
            for v in self.main.nodes
            if v not in nodes
        }
        self.main.set_nodes(nodes, look="bad")
        stage.show(
            0,
            stage.say("odd", set=names),
            nodes=nodes,
            ask=stage.ask_node(stage.say("ask_odd"), None, misses),
        )
        stage.check(all(len(self._crossing([node])) % 2 for node in nodes), "odd", set=names)
        stage.conclude(None, odd=list(map(self.drawing.name, nodes)))

    def on_apart(self, nodes: list[int]) -> None:
        stage, names = self.stage, self.drawing.names(nodes)
        self.main.outline(nodes, stage.say("apart", set=names))
        stage.show(0, stage.say("apart", set=names))
        stage.check(not self._crossing(nodes), "uncrossed", set=names)
        stage.check(len({edge.source in nodes for edge in self.drawing.edges}) == 2, "both_sides")
        stage.conclude(None, apart=list(map(self.drawing.name, nodes)))

    def on_trapped(self, nodes: list[int], exits: int, entries: int, two_way: int) -> None:
        stage, names, edges = self.stage, self.drawing.names(nodes), self.drawing.edges
        crossing = self._crossing(nodes)
        leaving = [at for at in crossing if edges[at].is_one_way and edges[at].source in nodes]
        text = stage.say("trapped", set=names, exits=exits, entries=entries + two_way)
        self.main.outline(nodes, text)
        self.main.set_edges(leaving, look="bad")
        stage.show(3, text, edges=crossing)
        stage.check(
            2 * len(leaving) > len(crossing),
            "trapped",
            exits=len(leaving),
            entries=entries,
            two_way=two_way,
        )
        stage.conclude(None, trapped=list(map(self.drawing.name, nodes)))

    def on_network(self, edges: list[int], source: int, sink: int, arcs: list[Any]) -> None:
        stage, side, nodes = self.stage, self.side, len(self.drawing.nodes)
        self.two_way, self.arcs, self.flows = edges, arcs, [0] * len(arcs)
        columns = ([source], range(nodes, source), range(nodes), [sink])
        labels = self.labels = [
            *map(self.drawing.name, range(nodes)),
            *map(self.drawing.link, edges),
            stage.words("tag.source"),
            stage.words("tag.sink"),
        ]
        height = _ROW_HEIGHT * max(map(len, columns))
        for x, column in zip((0, 130, 310, 490), columns, strict=True):
            for row, node in enumerate(column):
                side.add_node(
                    node,
                    labels[node],
                    x,
                    height * (row + 0.5) / len(column),
                    look="other" if node >= source else "plain",
                )
        for at, (tail, head, room) in enumerate(arcs):
            side.add_edge(at, tail, head, arrow=True, label=f"0 | {room}" * (head == sink))
        self._draw_needs()
        stage.side = side
        stage.show(1, stage.say("network", count=len(edges)), edges=edges)

    def _draw_needs(self) -> None:
        for node, need in enumerate(self.needs):
            self.main.set_nodes([node], note=self.stage.say("need", need=need))

    def on_augment(self, path: list[int], flows: list[int], value: int) -> None:
        stage, nodes, entered = self.stage, len(self.drawing.nodes), path[-2]
        misses = {
            v: stage.say("miss_full", node=self.drawing.name(v))
            for v, need in enumerate(self.needs)
            if not need
        }
        self.needs[entered] -= 1
        self.flows = flows
        self._draw_needs()
        for at, ((tail, head, room), flow) in enumerate(zip(self.arcs, flows, strict=True)):
            self.side.set_edges(
                [at], look="chosen" if flow else "plain", label=f"{flow} | {room}" * (tail < nodes)
            )
            if flow and head < nodes:
                edge = self.two_way[tail - nodes]
                other = sum(self.drawing.edges[edge][:2]) - head
                self.main.set_edges(
                    [edge], tail=node_key(other), head=node_key(head), arrow=True, look="other"
                )
        steps = {frozenset(pair) for pair in pairwise(path)}
        lit = [edge_key(at) for at, arc in enumerate(self.arcs) if frozenset(arc[:2]) in steps]
        turned = [self.two_way[node - nodes] for node in path[1:-1] if node >= nodes]
        facts = {
            "edge": self.drawing.link(turned[0]),
            "node": self.drawing.name(entered),
            "turned": list(map(self.drawing.link, turned[1:])),
        }
        text = stage.say(
            "augment_long" if turned[1:] else "augment",
            value=value,
            count=len(self.two_way),
            **facts,
        )
        stage.show(
            2,
            text,
            edges=turned,
            nodes=[entered],
            side=lit,
            ask=stage.ask_node(stage.say("ask_need"), entered, misses),
        )

    def on_orient(self, arcs: list[tuple[int, int]]) -> None:
        self.oriented = arcs
        self.main.set_nodes(self.main.nodes, note="")
        self.main.set_edges(self.main.edges, look="plain", arrow=True)
        self.stage.show(4, self.stage.say("orient"))

    def on_cycle(self, start: int, edges: list[int], nodes: list[int], circuit: list[int]) -> None:
        stage, name = self.stage, self.drawing.name(start)
        misses = {
            at: stage.say(
                "miss_used" if at in self.circuit else "miss_elsewhere",
                edge=self.drawing.walk(list(arc)),
                node=name,
            )
            for at, arc in enumerate(self.oriented)
            if at in self.circuit or arc[0] != start
        }
        text = stage.say(
            "splice" if self.circuit else "cycle", node=name, walk=self.drawing.walk(nodes)
        )
        self.circuit = circuit
        for number, edge in enumerate(circuit, 1):
            self.main.set_edges([edge], look="chosen", label=str(number))
        stage.show(
            5,
            text,
            edges=edges,
            nodes=[start],
            ask=stage.ask_edge(stage.say("ask_leave", node=name), edges[0], misses),
        )

    def on_done(self, edges: list[int], nodes: list[int]) -> None:
        stage, own = self.stage, self.drawing.edges
        stage.show(6, stage.say("done", walk=self.drawing.walk(nodes)))
        steps = list(zip(edges, pairwise(nodes), strict=True))
        stage.check(
            nodes[0] == nodes[-1] and all({*own[edge][:2]} == {*pair} for edge, pair in steps),
            "closed",
        )
        stage.check(sorted(edges) == list(range(len(own))), "once", count=len(own))
        stage.check(
            all(own[edge][:2] == pair for edge, pair in steps if own[edge].is_one_way), "forwards"
        )
        stage.conclude(len(edges), nodes=list(map(self.drawing.name, nodes)))
