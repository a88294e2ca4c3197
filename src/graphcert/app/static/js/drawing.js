// A drawing is node-link data with a place for every node. Here it is checked, read and written.

import { arrange } from "./layout.js";
import { Refusal } from "./words.js";

export const LONGEST_NAME = 40;
const LARGEST_NUMBER = 1e9;
export const SIGNS = /^(?:(\+|pos.*)|(-|neg.*))$/i;
const ONE_WAY = /^(?:(yes|y|true|1|sim|s|>)|(no|n|false|0|não|nao))$/i;

export const emptyDrawing = () => ({ graph: {}, nodes: [], edges: [] });

export function toNumber(value) {
  const text = String(value).trim().replace("−", "-").replace(",", ".");
  const number = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (!(Math.abs(number) <= LARGEST_NUMBER)) throw new Refusal("number");
  return number;
}

function toName(value) {
  const name = ["string", "number"].includes(typeof value) ? String(value) : "";
  if (!name || name.length > LONGEST_NAME) throw new Refusal("malformed");
  return name;
}

function toFlag(value, pattern) {
  const found = pattern.exec(String(value).replace("−", "-"));
  if (!found) throw new Refusal("malformed");
  return Boolean(found[1]);
}

export function toEdge(given, family, isDirected) {
  const [source, target] = [given.source, given.target].map((end) => toName(end?.id ?? end));
  const weight = toNumber(given.weight ?? given.w ?? given.cost ?? given.length ?? 1);
  const edge = { source, target };
  if (family.edge.includes("sign")) {
    const sign = given.sign ?? (weight || 1);
    const isNumeric = /\d/.test(sign);
    if (isNumeric && !toNumber(sign)) throw new Refusal("malformed");
    edge.sign = (isNumeric ? toNumber(sign) > 0 : toFlag(sign, SIGNS)) ? 1 : -1;
  }
  if (family.edge.includes("weight")) edge.weight = edge.sign ? Math.abs(weight) : weight;
  if (family.edge.includes("oneway")) edge.oneway = toFlag(given.oneway ?? isDirected, ONE_WAY);
  return edge;
}

function toNode(given, family, at) {
  const record = typeof given === "object" && given !== null ? given : { id: given };
  const node = { id: toName(record.id ?? at) };
  if (record.x !== undefined && record.y !== undefined) {
    Object.assign(node, { x: toNumber(record.x), y: toNumber(record.y) });
  }
  const value = toNumber(record.value ?? 0);
  const usual = { cost: Math.max(-value, 0), income: Math.max(value, 0) };
  for (const name of family.node) node[name] = toNumber(record[name] ?? usual[name]);
  return node;
}

export function requireSize({ nodes, edges }, [mostNodes, mostEdges]) {
  if (nodes.length > mostNodes || edges.length > mostEdges) {
    throw new Refusal("size", { nodes: mostNodes, edges: mostEdges });
  }
}

/** A drawing for this family from any node-link data, or a `Refusal`. */
export function fromNodeLink(data, family, most) {
  const [listed, links] = [data?.nodes ?? [], data?.edges ?? data?.links];
  if (!Array.isArray(listed) || !Array.isArray(links) || links.some((link) => !link)) {
    throw new Refusal("malformed");
  }
  requireSize({ nodes: listed, edges: links }, most);
  const nodes = listed.map((node, at) => toNode(node, family, at));
  const names = new Set(nodes.map((node) => node.id));
  if (names.size < nodes.length) throw new Refusal("malformed");
  const edges = links.map((link) => toEdge(link, family, data.directed === true));
  if (family.way === "directed" && data.directed === false) {
    edges.push(...edges.map((edge) => ({ ...edge, source: edge.target, target: edge.source })));
  }
  for (const id of edges.flatMap((edge) => [edge.source, edge.target])) {
    if (!names.has(id)) nodes.push(toNode(id, family));
    names.add(id);
  }
  const given = data.graph ?? {};
  const graph = {
    start: String(given.start ?? given.root),
    end: String(given.end),
    direction: given.direction === "in" ? "in" : "out",
    sign: given.sign === -1 ? -1 : 1,
    income: toNumber(
      given.income ?? Math.ceil(nodes.reduce((sum, n) => sum + (n.income ?? 0), 0) / 2),
    ),
  };
  const drawing = { graph, nodes, edges };
  requireSize(drawing, most);
  arrange(drawing);
  return tidied(drawing);
}

/** The start and the end must be nodes. */
export function tidied(drawing) {
  const names = drawing.nodes.map((node) => node.id);
  if (!names.includes(drawing.graph.start)) drawing.graph.start = names[0];
  if (!names.includes(drawing.graph.end)) drawing.graph.end = names.at(-1);
  return drawing;
}

/** As the command line reads it. A mixed graph states no direction, so that `oneway` counts. */
export function toNodeLink({ graph, nodes, edges }, family) {
  const settings = Object.fromEntries(family.settings.map((name) => [name, graph[name]]));
  const way = family.way === "mixed" ? {} : { directed: family.way === "directed" };
  return { ...way, multigraph: true, graph: settings, nodes, edges };
}

/** Gives each node the name that `rename` makes of its own. */
export function renamed(drawing, rename) {
  for (const holder of [drawing.graph, ...drawing.nodes, ...drawing.edges]) {
    for (const part of ["id", "start", "end", "source", "target"])
      if (part in holder) holder[part] = rename(holder[part]);
  }
  return drawing;
}
