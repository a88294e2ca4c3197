// The student's work: a drawing for each family with its history, and where they are. It survives a reload.

import { fromNodeLink, requireSize, tidied } from "./drawing.js";
import { fetchJson } from "./words.js";

const STORE = "graphcert-1";

function stored() {
  try {
    return JSON.parse(localStorage.getItem(STORE)) ?? {};
  } catch {
    return {};
  }
}

export class Work {
  constructor(catalogue) {
    const saved = stored();
    const oneOf = (value, choices, usual) => (choices.includes(value) ? value : usual);
    this.catalogue = catalogue;
    this.lesson = oneOf(saved.lesson, Object.keys(catalogue.lessons), "chu-liu-edmonds");
    this.language = oneOf(
      saved.language,
      ["en", "pt"],
      navigator.language.startsWith("pt") ? "pt" : "en",
    );
    this.theme = oneOf(saved.theme, ["light", "dark"], undefined);
    this.mode = oneOf(saved.mode, ["watch", "practise", "edit"], "watch");
    this.step = Number.isInteger(saved.step) ? saved.step : 0;
    this.sheets = { ...saved.sheets };
    this.histories = {};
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

  /** The drawing, and the name of the example that it still is. */
  get sheet() {
    return this.sheets[this.familyName];
  }

  get history() {
    return (this.histories[this.familyName] ??= { undo: [], redo: [] });
  }

  /** Turn to a lesson, with the drawing that was left there or else its first example. */
  async open(lesson) {
    const { family, examples } = this.catalogue.lessons[lesson];
    const read = (data) => fromNodeLink(data, this.catalogue.families[family], this.catalogue.most);
    try {
      this.sheets[family].drawing = read(this.sheets[family].drawing);
    } catch {
      this.sheets[family] = {
        drawing: read(await fetchJson(`examples/${examples[0]}.json`)),
        example: examples[0],
      };
    }
    this.lesson = lesson;
  }

  replace(drawing, example) {
    requireSize(drawing, this.most);
    this.history.undo.push(this.sheet);
    this.history.redo.length = this.step = 0;
    this.sheets[this.familyName] = { drawing: tidied(drawing), example };
  }

  /** `way` is "undo" or "redo". */
  travel(way) {
    if (!this.history[way].length) return;
    this.history[way === "undo" ? "redo" : "undo"].push(this.sheet);
    this.sheets[this.familyName] = this.history[way].pop();
    this.step = 0;
  }

  save() {
    const { lesson, language, theme, mode, step, sheets } = this;
    try {
      localStorage.setItem(STORE, JSON.stringify({ lesson, language, theme, mode, step, sheets }));
    } catch {
      // Without storage, as in some private windows, the page still works until it is closed.
    }
  }
}
