// A pasted list of edges, or a table with a header, as node-link data.

import { SIGNS, fromNodeLink, toEdge } from "./drawing.js";
import { Refusal } from "./words.js";

const DECIMAL_COMMA = / [-+−]?\d+,\d+(?= |$)/;
const QUOTED = /"(?:[^"]|"")*"/g;
const ROLES = {
  source: /^(source|from|tail|before|start|node_?1|origem|de|antes|início)$/,
  target: /^(target|to|head|after|end|node_?2|destino|para|depois|fim)$/,
  weight: /^(weight|w|cost|length|distance|peso|custo|comprimento|distância)$/,
  sign: /^(sign|polarity|sinal)$/,
  oneway: /^(one.?way|mão.única|mao.unica)$/,
};

/** Cells may be in double quotes, and may then hold the mark that parts them. */
function cellsOf(line) {
  const bare = line.replace(QUOTED, "").replace(DECIMAL_COMMA, "");
  const mark = ["\t", ";", ","].find((each) => bare.includes(each));
  const cell = mark
    ? new RegExp(`(?<=^|${mark})(?: *${QUOTED.source} *(?=${mark}|$)|[^${mark}]*)`, "g")
    : new RegExp(`${QUOTED.source}(?=\\s|$)|\\S+`, "g");
  const unquoted = (text) => (/^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text);
  return line.match(cell).map((text) => unquoted(text.trim()));
}

/** The role of each column, if the row is a header: one that names both ends. */
function rolesOf(cells) {
  const roles = [];
  for (const cell of cells) {
    const isItsRole = (role) => !roles.includes(role) && ROLES[role].test(cell.toLowerCase());
    roles.push(Object.keys(ROLES).find(isItsRole));
  }
  const isEdge = cells.slice(2).some((cell) => /^[-+−]?[\d.,]*$/.test(cell) && cell);
  const isPlaces = /^(start|início)$/i.test(cells[0]) && cells.length === 2;
  return roles.includes("source") && roles.includes("target") && !isEdge && !isPlaces && roles;
}

function byPosition([source, target, ...rest], family) {
  if (rest.length > 2) throw new Refusal("malformed");
  const edge = { source, target };
  for (const cell of rest) {
    const isWay =
      family.edge.includes("oneway") && cell === rest.at(-1) && !/\d\d|[2-9]/.test(cell);
    const name = isWay ? "oneway" : SIGNS.test(cell) ? "sign" : "weight";
    edge[name in edge && !isWay ? "sign" : name] = cell;
  }
  return edge;
}

/** Returns the `drawing`, and the names of the columns that the family leaves `unused`. */
export function fromEdgeList(text, family, most) {
  const rows = text
    .split(/\r\n?|\n/)
    .map((line, at) => ({ line: line.trim(), number: at + 1 }))
    .filter(({ line }) => /[^\s,;]/.test(line) && !line.startsWith("#"));
  const first = rows.length ? cellsOf(rows[0].line) : [];
  const roles = rolesOf(first);
  const wanted = ["source", "target", ...family.edge];
  if (roles && family.edge.includes("sign") && !roles.includes("sign")) wanted.push("weight");
  const edges = rows.slice(roles ? 1 : 0).map(({ line, number }) => {
    try {
      const cells = cellsOf(line);
      if (!roles) return toEdge(byPosition(cells, family), family, false);
      if (cells.slice(roles.length).some(Boolean)) throw new Refusal("malformed");
      const named = cells.map((cell, at) => [roles[at], cell]);
      const used = named.filter(([role, cell]) => cell && wanted.includes(role));
      return toEdge(Object.fromEntries(used), family, false);
    } catch {
      throw new Refusal("line", { line: number, text: line.slice(0, 60) });
    }
  });
  if (!edges.length) throw new Refusal("empty");
  const unused = roles ? first.filter((name, at) => name && !wanted.includes(roles[at])) : [];
  return { drawing: fromNodeLink({ edges }, family, most), unused };
}
