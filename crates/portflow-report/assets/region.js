// The values that two ports can have together. Three types bound them: each port's, and the pair's.

import { data, termOf, typedPorts } from "./data.js";
import { byId, element, part, shape, shortened } from "./dom.js";
import {
  ZERO,
  compare,
  greatest,
  isBounded,
  least,
  minus,
  negated,
  plus,
  shareOf,
  spanOf,
  spelled,
} from "./exact.js";
import { brief, readable } from "./figures.js";
import { hasShape, isOut, keenestPair, rangesOf, tradeoffInWords } from "./tradeoff.js";

/** @typedef {import("./exact.js").Exact[]} Pair */

/**
 * The corners of the region of inflows `[a, b]` that keep `a`, `b` and `a + b` within three ranges, in order round it.
 * @type {(ranges: Pair[]) => Pair[]}
 */
function cornersOf([[a0, a1], [b0, b1], [s0, s1]]) {
  const meetings = [
    ...[a0, a1].flatMap((a) => [b0, b1].map((b) => [a, b])),
    ...[s0, s1]
      .filter(isBounded)
      .flatMap((sum) => [
        ...[a0, a1].map((a) => [a, minus(sum, a)]),
        ...[b0, b1].map((b) => [minus(sum, b), b]),
      ]),
  ];
  /** @type {(...values: Pair) => boolean} */
  const ascends = (low, value, high) => compare(low, value) <= 0 && compare(value, high) <= 0;
  /** @type {(p: Pair, q: Pair) => number} */
  const order = (p, q) => compare(p[0], q[0]) || compare(p[1], q[1]);
  const corners = meetings
    .filter(
      ([a, b]) =>
        isBounded(a) &&
        isBounded(b) &&
        ascends(a0, a, a1) &&
        ascends(b0, b, b1) &&
        ascends(s0, plus(a, b), s1),
    )
    .sort(order)
    .filter((corner, place, all) => place === 0 || order(all[place - 1], corner) !== 0);
  /** @param {Pair} corner */
  const isBelow = ([a, b]) => compare(b, greatest(b0, minus(s0, a))) === 0;
  return [...corners.filter(isBelow), ...corners.filter((corner) => !isBelow(corner)).reverse()];
}

const PLOT = { left: 26, top: 4, width: 372, height: 250 };

export class Region {
  choices = ["across", "up"].map((id) => byId(id, HTMLSelectElement));
  /** The inflows that the user is trying. @type {Map<number, import("./exact.js").Exact>} */
  tried = new Map();

  constructor() {
    const pair = keenestPair() ?? typedPorts;
    this.choices.forEach((choice, axis) => {
      choice.append(
        ...typedPorts
          .slice(0, 512)
          .map((port) => element("option", { value: port }, shortened(data.ports[port].name))),
      );
      choice.value = String(pair[axis]);
      choice.addEventListener("change", () => this.draw());
    });
    part("region").hidden = typedPorts.length < 2;
    part("pair").hidden = typedPorts.length === 2;
  }

  draw() {
    if (typedPorts.length < 2) return;
    const ports = this.choices.map((choice) => Number(choice.value));
    for (const option of this.choices[1].options)
      option.disabled =
        Number(option.value) !== ports[0] && !rangesOf([ports[0], Number(option.value)]);
    const ranges = rangesOf(ports);
    part("shape").hidden = !ranges || !hasShape(ranges);
    if (!ranges) {
      part("tradeoff").textContent =
        ports[0] === ports[1]
          ? "Choose two different ports."
          : "The type of this pair is left out of the page.";
      return;
    }
    const corners = cornersOf(ranges);
    byId("plot", SVGSVGElement).replaceChildren(...this.shapes(ports, ranges, corners));
    part("tradeoff").textContent = tradeoffInWords(ports, ranges);
    part("corners").textContent = regionInWords(ports, ranges, corners);
  }

