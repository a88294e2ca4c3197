// All steps of a lesson on one page, for printing.

import { html, svg } from "./dom.js";
import { framing, stretched } from "./framing.js";
import { drawPanel } from "./picture.js";
import { codeList, conditionList, panelsByTitle, stripParts } from "./track.js";
import { say, withNames } from "./words.js";

const PICTURE_PIXELS = [520, 340];

export function stillPicture(panel, { stretch, box }) {
  const { elements } = drawPanel(stretched(panel, stretch), false);
  const attributes = { viewBox: box.join(" "), role: "img", "aria-label": panel.title };
  return svg("svg", { class: "picture", ...attributes }, ...elements);
}

export function trackReport(track) {
  const views = new Map();
  for (const [title, panels] of panelsByTitle(track))
    views.set(title, framing(panels, PICTURE_PIXELS));
  const figure = (panel) =>
    html(
      "figure",
      {},
      html("figcaption", { class: "quiet" }, panel.title),
      stillPicture(panel, views.get(panel.title)),
    );
  const steps = track.frames.map(({ text, panels, strip }) =>
    html(
      "li",
      {},
      html("p", {}, ...withNames(text)),
      html("div", { class: "stills" }, ...panels.map(figure)),
      strip && html("p", { class: "strip" }, ...stripParts(strip)),
    ),
  );
  return html(
    "article",
    { class: "card report" },
    html("h2", {}, track.title),
    codeList(track.code),
    html("p", { class: "quiet" }, track.legend),
    html("ol", { class: "steps", start: "0" }, ...steps),
    html("h3", {}, say("ui.certificate")),
    conditionList(track.conditions),
  );
}
