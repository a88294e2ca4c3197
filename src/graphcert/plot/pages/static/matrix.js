// The effect of each source on each target, as a heat map.

import {
  Plotly,
  addToLegend,
  colourOf,
  draw,
  lookAt,
  offerSearch,
  onZoom,
  plain,
  plot,
  tell,
  viewRanges,
  zoomFlat,
} from "shared";

const [MOST_TICKS, LONGEST_TICK, FOUND_ROWS] = [45, 16, 12];

/** Names appear on an axis once few enough are in view. */
function ticks(axis, names, range) {
  const [low, high] = range.toSorted((a, b) => a - b);
  const seen = [...names.keys()].filter((at) => low <= at && at <= high);
  const tickvals = seen.length <= MOST_TICKS ? seen : [];
  const ticktext = tickvals.map((at) => plain([...names[at]].slice(0, LONGEST_TICK).join("")));
  return { [`${axis}.tickvals`]: tickvals, [`${axis}.ticktext`]: ticktext };
}

export async function showMatrix({ sources, targets, rows, effects }) {
  const z = rows.map((row) => [...row].map(Number));
  const names = [...new Set([...sources, ...targets])];
  for (const { name, fill } of effects)
    addToLegend(name, { background: colourOf(fill) }, { isNode: true });
  const home = [
    [-0.5, targets.length - 0.5],
    [sources.length - 0.5, -0.5],
  ];
  offerSearch(names, (at) => {
    const [column, row] = [targets, sources].map((own) => own.indexOf(names[at]));
    const count = (code) => z[row].filter((own) => own === code).length;
    const counts = row < 0 ? [] : effects.map(({ name }, code) => `${name}: ${count(code)}`);
    tell(
      `${names[at]}. ${row < 0 ? "It is only a target." : `Its targets by effect: ${counts.join(", ")}.`}`,
    );
    if (row >= 0) lookAt([home[0], [Math.min(row + FOUND_ROWS, home[1][0]), row - 0.5]]);
    else lookAt([[column - 0.5, Math.min(column + FOUND_ROWS, home[0][1])], home[1]]);
  });
  const colorscale = effects.flatMap(({ fill }, code) =>
    [code, code + 1].map((end) => [end / effects.length, colourOf(fill)]),
  );
  const gap = Math.max(sources.length, targets.length) <= MOST_TICKS ? 1 : 0;
  const trace = {
    type: "heatmap",
    z,
    colorscale,
    zmin: -0.5,
    zmax: effects.length - 0.5,
    xgap: gap,
    ygap: gap,
  };
  const axis = (text, range) => ({
    ...{ title: { text, standoff: 10 }, range: [...range], tickmode: "array", tickvals: [] },
    ...{ showgrid: false, zeroline: false, automargin: true },
  });
  await draw([{ ...trace, showscale: false, hoverinfo: "none" }], {
    ...{ xaxis: axis("target", home[0]), yaxis: axis("source", home[1]), dragmode: "pan" },
    margin: { l: 40, r: 8, t: 8, b: 40 },
  });
  const label = () => {
    const [across, up] = viewRanges();
    return Plotly.relayout(plot, {
      ...ticks("xaxis", targets, across),
      ...ticks("yaxis", sources, up),
    });
  };
  plot.on(
    "plotly_relayout",
    (changes) => Object.keys(changes).some((name) => name.includes("range")) && label(),
  );
  // Millions of cells cannot each carry a text, so the one under the pointer is told below.
  plot.on("plotly_hover", ({ points: [{ x, y }] }) =>
    tell(`${sources[y]} on ${targets[x]}: ${effects[z[y][x]].name}`),
  );
  onZoom(zoomFlat, () => lookAt(home));
  await label();
}
