// The language and the theme, which all pages share.

import { byId } from "./dom.js";
import { STATE, amend, oneOf, recall } from "./storage.js";
import { useLanguage } from "./words.js";

/** Applies the stored choices, and awaits `onLanguage` after each change of language. */
export async function followPreferences(onLanguage) {
  const [saved, root] = [recall(STATE) ?? {}, document.documentElement];
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = oneOf(saved.theme, ["light", "dark"], prefersDark ? "dark" : "light");
  const spoken = navigator.language.startsWith("pt") ? "pt" : "en";
  await useLanguage((byId("language").value = oneOf(saved.language, ["en", "pt"], spoken)));
  byId("theme").addEventListener("click", () => {
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    amend({ theme: root.dataset.theme });
  });
  byId("language").addEventListener("change", async ({ target }) => {
    await useLanguage(target.value);
    amend({ language: target.value });
    await onLanguage();
  });
}
