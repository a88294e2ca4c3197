// The student's own graphs. Each has a key of its own in storage, so that neither an example, a
// link nor another tab can write over it.

import { keep, recall, storedKeys } from "./storage.js";

const PREFIX = "graphcert-graph-";

export class Shelf {
  constructor() {
    this.unstored = new Map(); // What the browser would not keep, for as long as the page lives.
  }

  get(id) {
    return this.unstored.get(id) ?? recall(PREFIX + id);
  }

  /** The oldest first. */
  list(family) {
    const stored = storedKeys().filter((key) => key.startsWith(PREFIX));
    const ids = new Set([
      ...stored.map((key) => key.slice(PREFIX.length)),
      ...this.unstored.keys(),
    ]);
    const graphs = [...ids].sort().map((id) => ({ id, ...this.get(id) }));
    return graphs.filter((graph) => graph.family === family && graph.drawing?.nodes?.length);
  }

  /** Keep `drawing` as the next state of the sheet `former`, and return its id. That is a new one
   * if `former` was not the student's, or if another tab has changed it since. */
  put(family, drawing, former) {
    const kept = former?.id && this.get(former.id);
    const isSame = kept && JSON.stringify(kept.drawing) === JSON.stringify(former.drawing);
    const id = isSame ? former.id : `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
    if (keep(PREFIX + id, { family, drawing })) this.unstored.delete(id);
    else this.unstored.set(id, { family, drawing });
    return id;
  }

  /** The id of this drawing, which is put on the shelf unless it is there. */
  idOf(family, drawing) {
    const isIt = (graph) => JSON.stringify(graph.drawing) === JSON.stringify(drawing);
    return this.list(family).find(isIt)?.id ?? this.put(family, drawing);
  }

  remove(id) {
    this.unstored.delete(id);
    keep(PREFIX + id, null);
  }
}
