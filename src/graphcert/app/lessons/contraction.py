"""The contracted graph, as Chu-Liu/Edmonds sees it."""

from statistics import fmean
from typing import Any

from graphcert.app.lessons.stage import Explainer, Panel, Stage


def contracted_panel(
    stage: Stage, sets: list[list[int]], reduced: list[Any], about_set: Explainer
) -> Panel:
    """Each outermost set is one node, which lists its `members` so that the page can fold them.

    Of parallel arcs, the chosen and the cheapest are left.
    """
    drawing, main = stage.drawing, stage.main
    panel = Panel(stage.say("panel"), about_set, main.about_edge)
    outermost = {node: number for number, members in enumerate(sets) for node in members}
    for number in sorted(set(outermost.values())):
        own = [drawing.nodes[node] for node in sorted(sets[number])]
        panel.add_node(
            number,
            ",".join(node.name for node in own),
            fmean(node.x for node in own),
            fmean(node.y for node in own),
            members=sets[number],
            look="other" if len(own) > 1 else "plain",
            tag=stage.words("tag.root") * (number == drawing.start),
        )
    joined = set()
    for arc in sorted(main.edges, key=lambda at: (reduced[at], _look(main, at) != "chosen")):
        tail, head = (outermost[end] for end in drawing.edges[arc][:2])
        if tail != head and ((tail, head) not in joined or _look(main, arc) == "chosen"):
            joined.add((tail, head))
            label = stage.words.text(reduced[arc])
            panel.add_edge(arc, tail, head, arrow=True, label=label, look=_look(main, arc))
    panel.edges = dict(sorted(panel.edges.items()))
    return panel


def _look(panel: Panel, edge: int) -> str:
    return str(panel.edges[edge].get("look", "plain"))
