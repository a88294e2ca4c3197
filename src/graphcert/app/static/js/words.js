// The messages of the chosen language. The lessons' Python reads the same files.

import { html } from "./dom.js";

let messages = {};
export let language = "en";

export async function fetchJson(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Refusal("unreachable");
  return response.json();
}

export const canSay = (key) => Object.hasOwn(messages, key);

export const say = (key, facts = {}) =>
  messages[key].replace(/\{(\w+)\}/g, (_, name) => facts[name]);

export const numberText = (number) =>
  String(number).replace(".", messages.decimal).replace("-", "−");

// A lesson's sentence has these two marks around each node's name.
const NAME_MARKS = /[\u2068\u2069]/g;

/** A sentence as children for an element, with the nodes' names set apart. */
export const withNames = (sentence) =>
  sentence
    .split(NAME_MARKS)
    .map((part, at) => (at % 2 ? html("b", { class: "name" }, part) : part));

export const unmarked = (sentence) => sentence.replace(NAME_MARKS, "");

/** Something that the student is told in plain words. */
export class Refusal extends Error {
  constructor(key, facts) {
    super(canSay(`refusal.${key}`) ? say(`refusal.${key}`, facts) : key);
  }
}

export async function useLanguage(chosen) {
  const files = [`messages/${chosen}.json`, document.body.dataset.messages?.replace("*", chosen)];
  const parts = await Promise.all(files.filter(Boolean).map((file) => fetchJson(file)));
  [messages, language] = [Object.assign(...parts), chosen];
  document.documentElement.lang = chosen === "pt" ? "pt-BR" : "en";
  for (const element of document.querySelectorAll("[data-text]")) {
    element.textContent = say(element.dataset.text);
  }
  for (const element of document.querySelectorAll("[data-label]")) {
    element.title = element.ariaLabel = say(element.dataset.label);
  }
}
