// One algorithm's part of the page: its sentence, pictures, pseudocode, certificate and log.

import { html } from "./dom.js";
import { Viewer } from "./viewer.js";
import { say, withNames } from "./words.js";

const card = (kind, title, ...children) =>
  html("section", { class: `card ${kind}` }, html("h2", {}, title), ...children);

export function conditionList(conditions) {
  const items = conditions.map(({ text, holds }) => {
    const mark = html(
      "span",
      { class: "mark", role: "img", "aria-label": say(holds ? "ui.holds" : "ui.fails") },
      holds ? "✓" : "✗",
    );
    const words = html("span", {}, ...withNames(text));
    return html("li", { class: holds ? "holds" : "fails" }, mark, words);
  });
  return html("ul", { class: "conditions" }, ...items);
}

/** A line that begins with spaces belongs to the one before it. */
export function codeList(lines) {
  const item = (line) => html("li", { class: line.startsWith(" ") && "inner" }, line.trim());
  return html("ol", { class: "code" }, ...lines.map(item));
}

export const stripParts = ({ title, items }) => [
  html("span", { class: "quiet" }, title),
  ...items.map(({ text, look }) => html("span", { class: `item ${look}` }, ...withNames(text))),
];

/** All states of each panel, by its title. One view holds them all, so that nothing jumps. */
export const panelsByTitle = (track) =>
  Map.groupBy(
    track.frames.flatMap((frame) => frame.panels),
    (panel) => panel.title,
  );

export class TrackView {
  constructor(track, { isAlone, pick, proceed }) {
    Object.assign(this, { track, panels: panelsByTitle(track) });
    const hasSide = track.frames.some((frame) => frame.panels.length > 1);
    this.viewers = [new Viewer({ pick }), ...(hasSide ? [new Viewer()] : [])];
    this.sentence = html("p", { "aria-live": "polite" });
    this.litLine = html("p", { class: "lit-line quiet", "aria-hidden": "true" });
    this.prompt = html("p", { class: "prompt", "aria-live": "polite" });
    this.feedback = html("p", { class: "feedback", role: "status" });
    // One button for all stages of a question, so that the keyboard never loses its place.
    this.proceed = html("button", { class: "proceed", click: proceed });
    this.question = html(
      "div",
      { class: "card question" },
      this.prompt,
      this.proceed,
      this.feedback,
    );
    this.strip = html("p", { class: "strip" });
    this.code = codeList(track.code);
    this.log = html("ol", { class: "log", tabindex: 0, "aria-label": say("ui.log") });
    this.certificate = card("certificate", say("ui.certificate"), conditionList(track.conditions));
    const heading = !isAlone && html("h2", {}, track.title);
    const stage = [
      html("div", { class: "card told" }, heading, this.sentence, this.litLine),
      this.question,
      html("div", { class: "panels" }, ...this.viewers.map((viewer) => viewer.figure)),
      this.strip,
      html("p", { class: "legend quiet" }, `${track.legend} ${say("ui.point")}`),
    ];
    const aside = [
      this.certificate,
      card("pseudocode", say("ui.code"), this.code),
      card("history", say("ui.log"), this.log),
    ];
    this.element = html(
      "article",
      { class: hasSide ? "track two-panels" : "track" },
      html("div", { class: "stage" }, ...stage),
      html("div", { class: "aside", tabindex: 0 }, ...aside),
    );
  }

  /** `practice` is null, or holds the `prompt`, the `feedback` and the button's `action`. */
  show(step, practice) {
    const { frames } = this.track;
    const at = Math.min(step, frames.length - 1);
    const { text, line, panels, strip } = frames[at];
    this.sentence.replaceChildren(...withNames(text));
    this.litLine.textContent = line < 0 ? "" : `▶ ${this.track.code[line].trim()}`;
    this.strip.hidden = !strip;
    this.strip.replaceChildren(...(strip ? stripParts(strip) : []));
    [...this.code.children].forEach(
      (item, number) => (item.ariaCurrent = number === line ? "step" : null),
    );
    const told = frames.slice(0, at + 1).map((frame, number) => `${number}. ${frame.text}`);
    this.log.replaceChildren(...told.map((each) => html("li", {}, ...withNames(each))));
    this.certificate.hidden = at < frames.length - 1;
    this.log.scrollTop = this.log.scrollHeight;
    this.question.hidden = !practice;
    this.prompt.replaceChildren(...withNames(practice?.prompt ?? ""));
    this.feedback.replaceChildren(...withNames(practice?.feedback ?? ""));
    this.proceed.textContent = practice?.action ?? "";
    const blank = { title: say("ui.not_yet"), nodes: [], edges: [], outlines: [] };
    this.viewers.forEach((viewer, number) => {
      const panel = panels[number] ?? blank;
      viewer.hold(this.panels.get(panel.title));
      viewer.show(panel);
    });
  }
}
