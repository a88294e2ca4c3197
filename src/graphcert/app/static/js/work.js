// The student's work: a sheet for each family with its history, and where they are.
//
// A sheet is a `drawing` with its source: the name of an `example`, the `id` of one of the student's
// graphs on the shelf, or `isLinked`. Each tab comes back to its own sheets after a reload.

import { fromNodeLink, renamed, requireSize, tidied } from "./drawing.js";
import { Shelf } from "./shelf.js";
import { STATE, amend, keep, oneOf, recall } from "./storage.js";
import { canSay, fetchJson, say } from "./words.js";

const MODES = ["watch", "practise", "edit", "why"];

export class Work {
  constructor(catalogue) {
    const saved = recall(STATE, "sessionStorage") ?? recall(STATE) ?? {};
    Object.assign(this, { catalogue, shelf: new Shelf(), histories: {}, sheets: {} });
    this.lesson = oneOf(saved.lesson, Object.keys(catalogue.lessons), "chu-liu-edmonds");
    this.mode = oneOf(saved.mode, MODES, "watch");
    this.step = Number.isInteger(saved.step) ? saved.step : 0;
    for (const family of Object.keys(catalogue.families)) {
      const { drawing, example, id, isLinked } = saved.sheets?.[family] ?? {};
      if (!drawing || example) this.sheets[family] = { example };
      else if (isLinked) this.sheets[family] = { drawing, isLinked };
      // A sheet without a source was saved by a release that had no shelf.
      else if (!id) this.sheets[family] = { drawing, id: this.shelf.idOf(family, drawing) };
      else this.sheets[family] = { drawing: this.shelf.get(id)?.drawing, id };
    }
  }

  get familyName() {
    return this.catalogue.lessons[this.lesson].family;
  }

  get family() {
    return this.catalogue.families[this.familyName];
  }

  get most() {
    return this.catalogue.lessons[this.lesson].most ?? this.catalogue.most;
  }

  get sheet() {
    return this.sheets[this.familyName];
  }

  get history() {
    return (this.histories[this.familyName] ??= { undo: [], redo: [] });
  }

  /** An example's sheet, with its nodes named in the student's language. */
  async exampleSheet(example, family) {
    const data = await fetchJson(`examples/${example}.json`);
    const drawing = fromNodeLink(data, this.catalogue.families[family], this.catalogue.most);
    const translated = (name) => (canSay(`name.${name}`) ? say(`name.${name}`) : name);
    return { drawing: renamed(drawing, translated), example };
  }

  /** Turn to a lesson, with the drawing that was left there or else its first example. */
  async open(lesson) {
    const { family, examples } = this.catalogue.lessons[lesson];
    const { drawing, example } = this.sheets[family];
    if (example || !this.isDrawing(drawing, family)) {
      this.sheets[family] = await this.exampleSheet(oneOf(example, examples, examples[0]), family);
    }
    if (lesson !== this.lesson) this.step = 0;
    this.lesson = lesson;
  }

  isDrawing(data, family) {
    try {
      return Boolean(fromNodeLink(data, this.catalogue.families[family], this.catalogue.most));
    } catch {
      return false;
    }
  }

  turnTo(sheet) {
    this.history.undo.push(this.sheet);
    this.history.redo.length = this.step = 0;
    this.sheets[this.familyName] = sheet;
  }

  /** Begin another graph of the student's own. */
  begin(drawing) {
    this.revise(drawing, null);
  }

  /** The drawing after an edit. An example or a linked graph becomes the student's own. */
  revise(drawing, former = this.sheet) {
    requireSize(drawing, this.most);
    this.turnTo({ drawing: tidied(drawing), id: this.shelf.put(this.familyName, drawing, former) });
  }

  /** Take the graph off the shelf. Undo brings it back. */
  async forget() {
    const { id } = this.sheet;
    const [example] = this.catalogue.lessons[this.lesson].examples;
    this.turnTo(await this.exampleSheet(example, this.familyName));
    this.shelf.remove(id);
  }

  /** `way` is "undo" or "redo". */
  travel(way) {
    if (!this.history[way].length) return;
    const [former, next] = [this.sheet, { ...this.history[way].pop() }];
    this.history[way === "undo" ? "redo" : "undo"].push(former);
    if (next.id && next.id === former.id) {
      next.id = this.shelf.put(this.familyName, next.drawing, former);
    } else if (next.id) next.id = this.shelf.idOf(this.familyName, next.drawing);
    this.sheets[this.familyName] = next;
    this.step = 0;
  }

  save() {
    const { lesson, mode, step, sheets } = this;
    keep(STATE, { lesson, mode, step, sheets }, "sessionStorage");
    amend({ lesson, mode, step, sheets });
  }
}
