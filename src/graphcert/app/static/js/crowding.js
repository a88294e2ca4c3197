// What a crowded panel leaves out. Zooming in, or pointing at an item, shows it.

import { extent } from "./geometry.js";

// Boxes may share this much before one hides the other, since text does not fill its box.
const SLACK = 5;

const overlap = (a, b) =>
  Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth - SLACK &&
  Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight - SLACK;

function boxOf(node) {
  const [halfWidth, halfHeight] = extent(node);
  return { x: node.x, y: node.y, halfWidth, halfHeight };
}

/** Nodes that would cover each other become dots, unless they are lit. */
export function thinnedNodes(nodes) {
  const boxes = nodes.map(boxOf);
  const isCovered = (at) =>
    boxes.some((box, other) => other !== at && !nodes[other].small && overlap(box, boxes[at]));
  return nodes.map((node, at) =>
    !node.lit && !node.small && isCovered(at) ? { ...node, small: true, isThinned: true } : node,
  );
}

/** The labels that fit: those of lit items, and then each that covers no node and no earlier one. */
export function fittingLabels(labels, nodes) {
  const kept = labels.filter((label) => label.lit);
  const bodies = nodes.map(boxOf).map((box) => ({ ...box, halfWidth: box.halfWidth - SLACK }));
  for (const label of labels) {
    if (!label.lit && ![...bodies, ...kept].some((box) => overlap(box, label))) kept.push(label);
  }
  return kept;
}
