// The home page: a card for each question, which leads to its lessons and to the Solve page.

import { html } from "./dom.js";
import { stillPicture } from "./report.js";
import { say } from "./words.js";

const VIEW = { stretch: [1, 1], box: [-30, -25, 360, 190] };

/** In `questions.json` a node is [x, y, look], and an edge [tail, head, look, "arrow" or "dashed"]. */
function sketch(name, { nodes, edges }) {
  const panel = {
    title: say(`question.${name}.picture`),
    nodes: nodes.map(([x, y, look], at) => ({ key: `n${at}`, label: "", small: true, x, y, look })),
    edges: edges.map(([tail, head, look, style], at) => ({
      ...{ key: `e${at}`, tail: `n${tail}`, head: `n${head}`, look },
      ...{ arrow: style === "arrow", dashed: style === "dashed" },
    })),
    outlines: [],
  };
  return stillPicture(panel, VIEW);
}

export function questionCards(questions, canSolve) {
  const lessonLink = (lesson) =>
    html("li", {}, html("a", { href: `#lesson=${lesson}` }, say(`lesson.${lesson}.title`)));
  return Object.entries(questions).map(([name, question]) =>
    html(
      "section",
      { class: "card question-card" },
      sketch(name, question),
      html("h2", {}, say(`question.${name}.title`)),
      html("p", {}, say(`question.${name}.text`)),
      html("h3", { class: "quiet" }, say("ui.learn")),
      html("ul", {}, ...question.lessons.map(lessonLink)),
      canSolve &&
        html(
          "a",
          { class: "button primary", href: `solve.html#${question.command}` },
          say(`question.${name}.solve`),
        ),
    ),
  );
}
