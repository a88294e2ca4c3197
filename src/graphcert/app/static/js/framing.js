// Fitting a panel to its room. The places are stretched to fill it, while nodes and text keep a
// size that can be read.

import { boxAround } from "./geometry.js";

// Pixels to a unit of the picture. At the least, the smallest text is 12 pixels high.
const [LEAST_SCALE, MOST_SCALE] = [0.76, 1.2];
// More of either fills the room better, and looks less like the student's drawing.
const [MOST_STRETCH, MOST_DISTORTION] = [1.7, 2.2];
const LEAST_SPAN = 80;

export function stretched(panel, [across, down]) {
  const point = ([x, y]) => [x * across, y * down];
  return {
    ...panel,
    nodes: panel.nodes.map((node) => ({ ...node, x: node.x * across, y: node.y * down })),
    outlines: panel.outlines.map((outline) => ({
      ...outline,
      points: outline.points.map(point),
      hull: outline.hull.map(point),
      links: outline.links.map((link) => link.map(point)),
    })),
  };
}

/** The `stretch` and the view `box` that show all these panels in `size`, [width, height] in pixels. */
export function framing(panels, size) {
  const natural = boxAround(panels).slice(2);
  const fitting = Math.min(...size.map((pixels, axis) => pixels / natural[axis]));
  const scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, fitting));
  const nodes = panels.flatMap((panel) => panel.nodes);
  let stretch = ["x", "y"].map((name, axis) => {
    const places = nodes.map((node) => node[name]);
    const span = Math.max(...places) - Math.min(...places);
    const room = Math.max(size[axis] / scale - (natural[axis] - span), LEAST_SPAN);
    return span > 0 ? Math.min(room / span, MOST_STRETCH) : 1;
  });
  if (!panels[0]?.stretches) {
    const most = Math.max(MOST_DISTORTION * Math.min(...stretch), 1);
    stretch = stretch.map((factor) => Math.min(factor, most));
  }
  const [x, y, ...needed] = boxAround(panels.map((panel) => stretched(panel, stretch)));
  const units = Math.max(1 / scale, ...needed.map((length, axis) => length / size[axis]));
  const [width, height] = size.map((pixels) => pixels * units);
  return {
    stretch,
    box: [x + (needed[0] - width) / 2, y + (needed[1] - height) / 2, width, height],
  };
}
