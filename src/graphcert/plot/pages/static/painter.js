// Paints a network's groups. The fewer items are in view, the more each is given: weight,
// arrowheads, and at last a label.

import { Ink } from "ink";
import { amountText, plain, themed } from "shared";

const [MOST_ARROWS, MOST_LARGE_NODES, MOST_SMALL_NODES] = [300, 150, 1500];
const [MOST_LABELS, MOST_AMOUNTS, LONGEST_LABEL] = [70, 45, 18];
const [LETTER_PIXELS, NAME_OFFSET] = [6, 12]; // A street's name runs beside it.
export const [ARROW_PLACE, AMOUNT_PLACE] = [0.68, 0.42];

const holds = (ranges) => (point) =>
  point[0] !== null &&
  ranges.every(([low, high], axis) => low <= point[axis] && point[axis] <= high);

/** Whether the box around the line's ends and its middle meets the view. */
const meets = (ranges) => (line) => {
  const points = [line[0], line[line.length >> 1], line.at(-1)];
  const isBeyond = ([low, high], axis) =>
    points.every((point) => point[axis] < low) || points.every((point) => point[axis] > high);
  return !ranges.some(isBeyond);
};

export class Painter {
  constructor(scene, shapes) {
    Object.assign(this, { scene, shapes, nodes: scene.nodes, edges: scene.edges });
    [this.ink, this.overInk] = [new Ink(), new Ink()];
    const grouped = new Set(this.nodes.groups.flatMap((group) => group.members));
    this.ungrouped = [...this.nodes.names.keys()].filter((node) => !grouped.has(node));
    this.stage = Infinity;
    this.overlays = {};
    this.hasStreetNames = Boolean(this.edges.shapes && this.edges.names.some(Boolean));
  }

  paint(ranges) {
    this.ranges = ranges;
    this.ink.begin(ranges);
    for (const group of this.edges.groups) if (group.shown) this.paintEdges(group);
    this.paintNodes();
    this.paintOverlays();
  }

  paintEdges({ members, colour, width, dashes }) {
    const [{ shapes, edges }, isSeen] = [this, meets(this.ranges)];
    const seen = members.filter((edge) => isSeen(shapes.line(edge)));
    const isFew = seen.length <= MOST_ARROWS;
    // Streets do not cover each other, but a graph's edges do.
    const crowding = edges.shapes
      ? 1
      : width < 1
        ? 22 / seen.length ** 0.66
        : 26 / Math.sqrt(seen.length);
    const look = { colour, dashes, opacity: Math.min(1, Math.max(crowding, 0.03)) };
    const lines = seen.map((edge) => shapes.line(edge));
    this.ink.lines(lines, { ...look, width: isFew || edges.shapes ? 1.25 * width : 1 });
    const isNear = holds(this.ranges);
    const near = edges.shapes
      ? [...edges.tails.keys()].filter((edge) => isNear(shapes.line(edge)[0]))
      : seen;
    if (near.length > MOST_ARROWS) return;
    const arcs = seen.filter((edge) => edges.isArc[edge]);
    this.ink.arrowheads(
      arcs.map((edge) => shapes.along(edge, ARROW_PLACE)),
      colour,
      5 + width,
    );
  }

  nodesInView(nodes) {
    const isSeen = holds(this.ranges);
    return nodes.filter((node) => isSeen(this.shapes.point(node)));
  }

  /** A node that only a later stage takes is painted as any other. */
  paintNodes() {
    const isLater = (node) => this.scene.stages?.first[node] > this.stage;
    const groups = this.nodes.groups.map((group) => ({
      ...group,
      members: this.nodesInView(group.members),
    }));
    const rest = [
      ...this.nodesInView(this.ungrouped),
      ...groups.flatMap(({ members }) => members.filter(isLater)),
    ];
    const count = this.nodesInView([...this.nodes.names.keys()]).length;
    const isLarge = count <= MOST_LARGE_NODES;
    const points = (nodes) => nodes.map((node) => this.shapes.point(node));
    const radius = isLarge ? (this.edges.shapes ? 3 : 7) : this.edges.shapes ? 0 : 1.6;
    if (radius) this.ink.dots(points(rest), { fill: isLarge ? "white" : themed("quiet"), radius });
    for (const { members, fill, square } of groups) {
      const taken = members.filter((node) => !isLater(node));
      this.ink.dots(points(taken), {
        fill,
        square,
        radius: taken.length <= MOST_LABELS || isLarge ? 7 : count > MOST_SMALL_NODES ? 2 : 3.5,
      });
    }
  }

