// Drawing a graph with the mouse, a finger or the keyboard.

import { byId, html, press, refill } from "./dom.js";
import { edgeFields, nodeFields } from "./fields.js";
import { freePlace } from "./layout.js";
import { Viewer } from "./viewer.js";
import { numberText, say } from "./words.js";

const NUDGES = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
// The least room that the board shows, and the margin that it leaves for more nodes.
const [LEAST_BOARD, BOARD_MARGIN] = [{ x: 480, y: 300 }, 25];
const isNode = (key) => key?.startsWith("n");
const placeOf = (key) => Number(key.slice(1));
const rounded = ({ x, y }) => ({ x: Math.round(x), y: Math.round(y) });

/** As in the lessons, a sign stands after the weight, where it cannot be read as the weight's. */
const edgeLabels = (sign, weight) =>
  weight === undefined
    ? { label: sign }
    : { label: numberText(weight), sublabel: sign && `(${sign})` };

export class Editor {
  /** `edit(change)` applies a change to a copy of the drawing, and shows the outcome here. */
  constructor(edit) {
    Object.assign(this, { edit, tool: "move", selected: null, from: null });
    this.viewer = new Viewer({
      pick: (...click) => this.pick(...click),
      drag: (...move) => this.drag(...move),
    });
    this.viewer.picture.setAttribute("tabindex", 0);
    this.viewer.picture.addEventListener("keydown", (event) => this.onKey(event));
    this.viewer.fitButton.addEventListener("click", () => this.fit());
    document.addEventListener("keydown", (event) => this.onTyping(event));
    byId("inspector").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target.type !== "text") return;
      event.preventDefault();
      this.viewer.picture.focus({ preventScroll: true });
    });
    byId("board").append(this.viewer.figure);
    byId("tools").addEventListener("click", ({ target }) => {
      Object.assign(this, { tool: target.dataset.tool ?? this.tool, from: null });
      this.show(this.drawing, this.family);
    });
  }

  show(drawing, family) {
    Object.assign(this, { drawing, family });
    const items = isNode(this.selected) ? drawing.nodes : drawing.edges;
    const item = this.selected && items[placeOf(this.selected)];
    if (!item) this.selected = null;
    if (this.from && !drawing.nodes[placeOf(this.from)]) this.from = null;
    this.viewer.show(this.panel(drawing));
    press(byId("tools"), "tool", this.tool);
    byId("hint").textContent = say(`ui.hint_${this.tool}`);
    const remove = html("button", { click: () => this.remove(this.selected) }, say("ui.delete"));
    const close = html("button", { class: "close", click: () => this.deselect() }, say("ui.close"));
    byId("inspector").classList.toggle("is-open", Boolean(item) && !this.from);
    const fields =
      item &&
      (isNode(this.selected) ? nodeFields : edgeFields)(
        item,
        placeOf(this.selected),
        family,
        this.edit,
      );
    refill(
      byId("inspector"),
      item
        ? [...fields, remove, close]
        : [html("p", { class: "quiet" }, say("ui.nothing_selected"))],
    );
  }

  /** With room around the graph, for more nodes. */
  fit() {
    const panel = this.panel(this.drawing);
    const corners = [-1, 1].map((side) => {
      const edge = (axis) => {
        const places = panel.nodes.length ? panel.nodes.map((node) => node[axis]) : [0];
        const [low, high] = [Math.min(...places), Math.max(...places)];
        const span = Math.max(high - low + 2 * BOARD_MARGIN, LEAST_BOARD[axis]);
        return (low + high + side * span) / 2;
      };
      return { x: edge("x"), y: edge("y"), small: true };
    });
    this.viewer.hold([{ ...panel, nodes: [...panel.nodes, ...corners] }]);
  }

  panel({ graph, nodes, edges }) {
    const { settings, node: nodeParts, way } = this.family;
    const keyOf = (name) => `n${nodes.findIndex(({ id }) => id === name)}`;
    const marked = (key) => ({ key, lit: key === (this.from ?? this.selected) });
    const tagOf = (id) =>
      settings.find((name) => ["start", "end"].includes(name) && graph[name] === id);
    const drawnNodes = nodes.map(({ id, x, y, cost, income }, at) => ({
      ...marked(`n${at}`),
      ...{ x, y, label: id },
      tag: tagOf(id) && say(way === "directed" ? "tag.root" : `tag.${tagOf(id)}`),
      note: nodeParts.length
        ? say("note.cost_income", { cost: numberText(cost), income: numberText(income) })
        : "",
    }));
    const drawnEdges = edges.map(({ source, target, sign, weight, oneway }, at) => ({
      ...marked(`e${at}`),
      ...{
        tail: keyOf(source),
        head: keyOf(target),
        arrow: way === "directed" || oneway,
        dashed: sign < 0,
      },
      ...edgeLabels(sign && (sign > 0 ? "+" : "−"), weight),
    }));
    for (const node of drawnNodes) node.about = [node.label, node.note].filter(Boolean).join(": ");
    drawnEdges.forEach((edge, at) => {
      const name = say("ui.edge", { tail: edges[at].source, head: edges[at].target });
      const amounts = [edge.label, edge.sublabel].filter(Boolean).join(" ");
      edge.about = amounts ? `${name}: ${amounts}` : name;
    });
    return { title: say("panel.graph"), nodes: drawnNodes, edges: drawnEdges, outlines: [] };
  }

  pick(key, point) {
    document.activeElement?.closest("#inspector input")?.blur();
    if (this.tool === "node" && !key) return this.addNode(point ?? freePlace(this.drawing.nodes));
    if (this.tool === "edge" && isNode(key) && this.from) return this.addEdge(this.from, key);
    Object.assign(this, {
      selected: key ?? null,
      from: this.tool === "edge" && isNode(key) ? key : null,
    });
    this.show(this.drawing, this.family);
  }

  drag(key, point, endKey) {
    if (!isNode(key)) return false;
    const move = (drawing) => Object.assign(drawing.nodes[placeOf(key)], rounded(point));
    if (this.tool === "edge" && endKey === undefined) {
      this.viewer.sketch(this.drawing.nodes[placeOf(key)], point);
    } else if (this.tool === "edge") {
      if (isNode(endKey) && endKey !== key) this.addEdge(key, endKey);
      else this.pick(key);
    } else if (endKey === undefined) {
      const preview = structuredClone(this.drawing);
      move(preview);
      this.viewer.show(this.panel(preview));
    } else {
      this.edit(move);
    }
    return true;
  }

  addNode(point) {
    const id = [..."abcdefghijklmnopqrstuvwxyz"].find(
      (name) => !this.drawing.nodes.some((node) => node.id === name),
    );
    const parts = Object.fromEntries(this.family.node.map((name) => [name, 1]));
    this.selected = `n${this.drawing.nodes.length}`;
    this.edit((drawing) => drawing.nodes.push({ id, ...rounded(point), ...parts }));
  }

  addEdge(...keys) {
    const [source, target] = keys.map((key) => this.drawing.nodes[placeOf(key)].id);
    const parts = Object.fromEntries(
      this.family.edge.map((name) => [name, name === "oneway" ? false : 1]),
    );
    Object.assign(this, { selected: `e${this.drawing.edges.length}`, from: null });
    this.edit((drawing) => drawing.edges.push({ source, target, ...parts }));
  }

  remove(key) {
    Object.assign(this, { selected: null, from: null });
    this.edit((drawing) => {
      const [{ id }] = (isNode(key) ? drawing.nodes : drawing.edges).splice(placeOf(key), 1);
      drawing.edges = drawing.edges.filter(({ source, target }) => source !== id && target !== id);
    });
    this.viewer.picture.focus({ preventScroll: true });
  }

  deselect() {
    Object.assign(this, { selected: null, from: null });
    this.show(this.drawing, this.family);
    if (document.activeElement === document.body)
      this.viewer.picture.focus({ preventScroll: true });
  }

  /** Typing goes to the selected edge's weight or the selected node's name; + and − set a sign. */
  onTyping(event) {
    const isTaken = event.target.closest("input, select, textarea, dialog");
    const isText = /^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey;
    if (isTaken || !isText || !this.selected || byId("editor").hidden) return;
    const sign = { "+": 1, "-": -1 }[event.key];
    if (sign && !isNode(this.selected) && this.family.edge.includes("sign")) {
      this.edit((drawing) => (drawing.edges[placeOf(this.selected)].sign = sign));
    } else {
      const field = byId("inspector").querySelector("input[type=text]");
      field?.focus();
      field?.select();
    }
  }

  onKey(event) {
    const key = event.target.dataset.key ?? this.selected;
    if (event.key === "Escape") this.deselect();
    else if (key && ["Delete", "Backspace"].includes(event.key)) this.remove(key);
    else if (isNode(key) && NUDGES[event.key]) {
      const [{ x, y }, [dx, dy]] = [this.drawing.nodes[placeOf(key)], NUDGES[event.key]];
      this.edit((drawing) => Object.assign(drawing.nodes[placeOf(key)], { x: x + dx, y: y + dy }));
    } else return;
    event.preventDefault();
  }
}
