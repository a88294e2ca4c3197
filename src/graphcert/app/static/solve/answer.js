// The progress of a search, and its answer with the picture, the downloads and the command.

import { byId, html, refill } from "../js/dom.js";
import { canSay, language, say } from "../js/words.js";
import { english } from "./reading.js";

const LEADING_ENDINGS = [".gpx", ".csv"];
const YES_OR_NO = ["euler", "disjoint", "balance"]; // The commands that ask whether.
const YES_AND_NO = { optimal: "yes", infeasible: "no" };

export function showProgress({ stage, done, total, value, bound }, seconds) {
  const number = (own, options) => own.toLocaleString(language, options);
  const words = [
    canSay(`stage.${stage}`) ? say(`stage.${stage}`) : say("stage.other"),
    `${seconds} s`,
  ];
  if (typeof value === "number" && typeof bound === "number") {
    const gap = Math.abs(value - bound) / (Math.max(Math.abs(value), Math.abs(bound)) || 1);
    const amounts = { maximumSignificantDigits: 10 };
    words.push(
      say("solve.gap", {
        ...{ value: number(value, amounts), bound: number(bound, amounts) },
        gap: number(gap, { style: "percent", maximumSignificantDigits: 2 }),
      }),
    );
  }
  byId("stage").textContent = words.join(" · ");
  if (done) Object.assign(byId("bar"), { max: total, value: done });
  else byId("bar").removeAttribute("value");
}

/** `run` gathers the events of one solve, and what the reading has already `warned` of. `remedy` is
 * a button that may turn no answer into one. */
export function showAnswer(run, remedy) {
  const { status, certified, question, words, proved } = run.answer;
  const verdict = certified ? status : "unproved";
  const told = (YES_OR_NO.includes(run.name) && YES_AND_NO[verdict]) || verdict;
  const isNews = (line) => line && !run.warned.some((warning) => line.endsWith(warning));
  const news = (run.told ?? "").split("\n").filter(isNews);
  refill(byId("answer"), [
    run.isStale && html("p", { class: "note" }, say("solve.stale")),
    html("p", { class: `verdict ${verdict}` }, say(`verdict.${told}`)),
    english("words", words),
    remedy,
    english("quiet", `Question: ${question}. ${proved}`),
    ...news.map((line) => english("note", line)),
  ]);
  byId("answer-step").classList.toggle("is-stale", Boolean(run.isStale));
  byId("command-line").textContent = run.command;
  byId("printed").textContent = run.printed ?? "";
}

export function showDownloads(run, job, canDraw) {
  const save = (name) => html("a", { href: job.address("files", name), download: name }).click();
  const make = async (ending) => {
    byId("download-fault").textContent = "";
    const failed = () => ({ error: say("solve.unreachable") });
    const { name, error } = await job.write(run.name, ending).catch(failed);
    if (error) byId("download-fault").textContent = error;
    else save(name);
  };
  const button = (ending, click, text) =>
    html(
      "button",
      { "data-key": ending, click },
      text ?? (canSay(`format${ending}`) ? say(`format${ending}`) : ending),
    );
  const endings = run.answer.status === "infeasible" ? [".json"] : run.answer.endings;
  const ordered = new Set([...LEADING_ENDINGS.filter((own) => endings.includes(own)), ...endings]);
  if (canDraw) ordered.add(".png");
  const [made, ...reports] = run.files ?? [];
  const buttons = [
    ...[...ordered].map((ending) => button(ending, () => make(ending))),
    made?.endsWith(".html") && button(".html", () => save(made)),
    ...reports.map((name) => button("report", () => save(name), say("format.report"))),
  ];
  buttons[0].classList.toggle("primary", run.answer.status !== "infeasible");
  const advice = !canDraw && html("span", { class: "quiet" }, say("solve.no_plot"));
  refill(byId("downloads"), [html("b", {}, say("solve.download")), ...buttons, advice]);
}

export function showPicture(run, job, canDraw) {
  const page = run.files?.find((name) => name.endsWith(".html"));
  const frame = page && {
    ...{ src: `${job.address("pictures", page)}#embedded`, title: say("solve.picture") },
    sandbox: "allow-scripts allow-forms",
  };
  const note = canDraw && !run.files && say("solve.drawing");
  refill(byId("picture"), [
    frame ? html("iframe", frame) : note && html("p", { class: "quiet" }, note),
  ]);
}
