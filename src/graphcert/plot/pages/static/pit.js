// A pit in three dimensions: the ground that is left after each stage.

import { Plotly, amountText, byId, draw, offerPlayer, onZoom, plot, tell, themed } from "shared";

const STAGES_PER_SECOND = 1.5;
const EYE = { x: 0.55, y: -0.95, z: 0.85 };
// Untouched ground is sandy, and the deeper the darker.
const DEPTH_COLOURS = [
  [0, "#D9D4CC"],
  [0.008, "#D9D4CC"],
  [0.016, "#FDE725"],
  [0.35, "#35B779"],
  [0.7, "#31688E"],
  [1, "#440154"],
];

class Ground {
  constructor(scene) {
    Object.assign(this, scene);
    this.deepest = this.ground.reduce(
      (most, _, column) => Math.max(most, this.depth(this.states.at(-1), column)),
      this.blockSize[2],
    );
  }

  /** The mine's x and y of a place, given in blocks from the first centre. */
  place(i, j) {
    const [across, along] = [i * this.blockSize[0], j * this.blockSize[1]];
    const turn = (-this.rotation * Math.PI) / 180;
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    return [
      this.firstCentre[0] + across * cos - along * sin,
      this.firstCentre[1] + across * sin + along * cos,
    ];
  }

  level(blocks) {
    return this.firstCentre[2] + (blocks - 0.5) * this.blockSize[2];
  }

  depth(state, column) {
    return (this.ground[column] - state.floor[column]) * this.blockSize[2];
  }

  /** A row and a column for each side of each block, so that tops are flat and walls are upright. */
  grid(valueAt) {
    const [nx, ny] = this.shape;
    const side = (at) => (at % 2 ? 0.49 : -0.49);
    return Array.from({ length: 2 * ny }, (_, row) =>
      Array.from({ length: 2 * nx }, (_, at) => {
        const [i, j] = [at >> 1, row >> 1];
        return valueAt(i + nx * j, i + side(at), j + side(row));
      }),
    );
  }

  /** A stage that adds nothing at the end has no state of its own. */
  surface(stage) {
    const state = this.states[Math.min(stage, this.states.length - 1)];
    const texts = this.ground.map((_, column) => {
      const depth = this.depth(state, column);
      if (!depth) return "not dug";
      const value = amountText(state.value[column] ?? 0);
      return `dug ${amountText(depth)} deep<br>blocks of ore taken: ${state.ore[column]}<br>value taken here: ${value}`;
    });
    return {
      z: this.grid((column) => this.level(state.floor[column])),
      surfacecolor: this.grid((column) => this.depth(state, column)),
      text: this.grid((column) => texts[column]),
    };
  }
}

export async function showPit(scene) {
  if (!document.createElement("canvas").getContext("webgl"))
    return tell("This browser has no WebGL, which a pit in three dimensions needs.");
  const [ground, last] = [new Ground(scene), scene.captions.length - 1];
  const [x, y] = [0, 1].map((axis) => ground.grid((_, i, j) => ground.place(i, j)[axis]));
  const span = (grid) => {
    const corners = [grid[0], grid.at(-1)].flatMap((row) => [row[0], row.at(-1)]);
    return Math.max(...corners) - Math.min(...corners);
  };
  const sizes = [span(x), span(y), scene.shape[2] * scene.blockSize[2]];
  const [across, along, up] = sizes.map((size) => Math.max(size / Math.max(...sizes), 0.03));
  const axis = (text) => ({
    title: { text },
    gridcolor: themed("line"),
    showspikes: false,
    tickformat: ",~f",
    nticks: 5,
  });
  const trace = {
    ...{ type: "surface", x, y, ...ground.surface(last) },
    ...{ colorscale: DEPTH_COLOURS, cmin: 0, cmax: ground.deepest },
    colorbar: { title: { text: "depth of rock taken", side: "right" }, thickness: 12, len: 0.7 },
    contours: Object.fromEntries([..."xyz"].map((name) => [name, { highlight: false }])),
    lighting: { ambient: 0.65, diffuse: 0.6 },
    hovertemplate: "x %{x:,.0f}, y %{y:,.0f}, z %{z:,.0f}<br>%{text}<extra></extra>",
  };
  byId("player").hidden = !last;
  const camera = (eye) => ({ eye: { ...eye }, center: { x: 0, y: 0, z: -0.12 } });
  await draw([trace], {
    scene: {
      ...{ xaxis: axis("x"), yaxis: axis("y") },
      zaxis: { ...axis("z"), range: [ground.level(-0.1), ground.level(scene.shape[2] + 0.1)] },
      ...{ aspectmode: "manual", aspectratio: { x: across, y: along, z: up } },
      ...{ camera: camera(EYE), dragmode: "turntable" },
    },
  });
  const look = (eye) => Plotly.relayout(plot, { "scene.camera": camera(eye) });
  const scaled = (eye, factor) => ({ x: eye.x * factor, y: eye.y * factor, z: eye.z * factor });
  const fit = () => look(scaled(EYE, Math.max(1, (1.3 * plot.clientHeight) / plot.clientWidth)));
  onZoom((factor) => look(scaled(plot.layout.scene.camera.eye, Math.sqrt(factor))), fit);
  if (plot.clientWidth < 1.3 * plot.clientHeight) await fit();
  let shown = last;
  const show = (stage) => {
    const parts = stage === shown ? [] : Object.entries(ground.surface((shown = stage)));
    if (parts.length)
      Plotly.restyle(plot, Object.fromEntries(parts.map(([name, own]) => [name, [own]])));
    return scene.captions[stage];
  };
  if (last) offerPlayer(last, STAGES_PER_SECOND, show);
}
