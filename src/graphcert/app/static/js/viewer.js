// A figure that shows one panel, with panning, zooming, picking, dragging and explanations.

import { html, refill, svg } from "./dom.js";
import { fold } from "./folding.js";
import { framing, stretched } from "./framing.js";
import { drawPanel } from "./picture.js";
import { say, withNames } from "./words.js";

const [LEAST_ZOOM, MOST_ZOOM] = [0.2, 12];

const keyAt = (element) => {
  const item = element?.closest("[data-key], [data-for]");
  return item?.dataset.key ?? item?.dataset.for;
};

export class Viewer {
  /** `pick(key, point)` hears of clicks. `drag(key, point, endKey)` returns whether it takes a drag;
   * its last call has an `endKey`, which is null over the background. Points are the panel's own. */
  constructor({ pick, drag } = {}) {
    Object.assign(this, { pick, drag, stretch: [1, 1], zoomed: 1, box: [0, 0, 1, 1] });
    this.caption = html("figcaption");
    this.picture = svg("svg", { class: "picture", role: "group" });
    this.about = html("p", { class: "about", hidden: "", "aria-hidden": "true" });
    const button = (label, text, click) =>
      html(
        "button",
        { "data-label": label, "aria-label": say(label), title: say(label), click },
        text,
      );
    this.fitButton = button("ui.fit", "▣", () => this.fit());
    const zoom = [
      button("ui.zoom_out", "−", () => this.zoom(0.8)),
      button("ui.zoom_in", "+", () => this.zoom(1.25)),
    ];
    this.figure = html(
      "figure",
      { class: "viewer" },
      this.caption,
      html("div", { class: "zoom" }, ...zoom, this.fitButton),
      this.picture,
      this.about,
    );
    const on = (name, handle, options) => this.picture.addEventListener(name, handle, options);
    on("pointerdown", (event) => this.follow(event));
    on("wheel", (event) => this.onWheel(event), { passive: false });
    on("keydown", (event) => {
      if (event.key === "Escape") this.explain(null);
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.pick?.(keyAt(event.target), null);
    });
    on("pointerover", ({ target }) => target !== this.picture && this.explain(keyAt(target)));
    on("pointermove", ({ target, buttons }) => buttons || this.explain(keyAt(target)));
    on("pointerleave", ({ pointerType }) => pointerType === "touch" || this.explain(null));
    // Listening for the focus on the picture itself would make that a stop for the keyboard.
    this.figure.addEventListener("focusin", ({ target }) => this.explain(keyAt(target)));
    this.figure.addEventListener("focusout", () => this.explain(null));
    new ResizeObserver(() => this.fit()).observe(this.picture);
  }

  show(panel) {
    this.stopFolding?.();
    const former = this.panel;
    this.panel = panel;
    this.picture.ariaLabel = panel.title;
    this.stopFolding = fold(former, panel, (state) => this.draw(state));
  }

  draw(panel) {
    const explained = this.explained;
    const { elements, lacksLabels } = drawPanel(stretched(panel, this.stretch), true);
    refill(this.picture, elements);
    const hint = html("span", { class: "hint" }, lacksLabels && ` · ${say("ui.more_labels")}`);
    this.caption.replaceChildren(panel.title, hint);
    this.explain(explained);
  }

  /** Tell what an item's numbers mean, on the side of the picture that it is not on. */
  explain(key) {
    const { nodes = [], edges = [], outlines = [] } = this.panel ?? {};
    const about = [...nodes, ...edges, ...outlines].find((item) => item.key === key)?.about;
    const item = about && this.picture.querySelector(`[data-key="${key}"]`);
    this.explained = key;
    this.about.hidden = !item;
    if (!item) return;
    this.about.replaceChildren(...withNames(about));
    const [own, whole] = [item, this.picture].map((each) => each.getBoundingClientRect());
    this.about.classList.toggle("above", own.top + own.bottom > whole.top + whole.bottom);
  }

  /** The panels that the view must hold. It moves only if they are others than before. */
  hold(panels) {
    if (panels === this.held) return;
    this.held = panels;
    this.fit();
  }

  fit() {
    const { width, height } = this.picture.getBoundingClientRect();
    if (!this.held || !width || !height) return;
    const { stretch, box } = framing(this.held, [width, height]);
    Object.assign(this, { stretch, zoomed: 1, home: box });
    this.look(box);
    if (this.panel) this.draw(this.panel);
  }

  look(box) {
    this.box = box;
    this.picture.setAttribute("viewBox", box.join(" "));
    // Until the view is moved, a finger on the picture scrolls the page.
    this.picture.classList.toggle("holds-touch", Boolean(this.drag) || box !== this.home);
  }

  /** The nodes move apart and keep their size, which makes room for more labels. */
  zoom(factor, around) {
    const [x, y, width, height] = this.box;
    const { x: px, y: py } = around ?? { x: x + width / 2, y: y + height / 2 };
    if (this.zoomed * factor < LEAST_ZOOM || this.zoomed * factor > MOST_ZOOM) return;
    this.zoomed *= factor;
    this.stretch = this.stretch.map((own) => own * factor);
    this.look([x + px * (factor - 1), y + py * (factor - 1), width, height]);
    this.draw(this.panel);
  }

  onWheel(event) {
    if (!event.ctrlKey && !this.drag) return;
    event.preventDefault();
    this.zoom(event.deltaY > 0 ? 1 / 1.1 : 1.1, this.pointOf(event));
  }

  pointOf({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.picture.getScreenCTM().inverse());
  }

  unstretched({ x, y }) {
    return { x: x / this.stretch[0], y: y / this.stretch[1] };
  }

  /** A dashed line between two points of the panel, until it is drawn again. */
  sketch(from, to) {
    const [across, down] = this.stretch;
    const ends = { x1: from.x * across, y1: from.y * down, x2: to.x * across, y2: to.y * down };
    this.picture.querySelector(".pending")?.remove();
    this.picture.append(svg("line", { class: "pending", ...ends }));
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
      if (!hasMoved || !event.isPrimary || this.drag?.(key, this.unstretched(point))) return;
      const [x, y, ...size] = this.box;
      this.look([x + start.x - point.x, y + start.y - point.y, ...size]);
    });
    listen("pointercancel", () => gesture.abort());
    listen("pointerup", (event) => {
      gesture.abort();
      const endKey = keyAt(document.elementFromPoint(event.clientX, event.clientY)) ?? null;
      if (hasMoved) return this.drag?.(key, this.unstretched(this.pointOf(event)), endKey);
      this.pick?.(key, this.unstretched(start));
      // A tap moves the focus only after this event, and must not take the explanation away.
      setTimeout(() => this.explain(key));
    });
  }
}
