// A panel as SVG elements. `lessons/stage.py` describes panels.

import { fittingLabels, thinnedNodes } from "./crowding.js";
import { svg } from "./dom.js";
import {
  LINE_HEIGHT,
  extent,
  noteLines,
  isCrowdedAbove,
  outlineRadius,
  routeEdges,
  shortened,
} from "./geometry.js";
import { say, unmarked } from "./words.js";

const pathThrough = (points) =>
  `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
const classes = (kind, item) =>
  [kind, item.look, item.lit && "lit", item.dashed && "dashed"].filter(Boolean).join(" ");

function drawOutline({ key, hull, links, level }, attributes) {
  const width = 2 * outlineRadius(level);
  const stroke = (points) => `M${points.map((point) => point.join(" ")).join("L")}`;
  const d = hull.length ? `${stroke(hull)}Z` : links.map(stroke).join("");
  return svg(
    "g",
    { class: "set", "data-key": key, ...attributes },
    svg("path", { class: "outline rim", d, "stroke-width": width }),
    svg("path", {
      class: `outline filling ${level % 2 ? "odd" : "even"}`,
      d,
      "stroke-width": width - 4,
    }),
  );
}

// A label is its box, whether it is `lit`, and how to `draw` it.

/** Text on a patch of paper, so that no line runs through it. */
function patch({ x, y }, item, kind, text, small = "") {
  const width = 11.5 * text.length + 8.5 * small.length + 6;
  const draw = () =>
    svg(
      "g",
      { class: classes(kind, item), "data-for": item.key },
      svg("rect", { class: "patch", x: x - width / 2, y: y - 11, width, height: 22, rx: 8 }),
      svg("text", { x, y }, text, small && svg("tspan", { class: "sublabel", dx: 4 }, small)),
    );
  return text ? [{ x, y, halfWidth: width / 2, halfHeight: 11, lit: item.lit, draw }] : [];
}

/** On the rim: at the top for odd levels, and at the bottom for even ones. */
function labelOutline(outline) {
  const { points, level, label } = outline;
  const side = level % 2 ? -1 : 1;
  const edge = Math.max(...points.map(([, y]) => side * y));
  const xs = points.filter(([, y]) => side * y > edge - 25).map(([x]) => x);
  const x = (Math.min(...xs) + Math.max(...xs)) / 2;
  return patch({ x, y: side * (edge + outlineRadius(level) + 3) }, outline, "of-outline", label);
}

function labelEdge(edge, { points, label }) {
  const text = [edge.look === "bad" && "✕", edge.label].filter(Boolean).join(" ");
  return points.length < 2 ? [] : patch(label, edge, "edge", text, edge.sublabel);
}

function labelNode(node, panel) {
  const side = isCrowdedAbove(node, panel) ? 1 : -1;
  const away = extent(node)[1] + 16;
  // A note with a cross of its own says which of its parts is at fault.
  const cross = node.look === "bad" && !node.note?.includes("✕") && "✕";
  const note = [cross, node.note].filter(Boolean).join(" ");
  const lines = side < 0 ? noteLines(note).reverse() : noteLines(note);
  return [...lines, node.tag].filter(Boolean).map((text, line) => {
    const [x, y] = [node.x, node.y + side * (away + LINE_HEIGHT * line)];
    const kind = line < lines.length ? "caption" : "caption tag";
    const draw = () => svg("text", { class: kind, x, y }, text);
    return { x, y, halfWidth: 4.8 * text.length, halfHeight: 10, lit: node.lit, draw };
  });
}

function arrowTip(points) {
  const tip = points.at(-1);
  const base = points.findLast(({ x, y }) => Math.hypot(x - tip.x, y - tip.y) >= 15) ?? points[0];
  const length = Math.hypot(tip.x - base.x, tip.y - base.y) || 1;
  const [dx, dy] = [(tip.x - base.x) / length, (tip.y - base.y) / length];
  const corners = [-7, 7].map((side) => [tip.x - 16 * dx + side * dy, tip.y - 16 * dy - side * dx]);
  const shape = svg("polygon", { class: "tip", points: [[tip.x, tip.y], ...corners].join(" ") });
  return { shape, stem: points.slice(0, points.indexOf(base) + 1) };
}

function drawEdge(edge, { points }, attributes) {
  if (points.length < 2) return null;
  const { shape, stem } = edge.arrow ? arrowTip(points) : { stem: points };
  return svg(
    "g",
    { class: classes("edge", edge), "data-key": edge.key, ...attributes },
    svg("path", { class: "reach", d: pathThrough(points) }),
    svg("path", { class: "line", d: pathThrough(stem) }),
    edge.look === "tight" && svg("path", { class: "core", d: pathThrough(stem) }),
    shape,
  );
}

function drawNode(node, attributes) {
  const [halfWidth, halfHeight] = extent(node);
  const box = (name, margin) =>
    svg("rect", {
      class: name,
      x: -halfWidth - margin,
      y: -halfHeight - margin,
      width: 2 * (halfWidth + margin),
      height: 2 * (halfHeight + margin),
      rx: margin + (node.look === "other" ? 2 : halfHeight),
    });
  const place = {
    class: classes("node", node),
    transform: `translate(${node.x} ${node.y})`,
    "data-key": node.key,
  };
  const name = !node.small && svg("text", {}, shortened(node.label));
  const wholeName = shortened(node.label) !== node.label && svg("title", {}, node.label);
  return svg("g", { ...place, ...attributes }, box("halo", 8), box("body", 0), name, wholeName);
}

/** The `elements`, and whether the panel `lacksLabels` for want of room.
 * If `isPickable`, nodes, edges and sets are buttons that the keyboard reaches. */
export function drawPanel(whole, isPickable) {
  const panel = whole.isMoving ? whole : { ...whole, nodes: thinnedNodes(whole.nodes) };
  const names = new Map(panel.nodes.map((node) => [node.key, node.label]));
  const button = (item, ...words) => {
    const label = item.about ? unmarked(item.about) : words.filter(Boolean).join(", ");
    return isPickable ? { tabindex: 0, role: "button", "aria-label": label } : {};
  };
  const routes = routeEdges(panel);
  const edges = panel.edges.map((edge, at) => {
    const name = say("ui.edge", { tail: names.get(edge.tail), head: names.get(edge.head) });
    return drawEdge(edge, routes[at], button(edge, name, edge.label));
  });
  const outlines = panel.outlines.toSorted((a, b) => b.level - a.level);
  const nodes = panel.nodes
    .toSorted((a, b) => Boolean(b.isThinned) - Boolean(a.isThinned))
    .map((node) => drawNode(node, button(node, say("ui.node", { name: node.label }), node.note)));
  const labels = [
    ...panel.nodes.flatMap((node) => labelNode(node, panel)),
    ...panel.edges.flatMap((edge, at) => labelEdge(edge, routes[at])),
    ...outlines.flatMap(labelOutline),
  ];
  const fitting = fittingLabels(labels, panel.nodes);
  const elements = [
    ...outlines.map((outline) => drawOutline(outline, button(outline))),
    ...edges.filter(Boolean),
    ...nodes,
    ...fitting.toReversed().map((label) => label.draw()),
  ];
  const isCrowded = fitting.length < labels.length || panel.nodes.some((node) => node.isThinned);
  return { elements, lacksLabels: isCrowded && !panel.isMoving };
}
