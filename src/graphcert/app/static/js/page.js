// Keeping the page in step with the student's work.

import { connect } from "./backend.js";
import { byId, html, press, refill } from "./dom.js";
import { toNodeLink } from "./drawing.js";
import { Editor } from "./editor.js";
import { settingFields } from "./fields.js";
import { questionCards } from "./home.js";
import { Player } from "./player.js";
import { trackReport } from "./report.js";
import { whyItWorks } from "./why.js";
import { Refusal, language, say } from "./words.js";

const SECTIONS = {
  watch: "player",
  practise: "player",
  edit: "editor",
  why: "why",
  report: "report",
};
const NAMES_IN_A_CHOICE = 3;

export class Page {
  constructor(work, config, questions) {
    Object.assign(this, { work, questions, canSolve: Boolean(config.solve), isHome: true });
    this.askForSteps = connect(config, ({ stage, done, total }) => {
      byId("waiting-text").textContent = say(`ui.loading_${stage}`);
      Object.assign(byId("waiting-bar"), { max: total, value: done + 0.3 });
    });
    this.editor = new Editor((change) => this.edit(change));
    this.player = new Player((step) => {
      work.step = step;
      work.save();
    });
  }

  notify(text, kind = "fault") {
    Object.assign(byId("notice"), { textContent: text, hidden: !text, className: kind });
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
    this.notify(refusal || (this.work.shelf.unstored.size ? say("ui.no_storage") : ""));
    this.show(refit && !refusal);
  }

  edit(change) {
    const drawing = structuredClone(this.work.sheet.drawing);
    const apply = () => {
      change(drawing);
      this.work.revise(drawing);
    };
    return this.attempt(apply, { refit: false });
  }

  graph() {
    return toNodeLink(this.work.sheet.drawing, this.work.family);
  }

  /** The steps of the drawing as it stands. They are asked for once for each state of it. */
  currentSteps() {
    const request = { lesson: this.work.lesson, lang: language, graph: this.graph(), marks: true };
    if (JSON.stringify(request) !== this.request) {
      this.request = JSON.stringify(request);
      this.steps = this.askForSteps(request);
    }
    return this.steps;
  }

  show(refit) {
    const { work, isHome } = this;
    if (work.catalogue.lessons[work.lesson].tracks && work.mode === "practise") work.mode = "watch";
    const view = (document.body.dataset.view = isHome ? "home" : SECTIONS[work.mode]);
    for (const id of ["home", ...Object.values(SECTIONS)]) byId(id).hidden = id !== view;
    document.title = isHome ? say("ui.title") : `${say(`lesson.${work.lesson}.title`)} · graphcert`;
    byId("solve-link").hidden = !this.canSolve;
    this.turn = Symbol("what is awaited for an earlier state is dropped");
    byId("waiting").hidden = true;
    if (view !== "player") this.player.pause();
    if (isHome) return this.showHome();
    this.showChoices();
    work.save();
    if (view === "editor") this.showEditor(refit);
    else if (view === "why") this.showWhy();
    else this.showSteps();
  }

  showHome() {
    byId("questions").replaceChildren(...questionCards(this.questions, this.canSolve));
    byId("install").hidden = this.canSolve;
  }

  showChoices() {
    const { work } = this;
    const { examples, tracks } = work.catalogue.lessons[work.lesson];
    const option = (value, text) => html("option", { value }, text);
    const group = (key, options) =>
      options.length ? [html("optgroup", { label: say(key) }, ...options)] : [];
    byId("lesson").replaceChildren(
      ...Object.entries(this.questions).flatMap(([name, { lessons }]) =>
        group(
          `question.${name}.title`,
          lessons.map((lesson) => option(lesson, say(`lesson.${lesson}.title`))),
        ),
      ),
    );
    byId("lesson").value = work.lesson;
    const own = work.shelf.list(work.familyName).map(({ id, drawing: { nodes } }, at) => {
      const names = nodes.slice(0, NAMES_IN_A_CHOICE).map((node) => node.id.slice(0, 8));
      if (nodes.length > names.length) names.push("…");
      return option(`own:${id}`, say("ui.own_graph", { number: at + 1, names: names.join(", ") }));
    });
    const given = examples.map((name) => option(name, say(`example.${name}`)));
    const current = work.sheet.example ?? `own:${work.sheet.id}`;
    const isListed = [...own, ...given].some(({ value }) => value === current);
    byId("example").replaceChildren(
      ...(isListed ? [] : [option("", say(work.sheet.isLinked ? "ui.linked" : "ui.new_graph"))]),
      ...group("ui.own_graphs", own),
      ...group("ui.examples", given),
    );
    byId("example").value = isListed ? current : "";
    press(byId("modes"), "mode", work.mode);
    byId("modes").querySelector("[data-mode=practise]").disabled = Boolean(tracks);
    refill(
      byId("settings"),
      settingFields(work.sheet.drawing, work.family, (change) => this.edit(change)),
    );
  }

  showEditor(refit) {
    for (const way of ["undo", "redo"]) byId(way).disabled = !this.work.history[way].length;
    byId("forget").disabled = !this.work.sheet.id;
    this.editor.show(this.work.sheet.drawing, this.work.family);
    if (refit || !this.editor.viewer.held) this.editor.fit();
  }

  async showWhy() {
    const { turn } = this;
    const parts = await whyItWorks(this.work.lesson).catch(() => null);
    if (!parts) this.notify(new Refusal("unreachable").message);
    else if (turn === this.turn) byId("why").replaceChildren(...parts);
  }

  async showSteps() {
    const [{ turn, work }, steps] = [this, this.currentSteps()];
    if (steps !== this.shownSteps) {
      this.shownSteps = null;
      this.player.load([]);
      byId("reports").replaceChildren();
      byId("waiting").hidden = false;
      byId("waiting-text").textContent ||= say("ui.loading");
    }
    const { tracks = [], error } = await steps;
    if (turn !== this.turn) return;
    byId("waiting").hidden = true;
    byId("waiting-text").textContent = "";
    byId("waiting-bar").removeAttribute("value");
    if (error) {
      this.request = null;
      return this.notify(error);
    }
    if (steps !== this.shownSteps) this.player.load(tracks);
    this.shownSteps = steps;
    if (work.mode === "report") byId("reports").replaceChildren(...tracks.map(trackReport));
    else if (work.mode === "practise") this.player.practise();
    else this.player.watch(work.step);
  }
}
