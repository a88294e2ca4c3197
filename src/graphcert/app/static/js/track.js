// One algorithm's part of the page: its sentence, pictures, pseudocode, certificate and log.

import { html } from "./dom.js";
import { boxAround } from "./geometry.js";
import { Viewer } from "./viewer.js";
import { say } from "./words.js";

const card = (title, ...children) =>
  html("section", { class: "card" }, html("h2", {}, title), ...children);

export class TrackView {
  constructor(track, { isAlone, pick, reveal }) {
    this.track = track;
    const panels = track.frames.flatMap((frame) => frame.panels);
    const hasSide = panels.length > track.frames.length;
    this.boxes = new Map(
      [...new Set(panels.map((panel) => panel.title))].map((title) => [
        title,
        boxAround(panels.filter((panel) => panel.title === title)),
      ]),
    );
    this.viewers = [new Viewer({ pick }), ...(hasSide ? [new Viewer()] : [])];
    this.sentence = html("p", { "aria-live": "polite" });
    this.litLine = html("p", { class: "lit-line quiet", "aria-hidden": "true" });
    this.prompt = html("p");
    this.feedback = html("p", { class: "feedback", role: "status" });
    this.showMe = html("button", { click: reveal }, say("ui.show_me"));
    this.question = html(
      "div",
      { class: "card question" },
      this.prompt,
      this.showMe,
      this.feedback,
    );
    this.code = html("ol", { class: "code" }, ...track.code.map((line) => html("li", {}, line)));
    this.log = html("ol", { class: "log", tabindex: 0, "aria-label": say("ui.log") });
    const conditions = track.conditions.map(({ text, holds }) => {
      const mark = html(
        "b",
        { role: "img", "aria-label": say(holds ? "ui.holds" : "ui.fails") },
        holds ? "✓" : "✗",
      );
      return html("li", { class: holds ? "holds" : "fails" }, mark, html("span", {}, text));
    });
    this.certificate = card(
      say("ui.certificate"),
      html("ul", { class: "conditions" }, ...conditions),
    );
    const stage = [
      html(
        "div",
        { class: "card told" },
        !isAlone && html("h2", {}, track.title),
        this.sentence,
        this.litLine,
      ),
      this.question,
      html("div", { class: "panels" }, ...this.viewers.map((viewer) => viewer.figure)),
      html("p", { class: "legend quiet" }, track.legend),
    ];
    const aside = [
      this.certificate,
      card(say("ui.code"), this.code),
      card(say("ui.log"), this.log),
    ];
    const parts = [
      html("div", { class: "stage" }, ...stage),
      html("div", { class: "aside" }, ...aside),
    ];
    this.element = html("article", { class: hasSide ? "track two-panels" : "track" }, ...parts);
  }

  /** `practice` is null, or holds the open question, if any, and the word on the last answer. */
  show(step, practice) {
    const { frames } = this.track;
    const at = Math.min(step, frames.length - 1);
    const { text, line, panels } = frames[at];
    this.sentence.textContent = text;
    this.litLine.textContent = line < 0 ? "" : `▶ ${this.track.code[line].trim()}`;
    this.viewers.forEach((viewer, number) => {
      const panel = panels[number] ?? {
        title: say("ui.not_yet"),
        nodes: [],
        edges: [],
        outlines: [],
      };
      viewer.setHome(this.boxes.get(panel.title) ?? [0, 0, 600, 1]);
      viewer.show(panel, !number && Boolean(practice?.ask));
    });
    [...this.code.children].forEach(
      (item, number) => (item.ariaCurrent = number === line ? "step" : null),
    );
    this.log.replaceChildren(
      ...frames.slice(0, at + 1).map((frame, number) => html("li", {}, `${number}. ${frame.text}`)),
    );
    this.log.scrollTop = this.log.scrollHeight;
    this.certificate.hidden = at < frames.length - 1;
    this.question.hidden = !practice;
    this.showMe.hidden = !practice?.ask;
    const idle = at < frames.length - 1 ? say("ui.go_on") : "";
    this.prompt.textContent = practice?.ask
      ? `${say("ui.your_turn")}: ${practice.ask.prompt}`
      : idle;
    this.feedback.textContent = practice?.feedback ?? "";
  }
}
