// What every kind of scene uses: the plot, its legend, the search and the slider.

export const { Plotly } = window;
export const byId = (id) => document.getElementById(id);
export const plot = byId("plot");
// Within the Solve page, the wheel scrolls that page.
export const isEmbedded = location.hash === "#embedded";
const MOST_MATCHES = 20;

export const themed = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** The static plots' black, white and blue, on this page's paper. */
export const colourOf = (colour) =>
  ({ black: themed("ink"), white: themed("paper"), "#0072B2": themed("blue") })[colour] ?? colour;

/** Plotly reads a few tags in its texts. A user's text must go through here first. */
export const plain = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const amountText = new Intl.NumberFormat("en", { maximumSignificantDigits: 9 }).format;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const tell = (text) => (byId("told").textContent = text);

// Also a longer text under the plot changes its room.
const plotSize = () => [plot.clientWidth, plot.clientHeight].join();
let drawnSize;
const resizing = new ResizeObserver(() => {
  if (plotSize() !== drawnSize) Plotly.Plots.resize(plot);
  drawnSize = plotSize();
});

export async function draw(traces, layout) {
  const common = {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    paper_bgcolor: themed("paper"),
    plot_bgcolor: themed("paper"),
    font: { color: themed("ink"), family: "system-ui, sans-serif" },
    hoverlabel: { bgcolor: themed("paper"), font: { color: themed("ink") } },
    showlegend: false,
  };
  const config = {
    ...{ displayModeBar: false, scrollZoom: !isEmbedded, showTips: false, doubleClick: false },
    plotGlPixelRatio: devicePixelRatio,
  };
  drawnSize = plotSize();
  await Plotly.newPlot(plot, traces, { ...common, ...layout }, config);
  resizing.observe(plot);
}

/** `zoom(factor)` is given how much more should come into view. */
export function onZoom(zoom, fit) {
  byId("zoom-in").onclick = () => zoom(1 / 1.6);
  byId("zoom-out").onclick = () => zoom(1.6);
  byId("fit").onclick = fit;
}

export const viewRanges = () => [plot.layout.xaxis.range, plot.layout.yaxis.range];

export const lookAt = ([across, up]) =>
  Plotly.relayout(plot, { "xaxis.range": [...across], "yaxis.range": [...up] });

export function zoomFlat(factor) {
  const scaled = ([low, high]) =>
    [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
  return lookAt(viewRanges().map(scaled));
}

/** With `toggle`, the entry has a box that shows and hides its group. */
export function addToLegend(name, style, { isNode, shown = true, toggle } = {}) {
  const key = element("span", { className: isNode ? "key node" : "key" });
  Object.assign(key.style, style);
  const onchange = ({ target }) => toggle(target.checked);
  const box = toggle ? [element("input", { type: "checkbox", checked: shown, onchange })] : [];
  byId("legend").append(element("label", {}, ...box, key, name));
}

/** `found(position)` hears of the name that is meant: the same, or else the first that holds it. */
export function offerSearch(names, found) {
  const folded = names.map((name) => name.toLowerCase());
  const matches = () => {
    const wanted = byId("name").value.trim().toLowerCase();
    return wanted ? [...folded.keys()].filter((at) => folded[at].includes(wanted)) : [];
  };
  byId("search").hidden = false;
  byId("name").oninput = () => {
    const offered = new Set(
      matches()
        .slice(0, MOST_MATCHES)
        .map((at) => names[at]),
    );
    byId("matches").replaceChildren(...[...offered].map((value) => element("option", { value })));
  };
  byId("search").onsubmit = (event) => {
    event.preventDefault();
    const typed = byId("name").value.trim();
    const same = [names.indexOf(typed), folded.indexOf(typed.toLowerCase())];
    const at = [...same.filter((own) => own >= 0), ...matches()][0];
    if (at === undefined) tell(`Nothing here is named “${typed}”.`);
    else found(at);
  };
}

/** A slider from 0 to `last`, where it starts. `show(step)` draws, and returns the caption.
 * Returns a function that moves it. */
export function offerPlayer(last, stepsPerSecond, show) {
  const slider = Object.assign(byId("slider"), { max: last, value: last });
  let request = null;
  const go = (step) => {
    slider.value = step;
    slider.ariaValueText = byId("caption").textContent = show(step);
  };
  const pause = () => {
    cancelAnimationFrame(request);
    [request, byId("play").textContent] = [null, "Play"];
  };
  const play = () => {
    let [place, then] = [slider.valueAsNumber % last, performance.now()];
    const advance = () => {
      const now = performance.now();
      place = Math.min(place + (stepsPerSecond * byId("speed").value * (now - then)) / 1000, last);
      then = now;
      if (Math.floor(place) !== slider.valueAsNumber) go(Math.floor(place));
      if (place < last) request = requestAnimationFrame(advance);
      else pause();
    };
    byId("play").textContent = "Pause";
    advance();
  };
  const jump = (step) => {
    pause();
    go(step);
  };
  byId("player").hidden = false;
  byId("play").onclick = () => (request ? pause() : play());
  slider.oninput = () => jump(slider.valueAsNumber);
  go(last);
  return jump;
}
