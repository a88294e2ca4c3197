"""What a lesson draws on, and the frames that it leaves. `static/js/picture.js` renders them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from graphcert.app.lessons.drawing import Drawing
from graphcert.app.lessons.outlines import outline_shape
from graphcert.app.lessons.words import Words, unmarked

Explainer = Callable[[int], str]


def node_key(node: int) -> str:
    return f"n{node}"


def edge_key(edge: int) -> str:
    return f"e{edge}"


def sign_text(sign: int) -> str:
    return "+" if sign > 0 else "\u2212"


class Panel:
    """Nodes and edges by number. A `look` is plain, faint, tight, chosen, other or bad.

    `about_node` and `about_edge` explain an item's numbers, as they stand when a frame is added.
    A panel that `stretches` has no shape of its own to keep, and fills all its room.
    """

    def __init__(
        self,
        title: str,
        about_node: Explainer = lambda _: "",
        about_edge: Explainer = lambda _: "",
        *,
        stretches: bool = False,
    ) -> None:
        self.title, self.stretches = title, stretches
        self.about_node, self.about_edge = about_node, about_edge
        self.nodes: dict[int, dict[str, Any]] = {}
        self.edges: dict[int, dict[str, Any]] = {}
        self.outlines: list[dict[str, Any]] = []

    def add_node(self, node: int, label: str, x: float, y: float, **more: Any) -> None:
        self.nodes[node] = {"key": node_key(node), "label": unmarked(label), "x": x, "y": y, **more}

    def add_edge(self, edge: int, tail: int, head: int, **more: Any) -> None:
        self.edges[edge] = {
            "key": edge_key(edge),
            "tail": node_key(tail),
            "head": node_key(head),
            **more,
        }

    def set_nodes(self, nodes: Iterable[int], **changes: Any) -> None:
        for node in nodes:
            self.nodes[node].update(changes)

    def set_edges(self, edges: Iterable[int], **changes: Any) -> None:
        for edge in edges:
            self.edges[edge].update(changes)

    def outline(self, nodes: Iterable[int], about: str, label: str = "", level: int = 1) -> None:
        """Smaller sets must be outlined first."""
        places = {node: (own["x"], own["y"]) for node, own in self.nodes.items()}
        if members := [places.pop(node) for node in nodes]:
            shape = outline_shape(members, list(places.values()), self.outlines)
            told = {"key": f"s{len(self.outlines)}", "label": label, "about": about}
            self.outlines.append({**shape, **told, "points": members, "level": level})

    def frozen(self, lit: Iterable[str]) -> dict[str, Any]:
        lit = set(lit)
        nodes, edges = (
            [
                {**item, "about": about(number)} | ({"lit": True} if item["key"] in lit else {})
                for number, item in items.items()
            ]
            for items, about in ((self.nodes, self.about_node), (self.edges, self.about_edge))
        )
        return {
            "title": self.title,
            "stretches": self.stretches,
            "nodes": nodes,
            "edges": edges,
            "outlines": list(self.outlines),
        }


class Stage:
    """`main` shows the drawing, `side` an auxiliary graph. Message keys start with the topic.

    `panels` is how many of the two the reader has room for.
    """

    def __init__(
        self, drawing: Drawing, words: Words, lesson: str, topic: str, panels: int
    ) -> None:
        self.drawing, self.words, self.lesson, self._topic = drawing, words, lesson, topic
        self._panels = panels
        self.main = Panel(words("panel.graph"))
        self.side: Panel | None = None
        self.frames: list[dict[str, Any]] = []
        self.conditions: list[dict[str, Any]] = []
        self.answer: dict[str, Any] = {}
        for at, node in enumerate(drawing.nodes):
            self.main.add_node(at, node.name, node.x, node.y)
        for at, edge in enumerate(drawing.edges):
            self.main.add_edge(at, edge.source, edge.target)

    def say(self, key: str, /, **facts: Any) -> str:
        return self.words(f"{self._topic}.{key}", **facts)

    def draw_signs(self, *, weights: bool) -> None:
        """A sign stands after a weight, in brackets, where it cannot be read as the weight's."""
        for at, edge in enumerate(self.drawing.edges):
            sign, weight = sign_text(edge.sign), self.words.text(edge.weight)
            labels = {"label": weight, "sublabel": f"({sign})"} if weights else {"label": sign}
            self.main.set_edges([at], dashed=edge.sign < 0, **labels)

    def show(
        self,
        line: int,
        text: str,
        *,
        nodes: Iterable[int] = (),
        edges: Iterable[int] = (),
        side: Iterable[str] = (),
        ask: dict[str, Any] | None = None,
        strip: dict[str, Any] | None = None,
    ) -> None:
        """Add a frame, with some items lit. In practice mode, `ask` is put before it is shown.

        A `strip` is a titled row of items under the picture, such as a list or a heap.
        """
        lit = ([*map(node_key, nodes), *map(edge_key, edges)], side)
        shown = list(zip((self.main, self.side), lit, strict=True))[: self._panels]
        panels = [panel.frozen(keys) for panel, keys in shown if panel is not None]
        self.frames.append(
            {"line": line, "text": text, "panels": panels, "ask": ask, "strip": strip}
        )

    def ask_node(
        self, prompt: str, taken: int | None, misses: Mapping[int, str]
    ) -> dict[str, Any] | None:
        """Every node without an explanation among the `misses` is a right answer."""
        return _question(prompt, "node", list(self.main.nodes), taken, misses)

    def ask_edge(
        self, prompt: str, taken: int | None, misses: Mapping[int, str]
    ) -> dict[str, Any] | None:
        return _question(prompt, "edge", list(self.main.edges), taken, misses)

    def check(self, holds: object, key: str, /, **facts: Any) -> None:
        """One condition of the certificate, as evaluated on the answer."""
        self.conditions.append({"text": self.say(f"check.{key}", **facts), "holds": bool(holds)})

    def conclude(self, value: Any, **solution: Any) -> None:
        status = "infeasible" if value is None else "optimal"
        self.answer = {"status": status, "value": None if value is None else str(value), **solution}

    def edge_ends(self, edges: Iterable[int]) -> list[list[str]]:
        return [list(map(self.drawing.name, self.drawing.edges[edge][:2])) for edge in edges]


def _question(
    prompt: str, kind: str, items: list[int], taken: int | None, misses: Mapping[int, str]
) -> dict[str, Any] | None:
    """None where no answer is right, or none is wrong: neither would teach anything."""
    key = node_key if kind == "node" else edge_key
    right = [key(item) for item in items if item not in misses]
    if not right or not misses:
        return None
    explained = {key(item): why for item, why in misses.items()}
    return {
        "prompt": prompt,
        "kind": kind,
        "right": right,
        "taken": None if taken is None else key(taken),
        "misses": explained,
    }
