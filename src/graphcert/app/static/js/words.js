// The messages of the chosen language. The lessons' Python reads the same files.

let messages = {};

export async function fetchJson(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Refusal("unreachable");
  return response.json();
}

export const say = (key, facts = {}) =>
  messages[key].replace(/\{(\w+)\}/g, (_, name) => facts[name]);

export const numberText = (number) =>
  String(number).replace(".", messages.decimal).replace("-", "−");

/** Something that the student is told in plain words. */
export class Refusal extends Error {
  constructor(key, facts) {
    super(messages[`refusal.${key}`] ? say(`refusal.${key}`, facts) : key);
  }
}

export async function useLanguage(language) {
  messages = await fetchJson(`messages/${language}.json`);
  document.documentElement.lang = language === "pt" ? "pt-BR" : "en";
  document.title = say("ui.title");
  for (const element of document.querySelectorAll("[data-text]")) {
    element.textContent = say(element.dataset.text);
  }
  for (const element of document.querySelectorAll("[data-label]")) {
    element.title = element.ariaLabel = say(element.dataset.label);
  }
}
