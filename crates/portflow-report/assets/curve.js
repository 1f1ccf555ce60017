// The least cost at each value of the flow.

import { byId, part, shape } from "./dom.js";
import { exact, minus, shareOf, spanOf, spelled } from "./exact.js";
import { brief, figure } from "./figures.js";

const CHART = { left: 62, top: 10, width: 322, height: 170 };

/** What a unit costs between two corners. @type {(from: string[], to: string[]) => string} */
function slopeBetween(from, to) {
  const [run, rise] = [0, 1].map((axis) => minus(exact(to[axis]), exact(from[axis])));
  return spelled([rise[0] * run[1], rise[1] * run[0]]);
}

/** @type {(curve: string[][], place: number) => string} */
function cornerInWords(curve, place) {
  const [flow, cost] = curve[place].map(figure);
  /** @param {number} start */
  const slope = (start) => figure(slopeBetween(curve[start], curve[start + 1]));
  return [
    `A flow of ${flow} costs ${cost}.`,
    place > 0 && `Its last unit costs ${slope(place - 1)}.`,
    place + 1 < curve.length && `The next costs ${slope(place)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Draws the corners `[flow, cost]`, in order of flow. @param {string[][]} curve */
export function showCurve(curve) {
  const { left, top, width, height } = CHART;
  const [chart, slider] = [byId("chart", SVGSVGElement), byId("corner", HTMLInputElement)];
  const spans = [0, 1].map((axis) => spanOf(curve.map((corner) => exact(corner[axis]))));
  const pixels = curve.map(([flow, cost]) => [
    left + width * shareOf(exact(flow), spans[0]),
    top + height * (1 - shareOf(exact(cost), spans[1])),
  ]);
  const [flows, costs] = spans.map((span) => span.map((end) => brief(spelled(end))));
  /** @type {(text: string, x: number, y: number, anchor: string) => SVGElement} */
  const tick = (text, x, y, anchor) => shape("text", { x, y, "text-anchor": anchor }, text);
  const foot = top + height + 16;
  const cursor = shape("circle", { class: "tried", r: 4.5 });
  chart.append(
    shape("rect", { class: "frame", x: left, y: top, width, height }),
    shape("polyline", { points: pixels.join(" ") }),
    ...(pixels.length <= 40 ? pixels.map(([cx, cy]) => shape("circle", { cx, cy, r: 2.5 })) : []),
    cursor,
    tick(flows[0], left, foot, "start"),
    tick("flow →", left + width / 2, foot, "middle"),
    tick(flows[1], left + width, foot, "end"),
    tick(costs[0], left - 6, top + height, "end"),
    tick("cost ↑", left - 6, top + height / 2, "end"),
    tick(costs[1], left - 6, top + 8, "end"),
  );
  /** @param {number} place */
  const goTo = (place) => {
    slider.valueAsNumber = place;
    cursor.setAttribute("cx", String(pixels[place][0]));
    cursor.setAttribute("cy", String(pixels[place][1]));
    part("reading").textContent = cornerInWords(curve, place);
  };
  slider.max = String(curve.length - 1);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  chart.addEventListener("pointermove", ({ clientX }) => {
    const frame = chart.getBoundingClientRect();
    const x = ((clientX - frame.left) / frame.width) * chart.viewBox.baseVal.width;
    const gaps = pixels.map(([cx]) => Math.abs(cx - x));
    goTo(gaps.reduce((best, gap, place) => (gap < gaps[best] ? place : best), 0));
  });
  goTo(curve.length - 1);
  part("curve").hidden = false;
}
