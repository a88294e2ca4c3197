// "Why it works": a lesson's problem, terms, theorem, certificate, running time and sources.

import { html } from "./dom.js";
import { fetchJson, language, say } from "./words.js";

export async function whyItWorks(lesson) {
  const { terms, sources, lessons } = await fetchJson(`why/${language}.json`);
  const own = lessons[lesson];
  const paragraphs = (name) => [own[name]].flat().map((text) => html("p", {}, text));
  const part = (name, children = paragraphs(name)) =>
    html("section", { class: `card ${name}` }, html("h2", {}, say(`why.${name}`)), ...children);
  const definitions = own.terms.flatMap((key) => [
    html("dt", {}, terms[key][0]),
    html("dd", {}, terms[key][1]),
  ]);
  const cited = own.sources.map((key) => html("li", {}, sources[key]));
  return [
    part("problem", [...paragraphs("problem"), html("p", {}, say(`lesson.${lesson}.intro`))]),
    part("terms", [html("dl", {}, ...definitions)]),
    part("theorem"),
    part("certificate"),
    part("time"),
    part("sources", [html("ul", {}, ...cited)]),
  ];
}
