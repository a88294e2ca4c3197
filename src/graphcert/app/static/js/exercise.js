// The questions of a lesson, in order, and the student's score.

export class Exercise {
  constructor(frames) {
    this.frames = frames;
    this.asked = [...frames.keys()].filter((step) => frames[step].ask);
    Object.assign(this, { answered: 0, score: 0, hasMissed: false });
  }

  get isOver() {
    return this.answered === this.asked.length;
  }

  /** The last step that may be seen: the one before the step that would give the answer away. */
  get reach() {
    return this.isOver ? this.frames.length - 1 : this.asked[this.answered] - 1;
  }

  askAt(step) {
    return !this.isOver && step === this.reach ? this.frames[step + 1].ask : null;
  }

  miss() {
    this.hasMissed = true;
  }

  /** Only an answer that was right at the first try scores. */
  advance() {
    this.score += !this.hasMissed;
    this.answered++;
    this.hasMissed = false;
  }
}
