// Where the edges and the text of a panel go. It depends on places alone, so nothing jumps.

const RADIUS = 21;
const LONGEST_LABEL = 12;

export const shortened = (label) =>
  [...label].length > LONGEST_LABEL ? `${[...label].slice(0, LONGEST_LABEL - 1).join("")}…` : label;

/** Half the width and half the height of a node. */
export function extent(node) {
  return node.small
    ? [8, 8]
    : [Math.max(RADIUS, 6 * [...shortened(node.label)].length + 9), RADIUS];
}

/** A note's parts stand on lines of their own, which keeps it narrow. */
export const noteLines = (note) => (note ? note.split(" · ") : []);
export const LINE_HEIGHT = 20;

export const outlineRadius = (level) => RADIUS + 17 + 15 * level;

function isInside(node, { x, y }, margin) {
  const [halfWidth, halfHeight] = extent(node);
  const across = Math.max(Math.abs(x - node.x) - (halfWidth - halfHeight), 0);
  return Math.hypot(across, y - node.y) < halfHeight + margin;
}

function curve(tail, head, bend) {
  const length = Math.hypot(head.x - tail.x, head.y - tail.y) || 1;
  const [dx, dy] = [(head.y - tail.y) / length, (tail.x - head.x) / length];
  return (t) => ({
    x: tail.x + (head.x - tail.x) * t + dx * bend * 4 * t * (1 - t),
    y: tail.y + (head.y - tail.y) * t + dy * bend * 4 * t * (1 - t),
  });
}

function loop(node, number) {
  const radius = 22 + 15 * number;
  const [x, y] = [node.x + 0.7 * radius + extent(node)[0] - RADIUS + 6, node.y + 0.7 * radius + 6];
  const angle = (t) => 2 * Math.PI * t - 0.75 * Math.PI;
  return (t) => ({ x: x + radius * Math.cos(angle(t)), y: y + radius * Math.sin(angle(t)) });
}

const samples = (at, count) => Array.from({ length: count + 1 }, (_, step) => at(step / count));

/** Edges between the same two nodes fan out, and an edge bows round a node in its way. */
function bendOf(low, high, number, count, nodes) {
  const spread = (number - (count - 1) / 2) * 52;
  const others = nodes.filter((node) => node !== low && node !== high);
  const isClear = (shift) =>
    samples(curve(low, high, spread + shift), 40).every(
      (point) => !others.some((node) => isInside(node, point, 5)),
    );
  return spread + ((count === 1 ? [0, 36, -36, 60, -60, 90, -90] : [0]).find(isClear) ?? 0);
}

/** For each edge its points from border to border, and the clearest place for its label. */
export function routeEdges({ nodes, edges }) {
  const byKey = new Map(nodes.map((node) => [node.key, node]));
  const pairs = edges.map((edge) => [edge.tail, edge.head].sort().join());
  const lines = edges.map((edge, at) => {
    const [tail, head] = [byKey.get(edge.tail), byKey.get(edge.head)];
    const number = pairs.slice(0, at).filter((pair) => pair === pairs[at]).length;
    const count = pairs.filter((pair) => pair === pairs[at]).length;
    const [low, high] = edge.tail < edge.head ? [tail, head] : [head, tail];
    const along =
      tail === head
        ? loop(tail, number)
        : curve(low, high, bendOf(low, high, number, count, nodes));
    const points = samples(along, 120).filter(
      (point) => !isInside(tail, point, 2) && !isInside(head, point, 3),
    );
    return { along, points: low === tail ? points : points.reverse() };
  });
  const captions = nodes
    .filter((node) => node.note)
    .map((node) => ({
      x: node.x,
      y: node.y + (isCrowdedAbove(node, { nodes, edges }) ? 37 : -37),
    }));
  const taken = [...nodes, ...captions];
  const sampled = lines.map((line) => samples(line.along, 24));
  return lines.map(({ along, points }, at) => {
    if (!edges[at].label) return { points, label: along(0.5) };
    const crossing = sampled.toSpliced(at, 1).flat();
    const nearest = (others, place, most) =>
      Math.min(most, ...others.map(({ x, y }) => Math.hypot((x - place.x) / 1.3, y - place.y)));
    const room = (place) => 2 * nearest(taken, place, 40) + nearest(crossing, place, 22);
    const places = [0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73].map(along);
    const label = places.reduce((best, place) => (room(place) > room(best) + 1 ? place : best));
    taken.push(label);
    return { points, label };
  });
}

/** Whether more of a node's edges leave it upwards than downwards, so that its note goes below. */
export function isCrowdedAbove(node, { nodes, edges }) {
  const keys = edges.flatMap(({ tail, head }) =>
    tail === node.key ? [head] : head === node.key ? [tail] : [],
  );
  const rises = keys
    .map((key) => nodes.find((other) => other.key === key))
    .map(({ x, y }) => (node.y - y) / (Math.hypot(node.x - x, node.y - y) || 1));
  return Math.max(0, ...rises) > -Math.min(0, ...rises);
}

/** A box [x, y, width, height] that holds all these panels. */
export function boxAround(panels) {
  const nodes = panels.flatMap((panel) => panel.nodes);
  if (!nodes.length) return [-60, -60, 600, 400];
  const levels = panels.flatMap((panel) =>
    panel.outlines.map((outline) => outlineRadius(outline.level) + 18),
  );
  const hasLoops = panels.some((panel) => panel.edges.some((edge) => edge.tail === edge.head));
  const lines = Math.max(
    1,
    ...nodes.map((node) => noteLines(node.note).length + Boolean(node.tag)),
  );
  const margin = Math.max(hasLoops ? 85 : 0, 34 + LINE_HEIGHT * lines, ...levels);
  const widest = (note) => Math.max(0, ...noteLines(note).map((line) => 5.6 * line.length));
  const half = (node) =>
    Math.max(hasLoops ? 65 : 38, extent(node)[0] + 10, widest(node.note), ...levels);
  const [left, right] = [-1, 1].map(
    (side) => side * Math.max(...nodes.map((node) => side * node.x + half(node))),
  );
  const [top, bottom] = [-1, 1].map(
    (side) => side * Math.max(...nodes.map((node) => side * node.y + margin)),
  );
  return [left, top, right - left, bottom - top];
}
