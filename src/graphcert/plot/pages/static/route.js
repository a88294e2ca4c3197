// A route, played step by step on its map beside its cue sheet.

import { byId, element, lookAt, offerPlayer, themed, viewRanges } from "shared";

const STEPS_PER_SECOND = 3;
const CUES_PER_BLOCK = 100; // Only blocks in view are laid out. A city has thousands of cues.

export function playRoute({ darts, soFar, unit, cues }, network) {
  // Dart 2e takes edge e from its tail, and dart 2e + 1 from its head.
  const lines = darts.map((dart) => {
    const line = network.shapes.line(dart >> 1);
    return dart % 2 ? line.toReversed() : line;
  });
  const decimals = soFar.every(Number.isInteger) ? 0 : 2;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const { format } = new Intl.NumberFormat("en", digits);
  const distance = (step) => format(soFar[step] ?? 0);
  const rows = cues.map(({ first, text }) =>
    element(
      "button",
      { tabIndex: -1, onclick: () => jump(first + 1) },
      element("span", {}, distance(first)),
      text,
    ),
  );
  const sheet = byId("cues");
  sheet.append(element("p", {}, `Cues, by ${unit}`));
  for (let first = 0; first < rows.length; first += CUES_PER_BLOCK)
    sheet.append(element("div", {}, ...rows.slice(first, first + CUES_PER_BLOCK)));
  sheet.tabIndex = 0;

  /** Keep the place in view, without changing the scale. */
  function follow(point) {
    const ranges = viewRanges();
    if (ranges.every(([low, high], axis) => low < point[axis] && point[axis] < high)) return;
    lookAt(
      ranges.map(([low, high], axis) =>
        [-1, 1].map((side) => point[axis] + (side * (high - low)) / 2),
      ),
    );
  }

  const jump = offerPlayer(darts.length, STEPS_PER_SECOND, (step) => {
    // At the end no trail covers the map, which then shows how often each street is taken.
    const done = step < darts.length ? lines.slice(0, step) : [];
    network.painter.overlay("route", [
      { lines: done, colour: themed("trail"), width: 6, opacity: 0.6 },
      { lines: done.slice(-1), colour: themed("ink"), width: 7 },
    ]);
    if (done.length) follow(done.at(-1).at(-1));
    const row = done.length ? rows[cues.findLastIndex(({ first }) => first < step)] : null;
    sheet.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "step");
    if (row) sheet.scrollTop = row.parentElement.offsetTop + row.offsetTop - sheet.clientHeight / 3;
    return `Step ${step} of ${darts.length}; ${unit}: ${distance(step)}`;
  });
}
