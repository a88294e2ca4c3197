// Asking the lessons' Python for steps: on our server, or in a worker of the static site.

import { Refusal, fetchJson } from "./words.js";

function workerBackend(pyodide, onStage) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const waiting = [];
  worker.addEventListener("message", ({ data }) =>
    data?.stage ? onStage(data) : waiting.shift()(data),
  );
  worker.addEventListener("error", () => waiting.splice(0).forEach((answer) => answer(null)));
  return async (text) => {
    worker.postMessage({ pyodide: new URL(pyodide, location.href).href, text });
    return JSON.parse(await new Promise((answer) => waiting.push(answer)));
  };
}

/** While Pyodide loads, `onStage` hears of each `stage`, and that `done` of the `total` are over. */
export function connect({ api, pyodide }, onStage) {
  const send = api
    ? (body) => fetchJson(api, { method: "POST", body })
    : workerBackend(pyodide, onStage);
  return async (request) => {
    const response = await send(JSON.stringify(request)).catch(() => null);
    return response ?? { error: new Refusal("unreachable").message };
  };
}
