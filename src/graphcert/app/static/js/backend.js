// Asking the lessons' Python for steps: on our server, or in a worker of the static site.

import { Refusal, fetchJson } from "./words.js";

function workerBackend(pyodide) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const waiting = [];
  worker.addEventListener("message", ({ data }) => waiting.shift()(data));
  worker.addEventListener("error", () => waiting.splice(0).forEach((answer) => answer(null)));
  return async (text) => {
    worker.postMessage({ pyodide: new URL(pyodide, location.href).href, text });
    return JSON.parse(await new Promise((answer) => waiting.push(answer)));
  };
}

export async function connect() {
  const { api, pyodide } = await fetchJson("config.json");
  const send = api ? (body) => fetchJson(api, { method: "POST", body }) : workerBackend(pyodide);
  return async (request) => {
    const response = await send(JSON.stringify(request)).catch(() => null);
    return response ?? { error: new Refusal("unreachable").message };
  };
}
