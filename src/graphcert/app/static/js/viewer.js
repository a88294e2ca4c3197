// A figure that shows one panel, with panning, zooming, picking and dragging.

import { html, refill, svg } from "./dom.js";
import { drawPanel } from "./picture.js";
import { say } from "./words.js";

const keyAt = (element) => {
  const item = element?.closest("[data-key], [data-for]");
  return item?.dataset.key ?? item?.dataset.for;
};

export class Viewer {
  /** `pick(key, point)` hears of clicks. `drag(key, point, endKey)` returns whether it takes a drag;
   * its last call has an `endKey`, which is null over the background. */
  constructor({ pick, drag } = {}) {
    Object.assign(this, { pick, drag, home: [0, 0, 1, 1] });
    this.caption = html("figcaption");
    this.picture = svg("svg", { class: "picture", role: "group" });
    const button = (label, text, click) =>
      html(
        "button",
        { "data-label": label, "aria-label": say(label), title: say(label), click },
        text,
      );
    this.fitButton = button("ui.fit", "▣", () => this.look(this.home));
    const zoom = [
      button("ui.zoom_out", "−", () => this.zoom(1.25)),
      button("ui.zoom_in", "+", () => this.zoom(0.8)),
    ];
    this.figure = html(
      "figure",
      { class: "viewer" },
      this.caption,
      html("div", { class: "zoom" }, ...zoom, this.fitButton),
      this.picture,
    );
    this.picture.addEventListener("pointerdown", (event) => this.follow(event));
    this.picture.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.picture.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.pick?.(keyAt(event.target), null);
    });
  }

  show(panel, isPickable) {
    this.caption.textContent = this.picture.ariaLabel = panel.title;
    refill(this.picture, drawPanel(panel, isPickable));
  }

  /** The box that shows everything. The view moves only if it changes. */
  setHome(box) {
    if (String(box) !== String(this.home)) this.look((this.home = box));
  }

  look(box) {
    this.box = box;
    this.picture.setAttribute("viewBox", box.join(" "));
    // Until the view is moved, a finger on the picture scrolls the page.
    this.picture.classList.toggle("holds-touch", Boolean(this.drag) || box !== this.home);
  }

  zoom(factor, around) {
    const [x, y, width, height] = this.box;
    const { x: px, y: py } = around ?? { x: x + width / 2, y: y + height / 2 };
    if (width * factor < 80 || width * factor > 20000) return;
    this.look([px + (x - px) * factor, py + (y - py) * factor, width * factor, height * factor]);
  }

  onWheel(event) {
    if (!event.ctrlKey && !this.drag) return;
    event.preventDefault();
    this.zoom(event.deltaY > 0 ? 1.1 : 1 / 1.1, this.pointOf(event));
  }

  pointOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      this.picture.getScreenCTM().inverse(),
    );
    return { x, y };
  }

  follow(down) {
    if (down.button || !down.isPrimary) return;
    const [key, start, gesture] = [keyAt(down.target), this.pointOf(down), new AbortController()];
    const listen = (name, handle) =>
      this.picture.addEventListener(name, handle, { signal: gesture.signal });
    let hasMoved = false;
    this.picture.setPointerCapture(down.pointerId);
    listen("pointermove", (event) => {
      hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 6;
      const point = this.pointOf(event);
      if (!hasMoved || !event.isPrimary || this.drag?.(key, point)) return;
      const [x, y, ...size] = this.box;
      this.look([x + start.x - point.x, y + start.y - point.y, ...size]);
    });
    listen("pointercancel", () => gesture.abort());
    listen("pointerup", (event) => {
      gesture.abort();
      const endKey = keyAt(document.elementFromPoint(event.clientX, event.clientY)) ?? null;
      if (hasMoved) this.drag?.(key, this.pointOf(event), endKey);
      else this.pick?.(key, start);
    });
  }
}
