// Moving through the steps, and the questions of practice mode.

import { byId } from "./dom.js";
import { TrackView } from "./track.js";
import { say } from "./words.js";

export class Player {
  constructor(onStep) {
    Object.assign(this, { onStep, views: [], step: 0, last: 0, isPractice: false });
    const moves = {
      first: () => this.go(0),
      back: () => this.go(this.step - 1),
      forward: () => this.forward(),
      last: () => this.go(this.last),
    };
    const byHand = (move) => () => {
      this.pause();
      move();
    };
    for (const [id, move] of Object.entries(moves))
      byId(id).addEventListener("click", byHand(move));
    byId("slider").addEventListener("input", ({ target }) =>
      byHand(this.go.bind(this, Number(target.value)))(),
    );
    byId("play").addEventListener("click", () => (this.timer ? this.pause() : this.play()));
    const keys = {
      ArrowLeft: moves.back,
      ArrowRight: moves.forward,
      Home: moves.first,
      End: moves.last,
    };
    document.addEventListener("keydown", (event) => {
      const isTaken =
        event.target.closest("input, select, textarea, dialog") || event.altKey || event.metaKey;
      if (isTaken || byId("player").hidden || !keys[event.key]) return;
      event.preventDefault();
      byHand(keys[event.key])();
    });
  }

  load(tracks, step) {
    const actions = {
      isAlone: tracks.length === 1,
      pick: (key) => this.answer(key),
      reveal: () => this.go(this.step + 1),
    };
    this.views = tracks.map((track) => new TrackView(track, actions));
    this.last = Math.max(0, ...tracks.map((track) => track.frames.length - 1));
    byId("tracks").replaceChildren(...this.views.map((view) => view.element));
    byId("slider").max = this.last;
    this.pause();
    this.go(step);
  }

  /** What must be answered before the next step is shown. */
  get ask() {
    return (this.isPractice && this.views[0]?.track.frames[this.step + 1]?.ask) || null;
  }

  go(step, feedback = "") {
    this.step = Math.max(0, Math.min(step, this.last));
    for (const view of this.views)
      view.show(this.step, this.isPractice ? { ask: this.ask, feedback } : null);
    byId("slider").value = this.step;
    byId("count").textContent = this.views.length
      ? say("ui.step_of", { step: this.step, last: this.last })
      : "";
    byId("play").textContent = say(this.timer ? "ui.pause" : "ui.play");
    if (this.views.length) this.onStep(this.step);
  }

  forward() {
    if (this.ask) this.go(this.step, say(`ui.answer_first`));
    else this.go(this.step + 1);
  }

  answer(key) {
    const { ask } = this;
    if (!ask || !key) return;
    if (ask.right.includes(key)) {
      this.go(this.step + 1, `✓ ${say(ask.taken && ask.taken !== key ? "ui.tied" : "ui.right")}`);
    } else {
      this.go(
        this.step,
        `✗ ${say("ui.miss", { why: ask.misses[key] ?? say(`ui.wants_${ask.kind}`) })}`,
      );
    }
  }

  /** Each step stays for about as long as its sentence takes to read. */
  play() {
    const tick = () => {
      this.timer = setTimeout(
        tick,
        1200 + 22 * (this.views[0].track.frames[this.step + 1]?.text.length ?? 0),
      );
      this.go(this.step + 1);
      if (this.step === this.last || this.ask) this.pause();
    };
    if (this.step === this.last) this.go(0);
    if (this.ask) this.forward();
    else if (this.views.length) tick();
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = null;
    byId("play").textContent = say("ui.play");
  }
}
