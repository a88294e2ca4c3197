// Starts the page, and says what each of its controls does.

import { connect } from "./backend.js";
import { byId } from "./dom.js";
import { emptyDrawing, fromEdgeList, fromNodeLink } from "./drawing.js";
import { randomGraph } from "./layout.js";
import { linkTo, readLink } from "./link.js";
import { Page } from "./page.js";
import { saveJson, savePictures } from "./saving.js";
import { Refusal, fetchJson, useLanguage } from "./words.js";
import { Work } from "./work.js";

const MOST_FILE_BYTES = 1e6;

const work = new Work(await fetchJson("lessons.json"));
const [askForSteps] = await Promise.all([connect(), useLanguage(work.language)]);
await work.open(work.lesson);
const page = new Page(work, askForSteps);

const read = (data) => fromNodeLink(data, work.family, work.most);
const on = (id, name, handle) => byId(id).addEventListener(name, handle);
const onAction = (id, name, action, options) =>
  on(id, name, ({ target }) => page.attempt(() => action(target), options));

async function followLink() {
  const { hash } = location;
  if (!hash) return;
  // From here on the work is the student's own, and a reload must not undo their edits.
  history.replaceState(null, "", location.pathname);
  const { lesson, step, graph } = readLink(hash);
  if (!Object.hasOwn(work.catalogue.lessons, lesson)) throw new Refusal("lesson");
  const { family, most = work.catalogue.most } = work.catalogue.lessons[lesson];
  const drawing = fromNodeLink(graph, work.catalogue.families[family], most);
  await work.open(lesson);
  work.replace(drawing);
  Object.assign(work, { step, mode: "watch" });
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
  work.replace(read(data));
}

function usePastedList() {
  try {
    const drawing = fromEdgeList(byId("edge-list").value, work.family, work.most);
    byId("paste-dialog").close();
    page.attempt(() => work.replace(drawing));
  } catch (error) {
    byId("paste-fault").textContent = error.message;
  }
}

async function exportSolution() {
  const { tracks, error } = await page.currentSteps();
  if (error) return page.notify(error);
  const answers = tracks.map(({ title, answer, conditions }) => ({
    method: title,
    ...answer,
    conditions,
  }));
  saveJson(`${work.lesson}-solution.json`, { ...page.graph(), solutions: answers });
}

onAction("lesson", "change", async ({ value }) => {
  await work.open(value);
  work.step = 0;
});
onAction(
  "example",
  "change",
  async ({ value }) =>
    value && work.replace(read(await fetchJson(`examples/${value}.json`)), value),
);
onAction(
  "language",
  "change",
  async ({ value }) => {
    await useLanguage(value);
    work.language = value;
  },
  { refit: false },
);
onAction(
  "theme",
  "click",
  () => (work.theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark"),
  { refit: false },
);
onAction("modes", "click", ({ dataset }) => (work.mode = dataset.mode ?? work.mode));
onAction("clear", "click", () => {
  work.replace(read(emptyDrawing()));
  page.editor.tool = "node";
});
onAction("random", "click", () => work.replace(read(randomGraph(work.familyName))));
onAction("file", "change", importFile);
for (const way of ["undo", "redo"])
  onAction(way, "click", () => work.travel(way), { refit: false });
on("import", "click", () => byId("file").click());
on("paste", "click", () => {
  byId("paste-fault").textContent = "";
  byId("paste-dialog").showModal();
});
on("paste-use", "click", usePastedList);
on("share", "click", () => {
  byId("link").value = linkTo(work.lesson, work.step, page.graph());
  byId("share-dialog").showModal();
  byId("link").select();
});
on("copy", "click", () => navigator.clipboard?.writeText(byId("link").value).catch(() => {}));
on("export-graph", "click", () => saveJson(`${work.lesson}-graph.json`, page.graph()));
on("export-solution", "click", exportSolution);
on("export-picture", "click", () => {
  const pictures = [...document.querySelectorAll("main > section:not([hidden]) .picture")].filter(
    (picture) => picture.childElementCount,
  );
  if (pictures.length) savePictures(`${work.lesson}-${work.step}.svg`, pictures);
});
document.addEventListener("keydown", (event) => {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!way || !(event.ctrlKey || event.metaKey) || event.target.closest("input, textarea")) return;
  event.preventDefault();
  page.attempt(() => work.travel(way), { refit: false });
});
window.addEventListener("hashchange", () => page.attempt(followLink));
// Until now a click would have been lost.
document.body.inert = false;
await page.attempt(followLink);
