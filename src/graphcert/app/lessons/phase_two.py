"""The lesson on Frank's second phase, by scanning the list and with a heap."""

from typing import Any, Literal

from graphcert.app.lessons.arborescence import TreeNarrator
from graphcert.app.lessons.stage import Stage
from graphcert.textbook.frank import frank

_LINES = {"no_tree": -1, "phase_two": 0, "grow": 1, "done": 3}


def play(stage: Stage) -> None:
    way: Literal["scan", "heap"] = "scan" if stage.lesson == "frank-scan" else "heap"
    narrator = _Narrator(stage, way)
    for step in frank(len(stage.drawing.nodes), narrator.arcs, stage.drawing.start, way):
        if step.kind in ("phase_two", "no_tree"):
            stage.frames.clear()  # The first phase is Frank's own lesson.
        narrator.tell(step.kind, step.facts, _LINES)


class _Narrator(TreeNarrator):
    """`waiting` holds the arcs that the next step may look at, in the order of the list."""

    def __init__(self, stage: Stage, way: str) -> None:
        self.search, self.looks = way, 0
        self.waiting: list[int] = []
        self.seen: list[int] = []
        super().__init__(stage, is_contracting=False)

    def show(self, text: str, set: int | None = None, arcs: Any = (), **more: Any) -> None:
        def item(arc: int) -> dict[str, str]:
            look = "chosen" if arc in arcs else "passed" if arc in self.seen else "plain"
            return {"text": f"#{self.listed.index(arc) + 1} {self.drawing.arc(arc)}", "look": look}

        shown = [arc for arc in self.listed if arc in self.waiting or arc in self.seen]
        title = self.say(f"strip_{self.search}", count=self.looks)
        super().show(text, set, arcs, strip={"title": title, "items": list(map(item, shown))})

    def leaving(self, node: int) -> list[int]:
        return [arc for arc in self.listed if self.arcs[arc][0] == node]

    def on_phase_two(self, arcs: list[int]) -> None:
        self.waiting = arcs if self.search == "scan" else self.leaving(self.drawing.start)
        super().on_phase_two(arcs)

    def on_grow(self, arc: int, node: int) -> None:
        self.seen = self.waiting[: self.waiting.index(arc) + 1]
        self.looks += len(self.seen)
        if self.search == "heap":
            held = self.waiting[len(self.seen) :] + self.leaving(node)
            self.waiting = sorted(held, key=self.listed.index)
        self.main.set_edges([arc], look="chosen")
        self.main.set_nodes([node], look="chosen")
        facts = {"arc": self.drawing.arc(arc), "node": self.drawing.name(node)}
        self.show(self.say(f"grow_{self.search}", count=len(self.seen), **facts), node, [arc])
        self.seen = []
