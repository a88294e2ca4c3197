// Draws the page's scene, by its kind.

import { showMatrix } from "matrix";
import { showNetwork } from "network";
import { showPit } from "pit";
import { byId, isEmbedded, tell } from "shared";

const scene = JSON.parse(byId("scene").textContent);
const show = { matrix: showMatrix, network: showNetwork, pit: showPit }[scene.kind];

document.body.classList.toggle("embedded", isEmbedded);
byId("tools").hidden = byId("view").hidden = !show;
tell(scene.notes.join(" "));
await show?.(scene);
document.body.dataset.drawn = "";
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => location.reload());
