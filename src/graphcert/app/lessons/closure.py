"""The lesson on Karzanov's iteration, with each of its cuts."""

from functools import partial
from itertools import pairwise
from typing import Any

from graphcert.app.lessons.stage import Panel, Stage, edge_key
from graphcert.app.lessons.words import Refusal
from graphcert.textbook.karzanov import karzanov
from graphcert.textbook.picard import picard

_SPREAD = 1.35


def play(stage: Stage) -> None:
    drawing, main = stage.drawing, stage.main
    costs, incomes = [node.cost for node in drawing.nodes], [node.income for node in drawing.nodes]
    for at, node in enumerate(drawing.nodes):
        if node.income < 0:
            raise Refusal("negative_income", node=node.name)
        main.set_nodes(
            [at], note=stage.words("note.cost_income", cost=node.cost, income=node.income)
        )
    main.set_edges(main.edges, arrow=True)
    main.about_node = partial(_about_job, stage, None)
    main.about_edge = lambda at: stage.say(
        "about_order",
        before=drawing.name(drawing.edges[at].source),
        after=drawing.name(drawing.edges[at].target),
    )
    stage.show(-1, stage.say("start", goal=drawing.goal))
    cuts = 0
    for step in karzanov(costs, incomes, [edge[:2] for edge in drawing.edges], drawing.goal):
        facts = step.facts
        if step.kind == "cut":
            _cut(stage, ("zero", "dear", "tie")[min(cuts, 2)], **facts)
            cuts += 1
        elif step.kind == "bracket":
            main.outlines = []
            main.set_nodes(main.nodes, look="plain")
            sums = {
                f"{end}_income": sum(incomes[v] for v in facts[end]) for end in ("lower", "upper")
            }
            sets = {end: drawing.names(facts[end]) for end in ("lower", "upper")}
            for end, label, level in (("upper", "U", 2), ("lower", "L", 1)):
                about = stage.say(f"about_{end}", goal=drawing.goal, **sets, **sums)
                main.outline(facts[end], about, label, level)
            stage.show(
                3 if cuts == 2 else 6, stage.say("bracket", goal=drawing.goal, **sets, **sums)
            )
        elif step.kind == "done":
            _done(stage, **facts)
        else:
            stage.show(0, stage.say("no_selection", goal=drawing.goal, most=facts["most"]))
            stage.check(
                sum(incomes) < drawing.goal, "too_much", goal=drawing.goal, most=sum(incomes)
            )
            stage.conclude(None)


def _about_job(stage: Stage, price: Any, node: int) -> str:
    own = stage.drawing.nodes[node]
    facts = {"node": stage.drawing.name(node), "cost": own.cost, "income": own.income}
    if price is None:
        return stage.say("about_job", **facts)
    return stage.say("about_gain", price=price, gain=price * own.income - own.cost, **facts)


def _ask_best_gain(
    stage: Stage, price: Any, nodes: list[int], values: list[Any]
) -> dict[str, Any] | None:
    gains = dict(zip(nodes, values, strict=True))
    misses = {
        node: stage.say("miss_gain", about=_about_job(stage, price, node))
        if node in gains
        else stage.say("miss_outside", node=stage.drawing.name(node))
        for node in stage.main.nodes
        if gains.get(node) != max(values, default=0)
    }
    prompt = stage.say("ask_gain", price=price, among=stage.drawing.names(nodes))
    return stage.ask_node(prompt, None, misses)


class _Network:
    """Picard's network for these `nodes` at a price, as the side panel."""

    def __init__(
        self, stage: Stage, price: Any, nodes: list[int], values: list[Any], arcs: list[Any]
    ) -> None:
        self._stage, self._price, self._nodes, self._arcs = stage, price, nodes, arcs
        self._number = {(tail, head): at for at, (tail, head, _) in enumerate(arcs)}
        self._flows = [0] * len(arcs)
        drawing, ends = stage.drawing, [stage.words("tag.source"), stage.words("tag.sink")]
        self.names = [*map(drawing.name, nodes), *ends]
        title = stage.say("network", price=price)
        self.panel = stage.side = Panel(title, self._about_node, self._about_arc)
        for at, (node, value) in enumerate(zip(nodes, values, strict=True)):
            own, note = drawing.nodes[node], "+" * (value > 0) + stage.words.text(value)
            self.panel.add_node(at, own.name, _SPREAD * own.x, own.y, note=note)
        xs, ys = [node.x for node in drawing.nodes], [node.y for node in drawing.nodes]
        middle = _SPREAD * (min(xs) + max(xs)) / 2
        self.panel.add_node(len(nodes), ends[0], middle, max(ys) + 150, look="other")
        self.panel.add_node(len(nodes) + 1, ends[1], middle, min(ys) - 130, look="other")
        for at, (tail, head, room) in enumerate(arcs):
            self.panel.add_edge(at, tail, head, arrow=True, label=_flow_text(stage, 0, room))

    def augment(self, path: list[int], amount: Any) -> list[str]:
        """Returns the keys of the arcs on the path."""
        used = []
        for tail, head in pairwise(path):
            at = self._number.get((tail, head), self._number.get((head, tail), 0))
            self._flows[at] += amount if (tail, head) in self._number else -amount
            label = _flow_text(self._stage, max(self._flows[at], 0), self._arcs[at][2])
            self.panel.set_edges(
                [at], label=label, look="chosen" if self._flows[at] > 0 else "plain"
            )
            used.append(edge_key(at))
        return used

    def _about_node(self, at: int) -> str:
        if at < len(self._nodes):
            return _about_job(self._stage, self._price, self._nodes[at])
        return self._stage.say("about_source" if at == len(self._nodes) else "about_sink")

    def _about_arc(self, at: int) -> str:
        tail, head, room = self._arcs[at]
        key = "feed" if tail == len(self._nodes) else "need" if room is None else "drain"
        ends = {"tail": self.names[tail], "head": self.names[head]}
        return self._stage.say(f"about_{key}", flow=max(self._flows[at], 0), room=room, **ends)


