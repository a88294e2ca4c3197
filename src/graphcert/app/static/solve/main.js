// The Solve page: a question, a file, how it was read, and the answer.

import { byId, html, refill } from "../js/dom.js";
import { followPreferences } from "../js/preferences.js";
import { canSay, fetchJson, say } from "../js/words.js";
import { showAnswer, showDownloads, showPicture, showProgress } from "./answer.js";
import { fieldFor, inWords } from "./form.js";
import { Job } from "./job.js";
import { readingParts, rowTable } from "./reading.js";

const job = new Job();
const [{ commands, mostBytes, canDraw }, families] = await Promise.all([
  fetchJson("commands.json"),
  fetchJson("solve/questions.json"),
  followPreferences(() => showAll()),
]);

/** `values` has the options by name, `reading` what the server made of the file, and `run` the
 * events of the last solve. `search` is set while that lasts. */
const state = { command: "postman", values: {}, reading: null, run: null, search: null };
const fields = () => commands[state.command].fields;
const familyOf = (command) => Object.keys(families).find((name) => command in families[name]);
const megabytes = { most: mostBytes / 1e6 };
const unreachable = () => ({ error: say("solve.unreachable") });

/** What is set for another command is remembered, and left out. */
function question() {
  const given = Object.entries(fields()).map(([name, { kind }]) => [
    name,
    kind.includes("file") && job.files.has(name) ? true : state.values[name],
  ]);
  return { command: state.command, options: Object.fromEntries(given) };
}

const form = {
  files: job.files,
  get values() {
    return state.values;
  },
  set(name, value) {
    state.values[name] = value;
    markStale();
    if (fields()[name].part !== "question" || name === "parity") read();
  },
  setFile(slot, file) {
    if (file?.size > mostBytes)
      return void (byId("fault").textContent = say("solve.too_large", megabytes));
    if (slot === "file") {
      // An example's options and tables, and another file's columns, do not fit this one.
      if (state.isSample) {
        job.files.clear();
        state.values = {};
      }
      delete state.values.columns;
      Object.assign(state, { run: null, isSample: false });
    }
    if (file) job.files.set(slot, file);
    else job.files.delete(slot);
    begin();
  },
};

function markStale() {
  if (!state.run?.answer) return;
  state.run.isStale = true;
  showAnswer(state.run);
}

/** After a change of the question or of a file. */
function begin() {
  state.search?.abandon();
  byId("fault").textContent = "";
  state.reading = null;
  markStale();
  showAll();
  read();
}

async function read() {
  if (!job.files.has("file")) return;
  const turn = (state.turn = Symbol("only the latest reading is shown"));
  refill(byId("reading"), [html("p", { class: "quiet" }, say("stage.reading"))]);
  const reading = await job.read(() => turn === state.turn && question()).catch(unreachable);
  if (turn !== state.turn) return;
  state.reading = reading;
  showReading();
}

function showQuestion() {
  const option = (name) =>
    html(
      "option",
      { value: name },
      canSay(`command.${name}`) ? say(`command.${name}`) : commands[name].help,
    );
  const groups = Object.entries(families).map(([family, own]) =>
    html(
      "optgroup",
      { label: say(`family.${family}`) },
      ...Object.keys(own)
        .filter((name) => name in commands)
        .map(option),
    ),
  );
  const others = Object.keys(commands).filter((name) => !familyOf(name));
  refill(byId("command"), [...groups, ...others.map(option)]);
  byId("command").value = state.command;
  const family = familyOf(state.command);
  refill(byId("about-command"), [inWords(`about.${state.command}`, commands[state.command].help)]);
  byId("about-file").textContent = family ? say(`files.${family}`) : "";
  byId("sample").hidden = !family;
  byId("limit").textContent = say("solve.limit", megabytes);
  byId("file-name").textContent = job.files.get("file")?.name ?? say("solve.drop");
}

function showFields() {
  for (const part of ["input", "format", "question"]) {
    const own = Object.entries(fields()).filter(([, field]) => field.part === part);
    refill(
      byId(`${part}-fields`),
      own.map(([name, field]) => fieldFor(name, field, form)),
    );
  }
}

function showReading() {
  const reading = state.reading ?? {};
  const setColumns = (text) => {
    form.set("columns", text);
    showFields();
  };
  refill(byId("reading"), readingParts(reading));
  refill(byId("rows"), [rowTable(reading, state.values.columns, setColumns)]);
  byId("rows").hidden = !byId("rows").childElementCount;
  refill(
    byId("node-names"),
    (reading.nodes ?? []).map((value) => html("option", { value })),
  );
}