  /** Lines over the picture: each part has its `lines` and their look. */
  overlay(name, parts) {
    this.overlays[name] = parts;
    this.paintOverlays();
  }

  paintOverlays() {
    this.overInk.begin(this.ranges);
    for (const { lines, ...look } of Object.values(this.overlays).flat())
      this.overInk.lines(lines, look);
  }

  /** As Plotly's annotations. The `named` nodes have theirs in any case, and the first is lit. */
  labels(named) {
    const candidates = [[...this.nodes.names.keys()], this.scene.focus ?? []];
    const fitting = candidates
      .map((own) => this.nodesInView(own))
      .find(({ length }) => length <= MOST_LABELS);
    const label = ([x, y], text, more) => ({ x, y, text, showarrow: false, borderpad: 0, ...more });
    // Where streets have names, a crossing's number tells nothing, and many names would hide them.
    const isCrossing =
      this.hasStreetNames &&
      (fitting?.length > MOST_LABELS / 3 ||
        fitting?.every((node) => /^\d+$/.test(this.nodes.names[node])));
    const names = [...new Set([...((!isCrossing && fitting) || []), ...named])].map((node) => {
      const letters = [...this.nodes.names[node]];
      const name =
        letters.slice(0, LONGEST_LABEL).join("") + (letters.length > LONGEST_LABEL ? "…" : "");
      const text = [name, this.scene.stages && this.nodes.notes[node]]
        .filter(Boolean)
        .map(plain)
        .join("<br>");
      const bgcolor = themed(node === named[0] ? "soft" : "paper");
      return label(this.shapes.point(node), text, {
        yanchor: "bottom",
        yshift: 9,
        bgcolor,
        opacity: 0.92,
        font: { size: 13 },
      });
    });
    const look = {
      bgcolor: themed("paper"),
      borderpad: 1,
      font: { size: 12, color: themed("quiet") },
    };
    if (this.hasStreetNames) {
      const streets = this.streetsInView().map((edge) => {
        const { point, angle } = this.shapes.along(edge, 0.5);
        const slope = ((angle + 2 * Math.PI) % Math.PI) - Math.PI / 2;
        return label(point, plain(this.edges.names[edge]), {
          ...{ font: look.font, textangle: (slope * 180) / Math.PI },
          ...{ xshift: NAME_OFFSET * Math.sin(slope), yshift: NAME_OFFSET * Math.cos(slope) },
        });
      });
      return [...streets, ...names];
    }
    const amounts = this.edgesWithAmounts().map((edge) =>
      label(
        this.shapes.along(edge, AMOUNT_PLACE).point,
        amountText(this.edges.amounts[edge]),
        look,
      ),
    );
    return [...amounts, ...names];
  }

  /** The longest edge in view of each street, if that has room for the street's name. */
  streetsInView() {
    const [isSeen, longest] = [holds(this.ranges), new Map()];
    this.edges.names.forEach((name, edge) => {
      const line = this.shapes.line(edge);
      if (!name || !isSeen(line[0]) || !isSeen(line.at(-1))) return;
      const [[x, y], [endX, endY]] = [line[0], line.at(-1)].map(this.ink.pixel);
      const room = Math.hypot(endX - x, endY - y);
      if (room > (longest.get(name)?.room ?? LETTER_PIXELS * name.length))
        longest.set(name, { edge, room });
    });
    const found = [...longest.values()].sort((a, b) => b.room - a.room);
    return found.slice(0, MOST_AMOUNTS).map(({ edge }) => edge);
  }

  /** The heavier groups first, for as long as they fit. */
  edgesWithAmounts() {
    const [{ groups, amounts }, isSeen, chosen] = [this.edges, meets(this.ranges), []];
    if (!amounts || amounts.every((amount) => amount === 1)) return [];
    for (const { members } of groups.filter(({ shown }) => shown).reverse()) {
      const seen = members.filter(
        (edge) => amounts[edge] !== null && isSeen(this.shapes.line(edge)),
      );
      if (chosen.length + seen.length > MOST_AMOUNTS) return this.edges.shapes ? [] : chosen;
      chosen.push(...seen);
    }
    return chosen;
  }
}
