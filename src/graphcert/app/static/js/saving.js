// Files for the student to keep.

import { html, svg } from "./dom.js";

const STYLES = [
  ...[
    "fill",
    "fill-opacity",
    "stroke",
    "stroke-width",
    "stroke-opacity",
    "stroke-dasharray",
    "stroke-linecap",
  ],
  ...[
    "stroke-linejoin",
    "paint-order",
    "font-family",
    "font-size",
    "font-weight",
    "text-anchor",
    "dominant-baseline",
  ],
];

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export const saveJson = (name, data) =>
  download(name, "application/json", `${JSON.stringify(data, null, 1)}\n`);

/** Other programs know colours only as plain RGB. */
function plainColour(value) {
  const mixed = /^color\(srgb (\S+) (\S+) (\S+)\)$/.exec(value);
  return mixed
    ? `rgb(${mixed.slice(1).map((part) => Math.round(255 * part))})`
    : value.replace("rgba(0, 0, 0, 0)", "none");
}

/** The pictures side by side, with their styles written in, so that the file stands alone. */
export function savePictures(name, pictures) {
  let [width, height] = [0, 0];
  const copies = pictures.map((picture) => {
    const [copy, box] = [picture.cloneNode(true), picture.viewBox.baseVal];
    const originals = picture.querySelectorAll("*");
    copy.querySelectorAll("*").forEach((element, at) => {
      const style = getComputedStyle(originals[at]);
      for (const part of STYLES)
        element.setAttribute(part, plainColour(style.getPropertyValue(part)));
    });
    for (const [part, value] of Object.entries({
      x: width,
      width: box.width,
      height: box.height,
    })) {
      copy.setAttribute(part, value);
    }
    [width, height] = [width + box.width, Math.max(height, box.height)];
    return copy;
  });
  const paper = svg("rect", {
    width,
    height,
    fill: getComputedStyle(pictures[0].parentNode).backgroundColor,
  });
  const whole = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, paper, ...copies);
  download(name, "image/svg+xml", new XMLSerializer().serializeToString(whole));
}
