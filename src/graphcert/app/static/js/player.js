// Moving through the steps, and the questions of practice mode.

import { byId } from "./dom.js";
import { Exercise } from "./exercise.js";
import { TrackView } from "./track.js";
import { say } from "./words.js";

export class Player {
  constructor(onStep) {
    Object.assign(this, { onStep, views: [], step: 0, last: 0, exercise: null });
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

  load(tracks) {
    const actions = {
      isAlone: tracks.length === 1,
      pick: (key) => this.answer(key),
      proceed: () => this.proceed(),
    };
    this.views = tracks.map((track) => new TrackView(track, actions));
    this.last = Math.max(0, ...tracks.map((track) => track.frames.length - 1));
    this.exercise = null;
    byId("tracks").replaceChildren(...this.views.map((view) => view.element));
    byId("slider").max = this.last;
    byId("count").textContent = "";
    this.pause();
  }

  watch(step) {
    this.exercise = null;
    this.go(step);
  }

  /** Start at the first question, unless the exercise is under way. */
  practise() {
    if (this.exercise) return this.go(this.step);
    this.pause();
    this.exercise = new Exercise(this.views[0].track.frames);
    this.go(this.exercise.isOver ? 0 : this.exercise.reach);
  }

  /** What must be answered before the next step is shown. */
  get ask() {
    return this.exercise?.askAt(this.step);
  }

  go(step, feedback = "") {
    if (!this.views.length) return;
    this.step = Math.max(0, Math.min(step, this.exercise?.reach ?? this.last));
    for (const view of this.views)
      view.show(this.step, this.exercise && { ...this.question(), feedback });
    byId("slider").value = this.step;
    byId("count").textContent = say("ui.step_of", { step: this.step, last: this.last });
    byId("play").textContent = say(this.timer ? "ui.pause" : "ui.play");
    this.onStep(this.step);
  }

  /** The exercise's `prompt`, and the `action` of its button. */
  question() {
    const { answered, asked, score, isOver } = this.exercise;
    const facts = { number: answered + 1, answered, count: asked.length, score };
    if (this.ask) {
      return {
        prompt: `${say("ui.question", facts)} ${this.ask.prompt}`,
        action: say("ui.show_me"),
      };
    }
    if (!isOver) return { prompt: say("ui.so_far", facts), action: say("ui.next_question") };
    return {
      prompt: say(asked.length ? "ui.score" : "ui.no_questions", facts),
      action: say(this.step < this.last ? "ui.to_the_end" : "ui.again"),
    };
  }

  proceed() {
    const { exercise } = this;
    if (this.ask) {
      exercise.miss();
      exercise.advance();
      this.go(this.step + 1);
    } else if (this.step < exercise.reach) this.go(exercise.reach);
    else {
      this.exercise = null;
      this.practise();
    }
  }

  forward() {
    if (this.ask) this.go(this.step, say("ui.answer_first"));
    else this.go(this.step + 1);
  }

  answer(key) {
    const { ask, exercise } = this;
    if (!ask || !key || key.startsWith("s")) return;
    if (ask.right.includes(key)) {
      exercise.advance();
      this.go(this.step + 1, `✓ ${say(ask.taken && ask.taken !== key ? "ui.tied" : "ui.right")}`);
    } else if (key in ask.misses) {
      exercise.miss();
      this.go(this.step, `✗ ${say("ui.miss", { why: ask.misses[key] })}`);
    } else {
      // An item of the other kind costs nothing: the student may only want it explained.
      this.go(this.step, say(`ui.wants_${ask.kind}`));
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
