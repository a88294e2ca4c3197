// A graph or a map, with its legend, its search, a selected node, and any route or stages.

import { ARROW_PLACE, Painter } from "painter";
import { playRoute } from "route";
import { Shapes, rangesAround } from "shapes";
import {
  Plotly,
  addToLegend,
  amountText,
  byId,
  colourOf,
  draw,
  lookAt,
  offerPlayer,
  offerSearch,
  onZoom,
  plain,
  plot,
  tell,
  viewRanges,
  zoomFlat,
} from "shared";

const WALK_COLOURS = ["#009E73", "#CC79A7"];
const MOST_NAMED_NEIGHBOURS = 40;
const STAGES_PER_SECOND = 1.5;

class Network {
  constructor(scene) {
    const { nodes, edges } = scene;
    Object.assign(this, { scene, nodes, edges, shapes: new Shapes(scene), named: [] });
    const held = scene.focus?.length ? scene.focus : [...nodes.names.keys()];
    this.home = rangesAround([
      ...held.map((node) => this.shapes.point(node)),
      ...(edges.shapes ? edges.tails.flatMap((_, edge) => this.shapes.line(edge)) : []),
    ]);
    // The top node's label has a second line.
    if (scene.stages) this.home[1][1] += 0.06 * (this.home[1][1] - this.home[1][0]);
  }

  nodeText(node) {
    return [this.nodes.names[node], this.nodes.notes[node]].filter(Boolean).join(": ");
  }

  edgeText(edge) {
    const { tails, heads, isArc, names, amounts } = this.edges;
    const way = [tails, heads]
      .map((own) => this.nodes.names[own[edge]])
      .join(isArc[edge] ? " → " : " – ");
    const amount = typeof amounts?.[edge] === "number" ? `: ${amountText(amounts[edge])}` : "";
    return (names?.[edge] ? `${names[edge]} (${way})` : way) + amount;
  }

  /** Unseen points to hover over: one on each edge, by its group, and last the nodes. */
  hoverTraces() {
    const trace = (points, texts, more) => ({
      ...{ type: "scatter", mode: "none", hoveron: "points", hoverinfo: "text", ...more },
      ...{ x: points.map(([x]) => x), y: points.map(([, y]) => y) },
      hovertext: texts.map((lines) => lines.filter(Boolean).map(plain).join("<br>")),
    });
    const edges = this.edges.groups.map(({ members, name, shown }) =>
      trace(
        members.map((edge) => this.shapes.along(edge, ARROW_PLACE).point),
        members.map((edge) => [this.edgeText(edge), name]),
        { visible: shown },
      ),
    );
    const nodes = [...this.nodes.names.keys()];
    const groupOf = new Map(
      this.nodes.groups.flatMap(({ members, name }) => members.map((node) => [node, name])),
    );
    const texts = nodes.map((node) => [this.nodeText(node), groupOf.get(node)]);
    const more = { customdata: nodes, marker: { size: 14 } };
    return [
      ...edges,
      trace(
        nodes.map((node) => this.shapes.point(node)),
        texts,
        more,
      ),
    ];
  }

  showLegend() {
    const listed = [...this.edges.groups.entries()].sort(([, a], [, b]) => a.place - b.place);
    for (const [at, group] of listed) {
      const { name, members, colour, width, dashes, shown } = group;
      const style = { "-": "solid", ":": "dotted" }[dashes] ?? "dashed";
      const toggle = (visible) => {
        group.shown = visible;
        Plotly.restyle(plot, { visible }, at).then(() => this.refresh());
      };
      const key = { borderTop: `${Math.max(2, 1.4 * width)}px ${style} ${colourOf(colour)}` };
      addToLegend(`${name} (${amountText(members.length)})`, key, { shown, toggle });
    }
    for (const { name, fill, square } of this.nodes.groups) {
      const key = { background: colourOf(fill), borderRadius: square ? "0" : "50%" };
      addToLegend(name, key, { isNode: true });
    }
  }

