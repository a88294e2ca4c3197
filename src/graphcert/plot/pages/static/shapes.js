// Where a scene's nodes and edges lie. A point is [x, y], and a line a list of points.

const CURVE_POINTS = 12;
const LOOP_RADIUS = 0.16;

export class Shapes {
  constructor({ nodes, edges }) {
    Object.assign(this, { nodes, edges, lines: [] });
  }

  point(node) {
    return this.nodes.points.slice(2 * node, 2 * node + 2);
  }

  line(edge) {
    return (this.lines[edge] ??= this.traced(edge));
  }

  traced(edge) {
    const { shapes, bends, tails, heads } = this.edges;
    const sampled = (count, at) => Array.from({ length: count }, (_, step) => at(step));
    if (shapes) {
      const [first, stop] = shapes.starts.slice(edge, edge + 2);
      return sampled(stop - first, (at) =>
        shapes.points.slice(2 * (first + at), 2 * (first + at + 1)),
      );
    }
    const [[x, y], [endX, endY]] = [this.point(tails[edge]), this.point(heads[edge])];
    const bend = bends?.[edge] ?? 0;
    if (tails[edge] === heads[edge]) {
      const radius = LOOP_RADIUS * (1 + bend / 2);
      return sampled(CURVE_POINTS + 1, (at) => {
        const turn = (2 * Math.PI * at) / CURVE_POINTS;
        return [x + radius * Math.sin(turn), y - radius * (1 - Math.cos(turn))];
      });
    }
    const [[dx, dy], count] = [[endX - x, endY - y], bend ? CURVE_POINTS : 1];
    return sampled(count + 1, (at) => {
      const share = at / count;
      const aside = 2 * share * (1 - share) * bend;
      return [x + dx * share + dy * aside, y + dy * share - dx * aside];
    });
  }

  /** The `point` at this share of the edge's length, and its `angle` there. */
  along(edge, share) {
    const line = this.line(edge);
    const moves = line.slice(1).map(([x, y], at) => [x - line[at][0], y - line[at][1]]);
    let left = share * moves.reduce((sum, move) => sum + Math.hypot(...move), 0);
    for (const [at, [dx, dy]] of moves.entries()) {
      const part = left / Math.hypot(dx, dy);
      if (part <= 1) {
        const point = [line[at][0] + dx * part, line[at][1] + dy * part];
        return { point, angle: Math.atan2(dx, dy) };
      }
      left -= Math.hypot(dx, dy);
    }
    return { point: line[0], angle: 0 };
  }
}

/** The two ranges that hold these points, with a margin. */
export function rangesAround(points) {
  const known = points.filter(([x]) => x !== null);
  const ends = [0, 1].map((axis) =>
    known.reduce(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      known.length ? [Infinity, -Infinity] : [0, 0],
    ),
  );
  const margin = 0.1 * Math.max(...ends.map(([low, high]) => high - low)) || 1;
  return ends.map(([low, high]) => [low - margin, high + margin]);
}