def _cut(
    stage: Stage,
    why: str,
    price: Any,
    nodes: list[int],
    values: list[Any],
    steps: Any,
    chosen: list[int],
) -> None:
    drawing, (first, *augments, last) = stage.drawing, steps
    network = _Network(stage, price, nodes, values, first.facts["arcs"])
    stage.main.set_nodes(stage.main.nodes, look="plain")
    line = {"zero": 1, "dear": 2, "tie": 4}[why]
    totals = {
        name: sum(getattr(drawing.nodes[node], name) for node in nodes)
        for name in ("cost", "income")
    }
    stage.show(
        line,
        stage.say(f"price_{why}", price=price, among=drawing.names(nodes), **totals),
        nodes=nodes,
        ask=None if why == "dear" else _ask_best_gain(stage, price, nodes, values),
    )
    stage.main.about_node = partial(_about_job, stage, price)
    line += why == "tie"
    for augment in augments:
        used = network.augment(**augment.facts)
        walk = " → ".join(network.names[node] for node in augment.facts["path"])
        stage.show(line, stage.say("augment", amount=augment.facts["amount"], path=walk), side=used)
    misses = {
        node: stage.say(
            "miss_unreached" if node in nodes else "miss_outside", node=drawing.name(node)
        )
        for node in stage.main.nodes
        if node not in chosen
    }
    network.panel.outline([*last.facts["nodes"], len(nodes)], stage.say("about_cut"))
    stage.main.set_nodes(chosen, look="chosen")
    told = stage.say(
        "cut" if chosen else "cut_empty", set=drawing.names(chosen), value=last.facts["value"]
    )
    ask = None if len(chosen) == len(nodes) else stage.ask_node(stage.say("ask_cut"), None, misses)
    stage.show(line, told, nodes=chosen, ask=ask)


def _flow_text(stage: Stage, flow: Any, room: Any) -> str:
    text = stage.words.text
    return f"{text(flow)} | {text(room)}" if room is not None else text(flow) * bool(flow)


def _done(stage: Stage, shares: list[Any], cost: Any, price: Any) -> None:
    drawing = stage.drawing
    for node, share in enumerate(shares):
        look = "chosen" if share == 1 else "other" if share else "faint"
        stage.main.set_nodes([node], look=look, tag=f"x = {stage.words.text(share)}")
    stage.main.outlines = []
    stage.main.about_node = lambda node: stage.say(
        "about_share", about=_about_job(stage, price, node), share=shares[node]
    )
    whole, part = (
        [node for node, share in enumerate(shares) if share and (share == 1) == is_whole]
        for is_whole in (True, False)
    )
    facts = {
        "whole": drawing.names(whole),
        "part": drawing.names(part),
        "share": shares[part[0]] if part else 0,
    }
    # The certificate is a flow among all jobs, where the last cut had only some.
    nets = [price * node.income - node.cost for node in drawing.nodes]
    first, *augments, last = picard(nets, [edge[:2] for edge in drawing.edges])
    network = _Network(stage, price, list(stage.main.nodes), nets, first.facts["arcs"])
    for augment in augments:
        network.augment(**augment.facts)
    stage.show(
        7,
        stage.say(
            ("done_mixed" if whole else "done_part") if part else "done_whole", cost=cost, **facts
        ),
    )

    for sender, receiver, amount in last.facts["flows"]:
        nets[sender], nets[receiver] = nets[sender] - amount, nets[receiver] + amount
    most = sum(net for net in nets if net > 0)
    earned = sum(share * node.income for share, node in zip(shares, drawing.nodes, strict=True))
    needs = {(edge.target, edge.source) for edge in drawing.edges}
    stage.check(all(shares[edge.source] >= shares[edge.target] for edge in drawing.edges), "order")
    stage.check(earned >= drawing.goal, "income", earned=earned, goal=drawing.goal)
    stage.check(
        all((u, v) in needs for u, v, _ in last.facts["flows"]), "flow", price=price, most=most
    )
    bound = price * drawing.goal - most
    stage.check(bound == cost, "equal", price=price, goal=drawing.goal, most=most, bound=bound)
    stage.conclude(
        cost,
        shares={node.name: str(share) for node, share in zip(drawing.nodes, shares, strict=True)},
        price=str(price),
    )
