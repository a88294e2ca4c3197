// Runs the lessons in Pyodide. It answers in order, with null where it cannot.

let ready;
let turn = Promise.resolve();

async function start(folder) {
  const { loadPyodide } = await import(`${folder}pyodide.mjs`);
  const [python, lessons] = await Promise.all([
    loadPyodide({ indexURL: folder }),
    fetch("../lessons.zip").then((response) => response.arrayBuffer()),
  ]);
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