/** Most real maps have streets that leave them and never come back. */
function remedy() {
  const { answer, isStale } = state.run;
  const canHelp = "largest_component" in fields() && !state.values.largest_component;
  if (answer.status !== "infeasible" || isStale || !canHelp) return null;
  const click = () => {
    state.values.largest_component = true;
    showFields();
    solve();
  };
  const attributes = { id: "remedy", class: "primary", disabled: Boolean(state.search) && "" };
  return html("button", { ...attributes, click }, say("solve.drop_streets"));
}

function showRun() {
  const { run } = state;
  byId("answer-step").hidden = !run?.answer;
  if (!run?.answer) return refill(byId("picture"), []);
  showAnswer(run, remedy());
  showDownloads(run, job, canDraw);
}

function showAll() {
  document.title = `${say("ui.solve")} · graphcert`;
  byId("reading-step").hidden = byId("solve-step").hidden = !job.files.has("file");
  showQuestion();
  showFields();
  showReading();
  showRun();
}

/** The first Stop keeps the best answer. A second one gives up on a step that will not end. */
function watchSearch() {
  const [aborter, start] = [new AbortController(), performance.now()];
  const search = {
    signal: aborter.signal,
    abandon: () => aborter.abort(),
    progress: { stage: "solving" },
  };
  search.show = () => showProgress(search.progress, Math.floor((performance.now() - start) / 1000));
  const timer = setInterval(search.show, 500);
  const showControls = (isRunning) => {
    byId("stop").hidden = byId("progress").hidden = !isRunning;
    byId("solve").disabled = isRunning;
  };
  search.end = () => {
    clearInterval(timer);
    showControls(false);
    state.search = null;
  };
  byId("stop").textContent = say("solve.stop");
  byId("stop").onclick = () => {
    job.stop().catch(search.abandon);
    if (!state.run?.command) search.abandon(); // It was still waiting for its turn.
    byId("stop").textContent = say("solve.give_up");
    // Not so soon that a double click would throw the answer away.
    byId("stop").onclick = null;
    setTimeout(() => state.search === search && (byId("stop").onclick = search.abandon), 1000);
  };
  showControls(true);
  byId("stop").focus();
  search.show();
  return search;
}

async function solve() {
  if (state.search) return;
  const search = (state.search = watchSearch());
  const run = (state.run = { name: state.command });
  byId("fault").textContent = byId("download-fault").textContent = "";
  showRun();
  const hear = (event) => {
    Object.assign(run, event);
    if (event.progress) search.progress = event.progress;
    search.show();
    if (!event.answer) return;
    run.warned = state.reading?.warnings ?? [];
    byId("stop").hidden = byId("progress").hidden = true;
    showRun();
    showPicture(run, job, canDraw);
    byId("answer-step").focus({ preventScroll: true });
    byId("answer-step").scrollIntoView();
  };
  const outcome = await job.solve(question(), hear, search.signal).catch(unreachable);
  search.end();
  if (search.signal.aborted) return;
  byId("fault").textContent = outcome.error ?? (run.answer ? "" : outcome.told);
  if (run.answer) {
    showRun();
    return showPicture({ files: [], ...run }, job, canDraw);
  }
  byId("solve").focus();
  byId("fault").scrollIntoView({ block: "nearest" });
}

async function takeSample() {
  const { files, options = {} } = families[familyOf(state.command)][state.command];
  const load = async ([slot, name]) => {
    const response = await fetch(`solve/samples/${name}`);
    return [slot, new File([await response.blob()], name)];
  };
  const loaded = await Promise.all(Object.entries(files).map(load));
  job.files.clear();
  for (const [slot, file] of loaded) job.files.set(slot, file);
  Object.assign(state, { values: { ...options }, isSample: true, run: null });
  begin();
}

function chooseCommand(name) {
  if (Object.hasOwn(commands, name)) state.command = name;
  history.replaceState(null, "", `#${state.command}`);
  state.run = null;
  begin();
  if (state.isSample && familyOf(state.command)) offerSample();
}

const offerSample = () =>
  takeSample().catch(() => (byId("fault").textContent = unreachable().error));
const on = (id, name, handle) => byId(id).addEventListener(name, handle);
on("command", "change", ({ target }) => chooseCommand(target.value));
on("choose", "click", () => byId("file").click());
on("sample", "click", offerSample);
on("file", "change", ({ target }) => {
  if (target.files.length) form.setFile("file", target.files[0]);
  target.value = "";
});
on("solve-form", "submit", (event) => {
  event.preventDefault();
  solve();
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("is-dragged-over", name === "dragover");
    if (name === "drop" && event.dataTransfer.files.length)
      form.setFile("file", event.dataTransfer.files[0]);
  });
}
window.addEventListener("hashchange", () => chooseCommand(location.hash.slice(1)));
chooseCommand(location.hash.slice(1));
document.body.inert = false;
