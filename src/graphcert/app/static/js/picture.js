// A panel as SVG elements. `lessons/stage.py` describes panels.

import { svg } from "./dom.js";
import {
  RADIUS,
  extent,
  isCrowdedAbove,
  outlineRadius,
  routeEdges,
  shortened,
} from "./geometry.js";
import { say } from "./words.js";

const pathThrough = (points) =>
  `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
const classes = (kind, item) =>
  [kind, item.look, item.lit && "lit", item.dashed && "dashed"].filter(Boolean).join(" ");

function drawOutline({ hull, links, level }) {
  const width = 2 * outlineRadius(level);
  const stroke = (points) => `M${points.map((point) => point.join(" ")).join("L")}`;
  const d = hull.length ? `${stroke(hull)}Z` : links.map(stroke).join("");
  return [
    svg("path", { class: "outline rim", d, "stroke-width": width }),
    svg("path", {
      class: `outline filling ${level % 2 ? "odd" : "even"}`,
      d,
      "stroke-width": width - 4,
    }),
  ];
}

/** Text on a patch of paper, so that no line runs through it. */
function patch({ x, y }, attributes, text, small = "") {
  const width = 11.5 * text.length + 8.5 * small.length + 6;
  const tail = small && svg("tspan", { class: "sublabel", dx: 4 }, small);
  return [
    svg("rect", { class: "patch", x: x - width / 2, y: y - 11, width, height: 22, rx: 8 }),
    svg("text", { x, y, ...attributes }, text, tail),
  ];
}

/** On the rim: at the top for odd levels, and at the bottom for even ones. */
function labelOutline({ points, level, label }) {
  const side = level % 2 ? -1 : 1;
  const edge = Math.max(...points.map(([, y]) => side * y));
  const xs = points.filter(([, y]) => side * y > edge - 25).map(([x]) => x);
  const x = (Math.min(...xs) + Math.max(...xs)) / 2;
  const place = { x, y: side * (edge + outlineRadius(level) + 3) };
  return label ? patch(place, { class: "caption of-outline" }, label) : [];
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

function drawEdge(edge, { points, label }, attributes) {
  if (points.length < 2) return [];
  const { shape, stem } = edge.arrow ? arrowTip(points) : { stem: points };
  const text = [edge.look === "bad" && "✕", edge.label].filter(Boolean).join(" ");
  const lines = [
    svg("path", { class: "reach", d: pathThrough(points) }),
    svg("path", { class: "line", d: pathThrough(stem) }),
  ];
  return [
    svg(
      "g",
      { class: classes("edge", edge), "data-key": edge.key, ...attributes },
      ...lines,
      shape,
    ),
    text &&
      svg(
        "g",
        { class: classes("edge", edge), "data-for": edge.key },
        ...patch(label, {}, text, edge.sublabel),
      ),
  ];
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
  const name = [svg("title", {}, node.label), svg("text", {}, shortened(node.label))];
  return svg("g", { ...place, ...attributes }, box("halo", 8), box("body", 0), ...name);
}

function captionNode(node, panel) {
  const side = isCrowdedAbove(node, panel) ? 1 : -1;
  const away = extent(node)[1] + 16;
  const note = [node.look === "bad" && "✕", node.note].filter(Boolean).join(" ");
  return [
    note && svg("text", { class: "caption", x: node.x, y: node.y + side * away }, note),
    node.tag &&
      svg(
        "text",
        { class: "caption tag", x: node.x, y: node.y + side * (note ? away + 21 : RADIUS + 15) },
        node.tag,
      ),
  ];
}

/** If `isPickable`, nodes and edges are buttons that the keyboard reaches. */
export function drawPanel(panel, isPickable) {
  const names = new Map(panel.nodes.map((node) => [node.key, node.label]));
  const button = (...words) =>
    isPickable
      ? { tabindex: 0, role: "button", "aria-label": words.filter(Boolean).join(", ") }
      : {};
  const routes = routeEdges(panel);
  const edges = panel.edges.map((edge, at) => {
    const name = say("ui.edge", { tail: names.get(edge.tail), head: names.get(edge.head) });
    return drawEdge(edge, routes[at], button(name, edge.label));
  });
  const outlines = panel.outlines.toSorted((a, b) => b.level - a.level);
  return [
    ...outlines.flatMap(drawOutline),
    ...edges.map(([line]) => line),
    ...edges.map(([, label]) => label),
    ...panel.nodes.map((node) =>
      drawNode(node, button(say("ui.node", { name: node.label }), node.note)),
    ),
    ...panel.nodes.flatMap((node) => captionNode(node, panel)),
    ...outlines.flatMap(labelOutline),
  ].filter(Boolean);
}
