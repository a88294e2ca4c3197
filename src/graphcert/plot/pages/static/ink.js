// Lines and dots on a canvas under the plot. Plotly moves the view, and shows labels and what is
// hovered; its own lines take seconds at 10,000 edges where there is no graphics card.

import { colourOf, element, plot, themed } from "shared";

const DASHES = { "-": [], "--": [6, 4], "-.": [7, 3, 2, 3], ":": [2, 4] };
const LINES_PER_STROKE = 40; // Many more in one path make a canvas far slower.

export class Ink {
  constructor() {
    this.canvas = element("canvas");
    this.pen = this.canvas.getContext("2d");
    plot.append(this.canvas);
  }

  /** Clear the canvas, for a view of these two ranges. */
  begin([[left, right], [bottom, top]]) {
    const [width, height] = (this.size = [plot.clientWidth, plot.clientHeight]);
    Object.assign(this.canvas, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pixel = ([x, y]) => [
      ((x - left) / (right - left)) * width,
      ((top - y) / (top - bottom)) * height,
    ];
  }

  lines(lines, { colour, width, dashes = "-", opacity = 1 }) {
    const { pen } = this;
    Object.assign(pen, {
      strokeStyle: colourOf(colour),
      lineWidth: width,
      globalAlpha: opacity,
      lineJoin: "round",
    });
    pen.setLineDash(DASHES[dashes]);
    for (let first = 0; first < lines.length; first += LINES_PER_STROKE) {
      pen.beginPath();
      for (const line of lines.slice(first, first + LINES_PER_STROKE)) {
        line.forEach((point, at) => pen[at ? "lineTo" : "moveTo"](...this.pixel(point)));
      }
      pen.stroke();
    }
  }

  /** Each place has a `point` and an `angle`, in radians clockwise from north. */
  arrowheads(places, colour, size) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colourOf(colour), globalAlpha: 1 });
    for (const { point, angle } of places) {
      const [x, y] = this.pixel(point);
      pen.beginPath();
      for (const turn of [0, 2.55, -2.55])
        pen.lineTo(x + size * Math.sin(angle + turn), y - size * Math.cos(angle + turn));
      pen.fill();
    }
  }

  dots(points, { fill, square, radius }) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colourOf(fill), strokeStyle: themed("ink"), globalAlpha: 1 });
    pen.lineWidth = Math.min(radius / 6, 1.2);
    pen.setLineDash([]);
    for (const [x, y] of points.map(this.pixel)) {
      pen.beginPath();
      if (square) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
      if (radius > 2) pen.stroke();
    }
  }
}