  /**
   * @param {number[]} ports
   * @param {Pair[]} ranges
   * @param {Pair[]} corners
   */
  shapes(ports, ranges, corners) {
    const tried = ports.flatMap((port) =>
      this.tried.has(port) ? [this.tried.get(port) ?? ZERO] : [],
    );
    const dots = tried.length === 2 ? [tried] : [];
    const spans = [0, 1].map((axis) => {
      const isOpen = !ranges[axis].every(isBounded);
      return spanOf([
        ...[...corners, ...dots].map((at) => at[axis]),
        ...ranges[axis],
        ...(isOpen ? ranges[2] : []),
      ]);
    });
    /** @param {Pair} inflows */
    const pixel = (inflows) => {
      const [x, y] = inflows.map(
        (inflow, axis) => (shareOf(inflow, spans[axis]) - 0.5) * (isOut(ports[axis]) ? -1 : 1),
      );
      return [PLOT.width * (0.5 + 0.66 * x), PLOT.height * (0.5 - 0.72 * y)];
    };
    // An unbounded region is cut off well outside the frame, so that it shows no edge there.
    const clipped = spans.map(([low, high], axis) => [
      greatest(ranges[axis][0], plus(low, minus(low, high))),
      least(ranges[axis][1], plus(high, minus(high, low))),
    ]);
    const [x, y] = pixel([ZERO, ZERO]);
    const { left, top, width, height } = PLOT;
    const inside = [
      shape("path", { class: "axis", d: `M${x} 0V${height}M0 ${y}H${width}` }),
      shape("polygon", {
        points: cornersOf([...clipped, ranges[2]])
          .map(pixel)
          .join(" "),
      }),
      ...corners.map(pixel).map(([cx, cy]) => shape("circle", { cx, cy, r: 3 })),
      ...cornerLabels(
        corners.map((corner) => ({ at: pixel(corner), text: pairText(ports, corner, brief) })),
      ),
      ...dots.map(pixel).map(([cx, cy]) => shape("circle", { class: "tried", cx, cy, r: 4.5 })),
    ];
    const [across, up] = ports.map((port) => `${shortened(termOf(port))} →`);
    return [
      shape("rect", { class: "frame", x: left, y: top, width, height }),
      shape("svg", { x: left, y: top, width, height }, ...inside),
      shape("text", { x: left + width / 2, y: top + height + 18, "text-anchor": "middle" }, across),
      shape(
        "text",
        { transform: `translate(16 ${top + height / 2}) rotate(-90)`, "text-anchor": "middle" },
        up,
      ),
    ];
  }
}

/**
 * A port's value is its inflow, except at an `out` port.
 * @type {(ports: number[], inflows: Pair, spell: (amount: string) => string) => string}
 */
function pairText(ports, inflows, spell) {
  const values = inflows.map((inflow, axis) =>
    spell(spelled(isOut(ports[axis]) ? negated(inflow) : inflow)),
  );
  return `(${values.join(values.join("").includes(",") ? "; " : ", ")})`;
}

/** Labels that would be cut short or cover another are only in the list of corners. @param {{ at: number[], text: string }[]} corners */
function cornerLabels(corners) {
  const middle = [0, 1].map(
    (axis) => corners.reduce((sum, { at }) => sum + at[axis], 0) / corners.length,
  );
  /** @type {number[][]} */
  const taken = [];
  return corners.flatMap(({ at, text }) => {
    const half = 3.2 * text.length;
    const x = Math.min(
      Math.max(at[0] + Math.sign(at[0] - middle[0]) * 0.8 * half, half + 3),
      PLOT.width - half - 3,
    );
    const y = at[1] + ((at[1] - middle[1] || at[1] - PLOT.height / 2) > 0 ? 16 : -8);
    if (
      text.length > 40 ||
      taken.some((box) => Math.abs(box[0] - x) < box[2] + half && Math.abs(box[1] - y) < 12)
    )
      return [];
    taken.push([x, y, half]);
    return [shape("text", { class: "corner", x, y, "text-anchor": "middle" }, text)];
  });
}

/** @type {(ports: number[], ranges: Pair[], corners: Pair[]) => string} */
function regionInWords(ports, ranges, corners) {
  const [a, b] = ports.map((port) => shortened(termOf(port)));
  const terms = [a, b, `${a} ${isOut(ports[0]) === isOut(ports[1]) ? "+" : "-"} ${b}`];
  const limits = ranges.map((range, place) => {
    const [low, high] = (isOut(ports[place % 2]) ? range.map(negated).reverse() : range).map(
      (end) => readable(spelled(end)),
    );
    return low === high ? `${terms[place]} = ${low}` : `${low} ≤ ${terms[place]} ≤ ${high}`;
  });
  const extent = ranges.flat().every(isBounded) ? "" : " The region goes on beyond the frame.";
  const listing =
    corners.length > 0
      ? ` Corners: ${corners.map((corner) => pairText(ports, corner, readable)).join(", ")}.`
      : "";
  return `${limits.join("; ")}.${listing}${extent}`;
}
