// Runs the lessons in Pyodide. It answers in order, with null where it cannot.

const STAGES = ["loader", "python", "lessons"];
let ready;
let turn = Promise.resolve();

const report = (stage) =>
  self.postMessage({ stage, done: STAGES.indexOf(stage), total: STAGES.length });

async function start(folder) {
  report("loader");
  const { loadPyodide } = await import(`${folder}pyodide.mjs`);
  report("python");
  const [python, lessons] = await Promise.all([
    loadPyodide({ indexURL: folder }),
    fetch("../lessons.zip").then((response) => response.arrayBuffer()),
  ]);
  report("lessons");
  python.unpackArchive(lessons, "zip");
  return python.pyimport("graphcert.app.lessons.service").respond_to_json;
}

self.addEventListener("message", ({ data }) => {
  ready ??= start(data.pyodide);
  turn = turn
    .then(async () => (await ready)(data.text))
    .catch(() => null)
    .then((answer) => self.postMessage(answer));
});
