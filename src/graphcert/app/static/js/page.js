// Keeping the page in step with the student's work.

import { byId, html, press, refill } from "./dom.js";
import { toNodeLink } from "./drawing.js";
import { Editor } from "./editor.js";
import { settingFields } from "./fields.js";
import { Player } from "./player.js";
import { Refusal, say } from "./words.js";

export class Page {
  constructor(work, askForSteps) {
    Object.assign(this, { work, askForSteps, request: null, steps: null });
    this.editor = new Editor((change) => this.edit(change));
    this.player = new Player((step) => {
      work.step = step;
      work.save();
    });
  }

  notify(text) {
    byId("notice").textContent = text;
    byId("notice").hidden = !text;
  }

  /** Do something to the work and show the outcome. A refusal leaves the drawing as it was. */
  async attempt(action, { refit = true } = {}) {
    let refusal = "";
    try {
      const pending = action();
      if (pending instanceof Promise) await pending;
    } catch (error) {
      refusal = (error instanceof Refusal ? error : new Refusal("unreachable")).message;
    }
    this.notify(refusal);
    this.show(refit && !refusal);
  }

  edit(change) {
    const drawing = structuredClone(this.work.sheet.drawing);
    const apply = () => {
      change(drawing);
      this.work.replace(drawing);
    };
    return this.attempt(apply, { refit: false });
  }

  graph() {
    return toNodeLink(this.work.sheet.drawing, this.work.family);
  }

  /** The steps of the drawing as it stands. They are asked for once for each state of it. */
  currentSteps() {
    const request = { lesson: this.work.lesson, lang: this.work.language, graph: this.graph() };
    if (JSON.stringify(request) !== this.request) {
      this.request = JSON.stringify(request);
      this.steps = this.askForSteps(request);
    }
    return this.steps;
  }

  show(refit) {
    const { work } = this;
    const { examples, tracks } = work.catalogue.lessons[work.lesson];
    if (tracks && work.mode === "practise") work.mode = "watch";
    const option = (value, key) => html("option", { value }, say(key));
    const lessons = Object.keys(work.catalogue.lessons).map((name) =>
      option(name, `lesson.${name}.title`),
    );
    const own = examples.includes(work.sheet.example) ? [] : [option("", "ui.own_graph")];
    byId("lesson").replaceChildren(...lessons);
    byId("example").replaceChildren(
      ...own,
      ...examples.map((name) => option(name, `example.${name}`)),
    );
    [byId("lesson").value, byId("example").value] = [
      work.lesson,
      own.length ? "" : work.sheet.example,
    ];
    byId("language").value = work.language;
    const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
    document.documentElement.dataset.theme = work.theme ?? (prefersDark ? "dark" : "light");
    byId("intro").textContent = say(`lesson.${work.lesson}.intro`);
    press(byId("modes"), "mode", work.mode);
    byId("modes").querySelector("[data-mode=practise]").disabled = Boolean(tracks);
    refill(
      byId("settings"),
      settingFields(work.sheet.drawing, work.family, (change) => this.edit(change)),
    );
    byId("editor").hidden = work.mode !== "edit";
    byId("player").hidden = work.mode === "edit";
    work.save();
    if (work.mode === "edit") this.showEditor(refit);
    else this.showSteps();
  }

  showEditor(refit) {
    this.player.pause();
    for (const way of ["undo", "redo"]) byId(way).disabled = !this.work.history[way].length;
    this.editor.show(this.work.sheet.drawing, this.work.family);
    if (refit || !this.editor.viewer.box) this.editor.fit();
  }

  async showSteps() {
    const steps = this.currentSteps();
    this.player.isPractice = this.work.mode === "practise";
    if (steps === this.shownSteps) return this.player.go(this.work.step);
    this.shownSteps = null;
    this.player.load([], 0);
    byId("tracks").replaceChildren(
      html("p", { class: "card told", role: "status" }, say("ui.loading")),
    );
    const { tracks, error } = await steps;
    if (steps !== this.steps) return;
    this.player.load(tracks ?? [], this.work.step);
    if (error) {
      this.notify(error);
      this.request = null;
    } else {
      this.shownSteps = steps;
    }
  }
}