  async draw() {
    const axis = (range) => ({ visible: false, range: [...range] });
    await draw(this.hoverTraces(), {
      ...{ dragmode: "pan", hovermode: "closest", hoverdistance: 12 },
      ...{ paper_bgcolor: "#0000", plot_bgcolor: "#0000" },
      xaxis: axis(this.home[0]),
      yaxis: { ...axis(this.home[1]), scaleanchor: "x" },
    });
    this.painter = new Painter(this.scene, this.shapes);
    let request;
    plot.on("plotly_relayouting", (moved) => {
      const end = (name, side) => moved[`${name}axis.range[${side}]`];
      const ranges = viewRanges().map((range, axis) =>
        range.map((own, side) => end("xy"[axis], side) ?? own),
      );
      cancelAnimationFrame(request);
      request = requestAnimationFrame(() => this.painter.paint(ranges));
    });
    plot.on("plotly_relayout", (changes) => {
      if ("annotations" in changes) return;
      cancelAnimationFrame(request);
      this.refresh();
    });
    plot.on("plotly_click", ({ points: [{ customdata: node }] }) => {
      if (node !== undefined) this.select(node === this.named[0] ? null : node);
    });
    await this.refresh();
  }

  refresh() {
    this.painter.paint(viewRanges());
    return this.label();
  }

  label() {
    return Plotly.relayout(plot, { annotations: this.painter.labels(this.named) });
  }

  /** Show a node's paths or loops if it has any, and else its edges. Returns the nodes on them. */
  select(node) {
    const { tails, heads } = this.edges;
    const own = [...tails.keys()].filter((edge) => tails[edge] === node || heads[edge] === node);
    const walks = this.scene.walks?.[node];
    const parts = walks ?? [{ edges: own }];
    const met = new Set(
      parts.flatMap(({ edges }) => edges.flatMap((edge) => [tails[edge], heads[edge]])),
    );
    const isFew = met.size <= MOST_NAMED_NEIGHBOURS;
    this.named = node === null ? [] : [node, ...(isFew ? met : [])];
    this.painter.overlay(
      "selection",
      parts.map(({ edges }, at) => ({
        lines: edges.map((edge) => this.shapes.line(edge)),
        ...{ colour: WALK_COLOURS[at], width: isFew ? 8 - 4 * at : 2, opacity: 0.65 },
      })),
    );
    this.label();
    const listed = (edges) => edges.map((edge) => this.edgeText(edge)).join("; ");
    const told = walks?.map(({ name, edges }) => `${name}: ${listed(edges) || "no edge"}.`);
    const degree = `${amountText(own.length)} ${own.length === 1 ? "edge meets" : "edges meet"} here.`;
    tell(
      (node === null ? this.scene.notes : [`${this.nodeText(node)}.`, ...(told ?? [degree])]).join(
        " ",
      ),
    );
    return [node, ...met];
  }

  /** Nodes by their names, and then streets by theirs. */
  offerSearch() {
    const streets = [...new Set(this.edges.names ?? [])].filter(Boolean);
    if (streets.length) byId("name").placeholder = byId("name").ariaLabel = "Node or street";
    offerSearch([...this.nodes.names, ...streets], (at) => {
      const street = streets[at - this.nodes.names.length];
      if (!street)
        return lookAt(rangesAround(this.select(at).map((node) => this.shapes.point(node))));
      this.select(null);
      const edges = [...this.edges.names.keys()].filter(
        (edge) => this.edges.names[edge] === street,
      );
      const lines = edges.map((edge) => this.shapes.line(edge));
      this.painter.overlay("selection", [
        { lines, colour: WALK_COLOURS[1], width: 9, opacity: 0.65 },
      ]);
      tell(street);
      return lookAt(rangesAround(lines.flat()));
    });
  }

  playStages({ captions }) {
    offerPlayer(captions.length - 1, STAGES_PER_SECOND, (stage) => {
      this.painter.stage = stage;
      this.painter.paint(viewRanges());
      return captions[stage];
    });
  }
}

export async function showNetwork(scene) {
  const network = new Network(scene);
  const hasStages = scene.stages?.captions.length > 1;
  // The plot takes the room that is left, so all else must be in its place first.
  network.offerSearch();
  network.showLegend();
  byId("player").hidden = !scene.route && !hasStages;
  byId("cues").hidden = !scene.route;
  await network.draw();
  onZoom(zoomFlat, () => lookAt(network.home));
  if (scene.route) playRoute(scene.route, network);
  if (hasStages) network.playStages(scene.stages);
}
