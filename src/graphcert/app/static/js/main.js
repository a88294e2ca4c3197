// Starts the home page and the lessons, and says what each of their controls does.

import { byId } from "./dom.js";
import { emptyDrawing, fromNodeLink } from "./drawing.js";
import { fromEdgeList } from "./edge_list.js";
import { randomGraph } from "./layout.js";
import { linkTo, readLink } from "./link.js";
import { Page } from "./page.js";
import { followPreferences } from "./preferences.js";
import { saveJson, savePictures } from "./saving.js";
import { Refusal, fetchJson, say, unmarked } from "./words.js";
import { Work } from "./work.js";

const MOST_FILE_BYTES = 1e6;

const [catalogue, config, questions] = await Promise.all([
  ...["lessons", "config", "questions"].map((name) => fetchJson(`${name}.json`)),
  followPreferences(() => page.attempt(() => work.open(work.lesson), { refit: false })),
]);
const work = new Work(catalogue);
await work.open(work.lesson);
const page = new Page(work, config, questions);

const read = (data) => fromNodeLink(data, work.family, work.most);
const on = (id, name, handle) => byId(id).addEventListener(name, handle);
const onAction = (id, name, action, options) =>
  on(id, name, ({ target }) => page.attempt(() => action(target), options));

/** No hash is the home page. A link's graph leaves the address once it is read, so that a reload
 * does not undo the student's edits. */
async function followAddress() {
  const { hash } = location;
  try {
    if (!hash) return void (page.isHome = true);
    const { lesson, step, graph, isExercise } = readLink(hash);
    if (!Object.hasOwn(catalogue.lessons, lesson)) throw new Refusal("lesson");
    const { family, most = catalogue.most } = catalogue.lessons[lesson];
    const drawing = graph !== undefined && fromNodeLink(graph, catalogue.families[family], most);
    await work.open(lesson);
    page.isHome = false;
    if (drawing) {
      work.turnTo({ drawing, isLinked: true });
      Object.assign(work, { step, mode: "watch" });
    }
    if (isExercise) work.mode = "practise";
  } finally {
    showAddress();
  }
}

function showAddress() {
  history.replaceState(null, "", page.isHome ? location.pathname : `#lesson=${work.lesson}`);
}

async function chooseGraph({ value }) {
  if (value.startsWith("own:")) {
    const id = value.slice("own:".length);
    work.turnTo({ id, drawing: work.shelf.get(id).drawing });
  } else if (value) work.turnTo(await work.exampleSheet(value, work.familyName));
}

async function importFile(input) {
  const [file] = input.files;
  if (!file) return;
  const text = await file.slice(0, MOST_FILE_BYTES).text();
  input.value = "";
  if (file.size > MOST_FILE_BYTES)
    throw new Refusal("size", { nodes: work.most[0], edges: work.most[1] });
  let data;
  try {
    data = JSON.parse(text);
  } catch {
    throw new Refusal("file", { file: file.name });
  }
  work.begin(read(data));
}

async function usePastedList() {
  try {
    const { drawing, unused } = fromEdgeList(byId("edge-list").value, work.family, work.most);
    byId("paste-dialog").close();
    await page.attempt(() => work.begin(drawing));
    if (unused.length) page.notify(say("ui.unused", { columns: unused.join(", ") }), "note");
  } catch (error) {
    byId("paste-fault").textContent = error.message;
  }
}

/** The file holds the graph too, so that `graphcert verify` needs no other. */
async function exportSolution() {
  const { tracks, error } = await page.currentSteps();
  if (error) return page.notify(error);
  const solutions = tracks.map(({ title, answer, conditions }) => ({
    method: title,
    ...answer,
    conditions: conditions.map(({ text, holds }) => ({ text: unmarked(text), holds })),
  }));
  const file = `${work.lesson}-solution.json`;
  saveJson(file, { ...page.graph(), solutions });
  page.notify(say("ui.saved_solution", { file }), "note");
}

function showLink() {
  const isExercise = byId("as-exercise").checked;
  byId("link").value = linkTo(work.lesson, isExercise ? 0 : work.step, page.graph(), isExercise);
}

onAction("lesson", "change", async ({ value }) => {
  await work.open(value);
  showAddress();
});
onAction("example", "change", chooseGraph);
onAction("modes", "click", ({ dataset }) => (work.mode = dataset.mode ?? work.mode));
onAction("show-report", "click", () => {
  work.mode = "report";
  scrollTo(0, 0);
});
onAction("clear", "click", () => {
  work.begin(read(emptyDrawing()));
  page.editor.tool = "node";
});
onAction("random", "click", () => work.begin(read(randomGraph(work.familyName))));
onAction("forget", "click", () => work.forget());
onAction("file", "change", importFile);
for (const way of ["undo", "redo"])
  onAction(way, "click", () => work.travel(way), { refit: false });
on("print", "click", () => print());
on("import", "click", () => byId("file").click());
on("paste", "click", () => {
  byId("paste-fault").textContent = "";
  byId("paste-dialog").showModal();
});
on("paste-use", "click", usePastedList);
on("share", "click", () => {
  byId("as-exercise").checked = work.mode === "practise";
  byId("as-exercise").disabled = Boolean(catalogue.lessons[work.lesson].tracks);
  showLink();
  byId("share-dialog").showModal();
  byId("link").select();
});
on("as-exercise", "change", showLink);
on("copy", "click", () => navigator.clipboard?.writeText(byId("link").value).catch(() => {}));
on("export-graph", "click", () => saveJson(`${work.lesson}-graph.json`, page.graph()));
on("export-solution", "click", exportSolution);
on("export-picture", "click", () => {
  const pictures = [...document.querySelectorAll("main > section:not([hidden]) .viewer svg")];
  const drawn = pictures.filter((picture) => picture.childElementCount);
  if (drawn.length) savePictures(`${work.lesson}-${work.step}.svg`, drawn);
});
document.addEventListener("keydown", (event) => {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  if (!way || !(event.ctrlKey || event.metaKey) || event.target.closest("input, textarea")) return;
  event.preventDefault();
  if (!page.isHome) page.attempt(() => work.travel(way), { refit: false });
});
window.addEventListener("hashchange", () => page.attempt(followAddress));
await page.attempt(followAddress);
// Until now a click would have been lost.
document.body.inert = false;
