// The forms for the question's settings, and for the selected node or edge.

import { html } from "./dom.js";
import { LONGEST_NAME, renamed, toNumber } from "./drawing.js";
import { Refusal, numberText, say } from "./words.js";

const labelled = (key, control) =>
  html("label", {}, html("span", {}, say(`field.${key}`)), control);

function textField(key, value, set, inputmode) {
  const change = ({ target }) => set(target.value);
  return labelled(key, html("input", { type: "text", value, inputmode, "data-key": key, change }));
}

function choiceField(key, options, current, set) {
  const items = options.map(([value, text]) =>
    html("option", { selected: value === current && "" }, text),
  );
  const change = ({ target }) => set(options[target.selectedIndex][0]);
  return labelled(key, html("select", { "data-key": key, change }, ...items));
}

const signOptions = () => [
  [1, say("option.positive")],
  [-1, say("option.negative")],
];

/** `edit(change)` applies a change to a copy of the drawing. */
export function settingFields({ graph, nodes }, family, edit) {
  const setter =
    (name, read = (value) => value) =>
    (value) =>
      edit((drawing) => (drawing.graph[name] = read(value)));
  const names = nodes.map(({ id }) => [id, id]);
  const ways = ["out", "in"].map((way) => [way, say(`option.${way}`)]);
  const fields = {
    start: () =>
      choiceField(
        family.way === "directed" ? "root" : "start",
        names,
        graph.start,
        setter("start"),
      ),
    end: () => choiceField("end", names, graph.end, setter("end")),
    direction: () => choiceField("direction", ways, graph.direction, setter("direction")),
    sign: () => choiceField("path_sign", signOptions(), graph.sign, setter("sign")),
    income: () =>
      textField("goal", numberText(graph.income ?? 0), setter("income", toNumber), "decimal"),
  };
  return family.settings.map((name) => fields[name]());
}

function rename(drawing, at, typed) {
  const [former, name] = [drawing.nodes[at].id, typed.trim()];
  const isTaken = name !== former && drawing.nodes.some(({ id }) => id === name);
  if (!name || name.length > LONGEST_NAME || isTaken) throw new Refusal("name");
  renamed(drawing, (id) => (id === former ? name : id));
}

export function nodeFields(node, at, family, edit) {
  const setter = (name) => (text) => edit((drawing) => (drawing.nodes[at][name] = toNumber(text)));
  return [
    html("h2", {}, say("ui.node", { name: node.id })),
    textField("id", node.id, (text) => edit((drawing) => rename(drawing, at, text))),
    ...family.node.map((name) => textField(name, numberText(node[name]), setter(name))),
  ];
}

export function edgeFields(edge, at, family, edit) {
  const set = (changes) => edit((drawing) => Object.assign(drawing.edges[at], changes()));
  const toggle = {
    type: "checkbox",
    checked: edge.oneway && "",
    "data-key": "oneway",
    change: () => set(() => ({ oneway: !edge.oneway })),
  };
  const fields = {
    weight: () =>
      textField("weight", numberText(edge.weight), (text) =>
        set(() => ({ weight: toNumber(text) })),
      ),
    sign: () => choiceField("sign", signOptions(), edge.sign, (sign) => set(() => ({ sign }))),
    oneway: () => labelled("oneway", html("input", toggle)),
  };
  const click = () => set(() => ({ source: edge.target, target: edge.source }));
  return [
    html("h2", {}, say("ui.edge", { tail: edge.source, head: edge.target })),
    ...family.edge.map((name) => fields[name]()),
    ...(family.way === "undirected"
      ? []
      : [html("button", { "data-key": "reverse", click }, say("ui.reverse"))]),
  ];
}
