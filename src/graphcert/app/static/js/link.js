// A link that holds the lesson, the step and the whole graph. Every later version opens version 1.

import { Refusal } from "./words.js";

const VERSION = 1;

export function linkTo(lesson, step, graph, isExercise) {
  const bytes = new TextEncoder().encode(JSON.stringify(graph));
  const packed = btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  const parts = {
    v: VERSION,
    lesson,
    step,
    ...(isExercise && { mode: "practise" }),
    graph: packed,
  };
  return `${location.origin}${location.pathname}#${new URLSearchParams(parts)}`;
}

/** Without a version, an address names a lesson and holds no graph. */
export function readLink(hash) {
  const parts = new URLSearchParams(hash.slice(1));
  const place = { lesson: parts.get("lesson"), isExercise: parts.get("mode") === "practise" };
  if (!parts.has("v") && !parts.has("graph")) return place;
  if (Number(parts.get("v")) > VERSION) throw new Refusal("version");
  try {
    const text = atob(parts.get("graph").replaceAll("-", "+").replaceAll("_", "/"));
    const graph = JSON.parse(
      new TextDecoder().decode(Uint8Array.from(text, (byte) => byte.charCodeAt(0))),
    );
    if (parts.get("v") === "1") return { ...place, step: parseInt(parts.get("step")) || 0, graph };
  } catch {
    // Whatever went wrong, it is the link that is broken.
  }
  throw new Refusal("link");
}
