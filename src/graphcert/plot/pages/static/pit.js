// A pit, in three dimensions or from above: the ground that is left after each stage.

import {
  Plotly,
  addToLegend,
  amountText,
  draw,
  lookAt,
  offerPlayer,
  onZoom,
  plot,
  tell,
  themed,
  zoomFlat,
} from "shared";

const STAGES_PER_SECOND = 1.5;
const EYE = { x: 0.62, y: -1.06, z: 0.95 };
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
  state(stage) {
    return this.states[Math.min(stage, this.states.length - 1)];
  }

  /** What a pointer is told over each column of blocks. */
  texts(state) {
    return this.ground.map((_, column) => {
      const depth = this.depth(state, column);
      if (!depth) return "not dug";
      const value = amountText(state.value[column] ?? 0);
      return `dug ${amountText(depth)} deep<br>blocks of ore taken: ${state.ore[column]}<br>value taken here: ${value}`;
    });
  }

  colouring() {
    const isNarrow = plot.clientWidth < plot.clientHeight;
    const title = { text: "depth of rock taken", side: isNarrow ? "top" : "right" };
    const place = isNarrow ? { orientation: "h", y: 0, yanchor: "top" } : {};
    return { colorscale: DEPTH_COLOURS, colorbar: { title, thickness: 12, len: 0.7, ...place } };
  }
}

/** Each view has the `data` of its one trace in a state, and can `draw` that. */
class Solid {
  hint = "Drag to turn the pit, and point at it for depths and values.";

  constructor(ground) {
    this.ground = ground;
  }

  data(state) {
    const [{ ground }, texts] = [this, this.ground.texts(state)];
    return {
      z: ground.grid((column) => ground.level(state.floor[column])),
      surfacecolor: ground.grid((column) => ground.depth(state, column)),
      text: ground.grid((column) => texts[column]),
    };
  }

  async draw(state) {
    const { ground } = this;
    const [x, y] = [0, 1].map((axis) => ground.grid((_, i, j) => ground.place(i, j)[axis]));
    const span = (grid) => {
      const corners = [grid[0], grid.at(-1)].flatMap((row) => [row[0], row.at(-1)]);
      return Math.max(...corners) - Math.min(...corners);
    };
    const sizes = [span(x), span(y), ground.shape[2] * ground.blockSize[2]];
    const [across, along, up] = sizes.map((size) => Math.max(size / Math.max(...sizes), 0.03));
    const axis = (text) => ({
      ...{ title: { text }, gridcolor: themed("line") },
      ...{ showspikes: false, tickformat: ",~f", nticks: 5 },
    });
    const trace = {
      ...{ type: "surface", x, y, ...this.data(state) },
      ...{ ...ground.colouring(), cmin: 0, cmax: ground.deepest },
      contours: Object.fromEntries([..."xyz"].map((name) => [name, { highlight: false }])),
      lighting: { ambient: 0.65, diffuse: 0.6 },
      hovertemplate: "x %{x:,.0f}, y %{y:,.0f}, z %{z:,.0f}<br>%{text}<extra></extra>",
    };
    const camera = (eye, factor) => ({
      eye: { x: eye.x * factor, y: eye.y * factor, z: eye.z * factor },
      center: { x: 0, y: 0, z: -0.12 },
    });
    const whole = () => camera(EYE, Math.max(1, (1.15 * plot.clientHeight) / plot.clientWidth));
    await draw([trace], {
      scene: {
        ...{ xaxis: axis("x"), yaxis: axis("y") },
        zaxis: { ...axis("z"), range: [ground.level(-0.1), ground.level(ground.shape[2] + 0.1)] },
        ...{ aspectmode: "manual", aspectratio: { x: across, y: along, z: up } },
        ...{ camera: whole(), dragmode: "turntable" },
      },
    });
    const look = (own) => Plotly.relayout(plot, { "scene.camera": own });
    onZoom(
      (factor) => look(camera(plot.layout.scene.camera.eye, Math.sqrt(factor))),
      () => look(whole()),
    );
  }
}

/** Along the model's own rows, however those are turned in the mine. It needs no WebGL. */
class Plan {
  hint = "Point at the pit for depths and values.";

  constructor(ground) {
    this.ground = ground;
  }

  data(state) {
    const [{ ground }, [nx, ny], texts] = [this, this.ground.shape, this.ground.texts(state)];
    const cells = (valueAt) =>
      Array.from({ length: ny }, (_, j) =>
        Array.from({ length: nx }, (_, i) => valueAt(i + nx * j, i, j)),
      );
    const text = (column, i, j) => {
      const [x, y] = ground.place(i, j).map((own) => amountText(Math.round(own)));
      return `x ${x}, y ${y}<br>${texts[column]}`;
    };
    return { z: cells((column) => ground.depth(state, column)), text: cells(text) };
  }

  async draw(state) {
    const { shape, blockSize, deepest } = this.ground;
    const home = [0, 1].map((axis) => [-blockSize[axis], shape[axis] * blockSize[axis]]);
    const trace = {
      ...{ type: "heatmap", dx: blockSize[0], dy: blockSize[1], hoverinfo: "text" },
      ...{ ...this.data(state), ...this.ground.colouring(), zmin: 0, zmax: deepest },
    };
    await draw([trace], {
      dragmode: "pan",
      xaxis: { visible: false, range: [...home[0]] },
      yaxis: { visible: false, range: [...home[1]], scaleanchor: "x" },
    });
    onZoom(zoomFlat, () => lookAt(home));
  }
}

export async function showPit(scene) {
  const [ground, last] = [new Ground(scene), scene.captions.length - 1];
  const hasWebGl = Boolean(document.createElement("canvas").getContext("webgl"));
  let [view, state] = [null, ground.state(last)];
  const turnTo = (isFromAbove) => {
    view = new (isFromAbove ? Plan : Solid)(ground);
    tell(view.hint + (hasWebGl ? "" : " For three dimensions, the browser needs WebGL."));
    return view.draw(state);
  };
  const show = (stage) => {
    if (ground.state(stage) !== state) {
      const parts = Object.entries(view.data((state = ground.state(stage))));
      Plotly.restyle(plot, Object.fromEntries(parts.map(([name, own]) => [name, [own]])));
    }
    return scene.captions[stage];
  };
  if (hasWebGl) addToLegend("From above", { display: "none" }, { shown: false, toggle: turnTo });
  if (last) offerPlayer(last, STAGES_PER_SECOND, show);
  await turnTo(!hasWebGl);
}
