// Places for nodes that have none, and random drawings.

const SPACING = 190;

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** Keep given places, rescaled if they are crowded or vast. Else start on a ring and relax springs. */
export function arrange({ nodes, edges }) {
  const gaps = nodes.flatMap((a, at) => nodes.slice(at + 1).map((b) => distance(a, b)));
  const span = Math.max(0, ...gaps);
  if (nodes.every((node) => "x" in node) && (span > 0 || nodes.length < 2)) {
    const scale = span > 0 && (span < 30 || span > 5000) ? 600 / span : 1;
    for (const node of nodes) Object.assign(node, { x: node.x * scale, y: node.y * scale });
    return;
  }
  nodes.forEach((node, at) => {
    const angle = (2 * Math.PI * at) / nodes.length;
    Object.assign(node, {
      x: -40 * nodes.length * Math.cos(angle),
      y: 30 * nodes.length * Math.sin(angle),
    });
  });
  const joined = new Set(
    edges.flatMap(({ source, target }) => [`${source}\n${target}`, `${target}\n${source}`]),
  );
  for (let turn = 300; turn > 0; turn--) {
    for (const a of nodes) {
      let [x, y] = [-a.x * 0.02, -a.y * 0.05];
      for (const b of nodes.filter((other) => other !== a)) {
        const gap = distance(a, b) || 1;
        const push =
          (0.12 * SPACING ** 3) / gap ** 3 -
          (joined.has(`${a.id}\n${b.id}`) ? 0.35 * (gap - SPACING) : 0) / gap;
        [x, y] = [x + (a.x - b.x) * push, y + (a.y - b.y) * push];
      }
      const step = Math.min(0.5, turn / 10 / (Math.hypot(x, y) || 1));
      [a.x, a.y] = [Math.round(a.x + x * step), Math.round(a.y + y * step)];
    }
  }
}

export function freePlace(nodes) {
  for (let at = 0; ; at++) {
    const place = { x: 140 * (at % 4), y: 140 * Math.floor(at / 4) };
    if (nodes.every((node) => distance(node, place) > 90)) return place;
  }
}

const below = (count) => Math.floor(Math.random() * count);

/** Node-link data that suits the family: a polygon of triangles, a closed walk, or a tree and more. */
export function randomGraph(familyName) {
  const count = familyName === "paths" ? 5 : 6 + below(2);
  const nodes = [..."abcdefg"]
    .slice(0, count)
    .map((id) => ({ id, cost: 1 + below(6), income: below(9) }));
  let pairs = nodes.slice(1).map((_, at) => [below(at + 1), at + 1]);
  const add = (u, v) =>
    u !== v && !pairs.some(([a, b]) => a === u && b === v) && pairs.push([u, v]);
  if (familyName === "polygons") {
    const rim = nodes.map((_, at) => at);
    pairs = rim.map((at) => [at, (at + 1) % count]);
    while (rim.length > 3) {
      const tip = below(rim.length);
      pairs.push([rim.at(tip - 1), rim[(tip + 1) % rim.length]]);
      rim.splice(tip, 1);
    }
    nodes.forEach((node, at) => {
      const angle = (2 * Math.PI * at) / count;
      Object.assign(node, {
        x: Math.round(230 * Math.cos(angle)),
        y: Math.round(180 * Math.sin(angle)),
      });
    });
  } else if (familyName === "streets") {
    const first = below(2);
    const walks = [nodes.map((_, at) => at), [first, first + 2, first + 4]];
    pairs = walks.flatMap((walk) => walk.map((node, at) => [node, walk[(at + 1) % walk.length]]));
  } else {
    for (let extra = { trees: 8, jobs: 2 }[familyName] ?? 4; extra > 0; extra--) {
      const ends = [below(count), below(count)];
      add(...(familyName === "trees" ? ends : ends.sort()));
    }
  }
  const edges = pairs.map(([u, v]) => ({
    source: nodes[u].id,
    target: nodes[v].id,
    weight: familyName === "polygons" ? 1 : 1 + below(9),
    sign: below(5) < 2 ? -1 : 1,
    oneway: below(5) < 2,
  }));
  return { nodes, edges };
}
