// A pen that draws SVG elements, with as much of a canvas's interface as the painter uses.

import { shape } from "./dom.js";

/**
 * @typedef {"fillStyle" | "strokeStyle" | "lineWidth" | "font" | "beginPath" | "moveTo" | "lineTo" | "arc" | "rect"
 *   | "setLineDash" | "fillText" | "strokeText" | "measureText"} Shared
 * @typedef {Pick<CanvasRenderingContext2D, Shared> & { fill(): void, stroke(): void,
 *   roundRect(x: number, y: number, width: number, height: number, radius: number): void }} Pen
 */

/** @param {number[]} numbers */
const tenths = (...numbers) => numbers.map((number) => Math.round(10 * number) / 10).join(" ");

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @type {(text: string, font: string) => TextMetrics} */
export const measured = (text, font) => Object.assign(ruler, { font }).measureText(text);

export class VectorPen {
  drawing = shape("g", { "stroke-linejoin": "round", "text-anchor": "middle" });
  fillStyle = "";
  strokeStyle = "";
  lineWidth = 1;
  font = "";
  dashes = "none";
  path = "";

  beginPath() {
    this.path = "";
  }

  /** @param {number[]} at */
  moveTo(...at) {
    this.path += `M${tenths(...at)}`;
  }

  /** @param {number[]} at */
  lineTo(...at) {
    this.path += `L${tenths(...at)}`;
  }

  /** Always a whole circle, from its right end. @type {(x: number, y: number, radius: number) => void} */
  arc(x, y, radius) {
    for (const side of [-1, 1])
      this.path += `A${tenths(radius, radius, 0, 1, 1, x + side * radius, y)}`;
  }

  /** @type {(x: number, y: number, width: number, height: number) => void} */
  rect(x, y, width, height) {
    this.path += `M${tenths(x, y)}h${tenths(width)}v${tenths(height)}h${tenths(-width)}Z`;
  }

  /** @type {(x: number, y: number, width: number, height: number, radius: number) => void} */
  roundRect(x, y, width, height, radius) {
    const [across, down] = [width - 2 * radius, height - 2 * radius];
    /** @type {(right: number, lower: number) => string} */
    const turn = (right, lower) =>
      `a${tenths(radius, radius, 0, 0, 1, right * radius, lower * radius)}`;
    this.path += `M${tenths(x + radius, y)}h${tenths(across)}${turn(1, 1)}v${tenths(down)}${turn(-1, 1)}`;
    this.path += `h${tenths(-across)}${turn(-1, -1)}v${tenths(-down)}${turn(1, -1)}Z`;
  }

  /** @param {Iterable<number>} dashes */
  setLineDash(dashes) {
    this.dashes = [...dashes].join(" ") || "none";
  }

  edge() {
    return { fill: "none", stroke: this.strokeStyle, "stroke-width": tenths(this.lineWidth) };
  }

  fill() {
    this.drawing.append(shape("path", { d: this.path, fill: this.fillStyle }));
  }

  stroke() {
    const attributes = { d: this.path, ...this.edge(), "stroke-dasharray": this.dashes };
    this.drawing.append(shape("path", attributes));
  }

  /** @type {(text: string, x: number, y: number, paint: import("./dom.js").Attributes) => void} */
  text(text, x, y, paint) {
    const [, weight = "400", size] = /^(?:(\d+) )?([\d.]+)px/.exec(this.font) ?? [];
    const place = { x: tenths(x), y: tenths(y + 0.35 * Number(size)) };
    const font = { "font-size": size, "font-weight": weight };
    this.drawing.append(shape("text", { ...place, ...font, ...paint }, text));
  }

  /** @type {(text: string, x: number, y: number) => void} */
  fillText(text, x, y) {
    this.text(text, x, y, { fill: this.fillStyle });
  }

  /** @type {(text: string, x: number, y: number) => void} */
  strokeText(text, x, y) {
    this.text(text, x, y, this.edge());
  }

  /** @param {string} text */
  measureText(text) {
    return measured(text, this.font);
  }
}
