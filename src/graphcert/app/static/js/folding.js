// The motion between two states of a contracted graph, whose nodes list their `members`.

const FOLD_MILLISECONDS = 600;

/** A function from a share of the way to the panel to draw, or null if nothing folds or unfolds. */
function between(former, next) {
  const isContracted = (panel) => panel?.nodes.length && panel.nodes.every((node) => node.members);
  if (!isContracted(former) || !isContracted(next)) return null;
  if (former.nodes.length === next.nodes.length) return null;
  const isFolding = former.nodes.length > next.nodes.length;
  const [open, folded] = isFolding ? [former, next] : [next, former];
  return (share) => {
    const closed = isFolding ? share : 1 - share;
    const nodes = open.nodes.map((node) => {
      const { x, y } = folded.nodes.find(({ members }) => members.includes(node.members[0]));
      return { ...node, x: node.x + (x - node.x) * closed, y: node.y + (y - node.y) * closed };
    });
    return { ...open, nodes, isMoving: true };
  };
}

/** Calls `draw` until it has drawn `next`. Returns a function that stops it. */
export function fold(former, next, draw) {
  const panelAt = !matchMedia("(prefers-reduced-motion: reduce)").matches && between(former, next);
  const start = performance.now();
  let request;
  const advance = () => {
    const time = panelAt ? (performance.now() - start) / FOLD_MILLISECONDS : 1;
    draw(time < 1 ? panelAt(time * time * (3 - 2 * time)) : next);
    if (time < 1) request = requestAnimationFrame(advance);
  };
  advance();
  return () => cancelAnimationFrame(request);
}
