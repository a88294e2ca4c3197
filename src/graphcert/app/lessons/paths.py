"""The lessons on signed Dijkstra, and on the path by matching."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from graphcert.app.lessons.stage import Panel, Stage, edge_key, sign_text
from graphcert.app.lessons.words import marked
from graphcert.textbook.path_by_matching import path_by_matching
from graphcert.textbook.signed_dijkstra import signed_dijkstra


def _rows(stage: Stage) -> list[tuple[int, int, int, Any]]:
    stage.drawing.require_lengths()
    stage.draw_signs(weights=True)
    stage.main.set_nodes([stage.drawing.start], tag=stage.words("tag.start"))
    rows = [(edge.source, edge.target, edge.sign, edge.weight) for edge in stage.drawing.edges]
    stage.main.about_edge = lambda at: stage.words(
        "paths.about_positive" if rows[at][2] > 0 else "paths.about_negative",
        edge=stage.drawing.link(at),
        length=rows[at][3],
    )
    return rows


def play_dijkstra(stage: Stage) -> None:
    drawing, main, rows = stage.drawing, stage.main, _rows(stage)
    labels: dict[tuple[int, int], Any] = {(drawing.start, 1): 0}
    settled: set[tuple[int, int]] = set()
    fooled: set[tuple[int, int]] = set()

    def state_of(node: int, sign: int) -> str:
        states = (("fooled", fooled), ("settled", settled), ("open", labels))
        return next((name for name, own in states if (node, sign) in own), "unreached")

    def draw_labels() -> None:
        for node in main.nodes:
            halves = (
                f"{sign_text(s)}: {stage.words.text(labels.get((node, s)))}"
                + {"settled": "✓", "fooled": "✕"}.get(state_of(node, s), "")
                for s in (1, -1)
            )
            main.set_nodes([node], note=" | ".join(halves))

    main.about_node = lambda node: " ".join(
        stage.say(
            f"about_{state_of(node, sign)}",
            node=drawing.name(node),
            kind=stage.words(f"matching.{kind}"),
            length=labels.get((node, sign)),
        )
        for sign, kind in ((1, "positive"), (-1, "negative"))
    )
    draw_labels()
    stage.show(-1, stage.say("start", start=drawing.name(drawing.start)))
    for step in signed_dijkstra(len(drawing.nodes), rows, drawing.start):
        facts, node, sign = step.facts, step.facts.get("node", 0), step.facts.get("sign", 1)
        told = {"node": drawing.name(node), "sign": sign_text(sign), "length": facts.get("length")}
        if step.kind in ("balanced", "unbalanced"):
            cycle = drawing.walk(facts.get("nodes", []) + facts.get("nodes", [])[:1])
            stage.show(0, stage.say(step.kind, cycle=cycle), edges=facts.get("edges", ()))
        elif step.kind == "settle":
            least = {
                v: min(
                    (n for state, n in labels.items() if state[0] == v and state not in settled),
                    default=None,
                )
                for v in main.nodes
            }
            misses = {
                v: stage.say(
                    "miss_none" if n is None else "miss_long", node=drawing.name(v), length=n
                )
                for v, n in least.items()
                if n != facts["length"]
            }
            settled.add((node, sign))
            main.set_nodes([node], look="chosen")
            draw_labels()
            stage.show(
                1,
                stage.say("settle", **told),
                nodes=[node],
                ask=stage.ask_node(stage.say("ask_settle"), node, misses),
            )
        elif step.kind == "relax":
            labels[node, sign] = facts["length"]
            draw_labels()
            edge = facts["edge"]
            sums = {
                "before": facts["length"] - rows[edge][3],
                "weight": rows[edge][3],
                "former": facts["former"],
            }
            text = stage.say(
                "relax_keep" if rows[edge][2] > 0 else "relax_flip",
                edge=drawing.link(edge),
                **told,
                **sums,
            )
            stage.show(2, text, nodes=[node], edges=[edge])
        elif step.kind == "fooled":
            fooled.add((node, sign))
            main.set_nodes([node], look="bad")
            draw_labels()
            text = stage.say(
                "fooled",
                walk=drawing.walk(facts["nodes"]),
                repeated=drawing.name(facts["repeated"]),
                **told,
            )
            stage.show(3, text, nodes=[facts["repeated"]], edges=facts["edges"])
        else:
            _conclude_walks(stage, rows, labels, facts)


def _conclude_walks(
    stage: Stage, rows: list[Any], labels: dict[Any, Any], facts: dict[str, Any]
) -> None:
    stage.show(4, stage.say("done_fooled" if facts["fooled"] else "done", count=facts["fooled"]))
    walks = {(node, sign): facts["walks"][sign][node] for node, sign in labels}
    offers = [
        ((v, sign * own), labels[u, sign] + weight)
        for a, b, own, weight in rows
        for u, v in ((a, b), (b, a))
        for sign in (1, -1)
        if (u, sign) in labels and v != stage.drawing.start
    ]
    stage.check(
        all(labels.get(state, math.inf) <= offer for state, offer in offers),
        "no_shortcut",
        count=len(offers),
    )
    stage.check(
        all(
            (sum(rows[e][3] for e in walk), math.prod(rows[e][2] for e in walk))
            == (labels[state], state[1])
            for state, walk in walks.items()
        ),
        "walks",
        count=len(walks),
    )
    stage.check(not facts["fooled"], "simple", count=facts["fooled"])
    lengths = {
        kind: {
            node.name: None if n is None else str(n)
            for node, n in zip(stage.drawing.nodes, facts[kind], strict=True)
        }
        for kind in ("positive", "negative")
    }
    stage.answer = {"status": "walks" if facts["fooled"] else "optimal", "value": None, **lengths}


def play_matching(stage: Stage) -> None:
    drawing, rows = stage.drawing, _rows(stage)
    reduction = _Reduction(stage, rows, -1 if drawing.settings.get("sign") == -1 else 1)
    stage.main.set_nodes([drawing.end], tag=stage.words("tag.end"))
    stage.show(-1, stage.say("start", **reduction.told))
    for step in path_by_matching(
        len(drawing.nodes), rows, drawing.start, drawing.end, reduction.sign
    ):
        getattr(reduction, f"on_{step.kind}")(**step.facts)


class _Reduction:
    def __init__(self, stage: Stage, rows: list[Any], sign: int) -> None:
        self.stage, self.drawing, self.rows, self.sign = stage, stage.drawing, rows, sign
        kind = stage.say("positive" if sign > 0 else "negative")
        self.told = {
            "start": self.drawing.name(self.drawing.start),
            "end": self.drawing.name(self.drawing.end),
            "kind": kind,
        }
        self.even = Panel(stage.say("panel_even"), self._about_node, self._about_piece)
        self.doubled = Panel(
            stage.say("panel_doubled"), self._about_twin, self._about_link, stretches=True
        )
        stage.main.about_node = self._about_node

    def _about_node(self, node: int) -> str:
        if node < len(self.drawing.nodes):
            return self.stage.say("about_node", node=self.drawing.name(node))
        return self.stage.say("about_tail" if self.even.nodes[node]["label"] else "about_middle")

    def _about_piece(self, at: int) -> str:
        if (origin := self.origins[at]) is None:
            return self.stage.say("about_tail")
        if self.rows[origin][2] < 0:
            return self.stage.main.about_edge(origin)
        length = self.rows[origin][3]
        return self.stage.say("about_half", edge=self.drawing.link(origin), length=length)

    def _about_twin(self, node: int) -> str:
        return self.stage.say("about_copy", copy=1 + node % 2, about=self._about_node(node // 2))

    def _about_link(self, at: int) -> str:
        if (piece := self.copied[at]) is None:
            return self.stage.say("about_rung")
        copy = 1 + self.links[at][0] % 2
        return self.stage.say("about_copy", copy=copy, about=self._about_piece(piece))

    def on_even_graph(
        self, nodes: int, edges: list[Any], origins: list[int | None], target: int
    ) -> None:
        stage, even, own = self.stage, self.even, self.drawing.nodes
        for at, node in enumerate(own):
            even.add_node(at, node.name, node.x, node.y)
        for at, ((u, v, length), origin) in enumerate(zip(edges, origins, strict=True)):
            if origin is None:
                even.add_node(v, f"{own[u].name}*", own[u].x + 100, own[u].y)
            elif v not in even.nodes:  # The middles of parallel edges stand aside from each other.
                a, b = (own[end] for end in sorted(self.rows[origin][:2]))
                twins = [
                    e for e, row in enumerate(self.rows) if {*row[:2]} == {*self.rows[origin][:2]}
                ]
                aside = (
                    45
                    * (twins.index(origin) + 1)
                    * (len(twins) > 1)
                    / (math.dist(a[1:3], b[1:3]) or 1)
                )
                even.add_node(
                    v,
                    "",
                    (a.x + b.x) / 2 + aside * (a.y - b.y),
                    (a.y + b.y) / 2 + aside * (b.x - a.x),
                    small=True,
                )
            even.add_edge(at, u, v, label=stage.words.text(length))
        misses = {
            at: stage.say("miss_loop" if u == v else "miss_negative", edge=self.drawing.link(at))
            for at, (u, v, sign, _) in enumerate(self.rows)
            if sign < 0 or u == v
        }
        stage.side, self.origins = even, origins
        text = stage.say(
            "even" if self.sign > 0 else "even_tail",
            count=len(self.rows) - len(misses),
            **self.told,
        )
        stage.show(
            0,
            text,
            edges=set(stage.main.edges) - set(misses),
            ask=stage.ask_edge(stage.say("ask_split"), None, misses),
        )
        self.last = marked(even.nodes[target]["label"])

    def on_doubled_graph(
        self, nodes: list[int], edges: list[Any], origins: list[int | None]
    ) -> None:
        """The second copy lies below the first, and aside so that rungs miss most nodes."""
        heights = [node["y"] for node in self.even.nodes.values()]
        drop = max(heights) - min(heights) + 85
        for node in nodes:
            twin, copy = self.even.nodes[node // 2], node % 2
            label = twin["label"] and twin["label"] + "\u2032\u2033"[copy]
            self.doubled.add_node(
                node, label, twin["x"] + 70 * copy, twin["y"] + drop * copy, small=not label
            )
        for at, ((u, v, length), origin) in enumerate(zip(edges, origins, strict=True)):
            style = (
                {"look": "faint"} if origin is None else {"label": self.stage.words.text(length)}
            )
            self.doubled.add_edge(at, u, v, rung=origin is None, **style)
        self.links, self.copied, self.stage.side = edges, origins, self.doubled
        self.stage.show(1, self.stage.say("doubled", last=self.last, count=len(nodes), **self.told))

    def on_matching(self, edges: list[int], length: Any) -> None:
        self.doubled.set_edges(self.doubled.edges, look="faint")
        for edge in edges:
            self.doubled.set_edges(
                [edge], look="other" if self.doubled.edges[edge]["rung"] else "chosen"
            )
        ends = sorted(end for edge in edges for end in self.links[edge][:2])
        self.stage.check(ends == sorted(self.doubled.nodes), "perfect", count=len(ends))
        self.stage.show(2, self.stage.say("matching", count=len(edges), length=length))

    def on_no_path(self) -> None:
        self.stage.show(3, self.stage.say("no_path", **self.told))
        paths = list(self._paths([self.drawing.start], 1, 0))
        self.stage.check(
            all(sign != self.sign for sign, _ in paths), "none", count=len(paths), **self.told
        )
        self.stage.conclude(None)

    def on_done(self, nodes: list[int], edges: list[int], length: Any) -> None:
        stage, rows, walk = self.stage, self.rows, self.drawing.walk(nodes)
        misses = {
            at: stage.say("miss_unmatched", edge=self.drawing.link(at))
            for at in stage.main.edges
            if at not in edges
        }
        stage.main.set_edges(misses, look="faint")
        stage.main.set_edges(edges, look="chosen")
        stage.main.set_nodes(nodes, look="chosen")
        lit = [edge_key(at) for at, edge in self.doubled.edges.items() if edge["look"] == "chosen"]
        stage.show(
            4,
            stage.say("done", path=walk, length=length, **self.told),
            side=lit,
            ask=stage.ask_edge(stage.say("ask_path"), None, misses),
        )
        is_joined = [set(rows[edge][:2]) for edge in edges] == list(map(set, pairwise(nodes)))
        count = sum(rows[edge][2] < 0 for edge in edges)
        rivals = [own for sign, own in self._paths([self.drawing.start], 1, 0) if sign == self.sign]
        stage.check(is_joined and len(set(nodes)) == len(nodes), "simple", path=walk)
        stage.check((-1) ** count == self.sign, "sign", count=count, **self.told)
        stage.check(
            sum(rows[edge][3] for edge in edges) == length == min(rivals),
            "least",
            length=length,
            count=len(rivals),
            **self.told,
        )
        stage.conclude(length, nodes=list(map(self.drawing.name, nodes)))

    def _paths(self, nodes: list[int], sign: int, length: Any) -> Iterator[tuple[int, Any]]:
        """The sign and length of every simple path: at this size, the plainest check."""
        if nodes[-1] == self.drawing.end:
            yield sign, length
            return
        for u, v, own, weight in self.rows:
            if nodes[-1] in (u, v) and u + v - nodes[-1] not in nodes:
                yield from self._paths([*nodes, u + v - nodes[-1]], sign * own, length + weight)
