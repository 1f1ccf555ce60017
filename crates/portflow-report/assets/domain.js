// What two ports can carry together under physics. Each edge names the line that sets it, and the loss after which it does.

import { data, shortArcName, termOf } from "./data.js";
import { byId, element, part, shape, shortened } from "./dom.js";
import { parseTyped, spelled } from "./exact.js";
import { floatOf, roughly } from "./figures.js";
import { halfPlanesOf, polygonOf } from "./polygon.js";

const FRAME = { left: 62, top: 10, width: 440, height: 340 };
/** Past this, a domain counts as unbounded. */
const FAR = 1e9;

/** @typedef {{ facet: import("./data.js").Facet, ends: number[][] }} Side */

/** @param {import("./data.js").Facet} facet */
function facetInWords({ arc, lost }) {
  if (arc === null) return "the balance";
  const name = data.arcs[arc].kind === "line" ? shortArcName(arc) : `port ${shortArcName(arc)}`;
  return lost === null ? name : `${name}, after losing ${shortArcName(lost)}`;
}

/** Round values from `low` to `high`. @type {(range: number[]) => number[]} */
function ticksOf([low, high]) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = unit * ([1, 2, 5].find((times) => (high - low) / (times * unit) <= 7) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, at) => (first + at) * step,
  );
}

/** The range of the finite corners and the origin along each axis, with a margin. @param {import("./polygon.js").Corner[]} corners */
function frameOf(corners) {
  const near = corners
    .map(({ at }) => at)
    .filter((at) => at.every((it) => Math.abs(it) < FAR / 1e2));
  return [0, 1].map((axis) => {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(0, ...near.map((at) => at[axis])));
    const margin = high - low > 1e-6 ? 0.1 * (high - low) : 1;
    return [low - margin, high + margin];
  });
}

/** @type {(ports: number[], spans: number[][], outline: number[][], sides: Side[]) => SVGElement[]} */
function plotOf(ports, spans, outline, sides) {
  const { left, top, width, height } = FRAME;
  /** @param {number[]} at */
  const pixel = (at) => {
    const [x, y] = at.map(
      (value, axis) => (value - spans[axis][0]) / (spans[axis][1] - spans[axis][0]),
    );
    return [left + width * x, top + height * (1 - y)];
  };
  /** @type {(text: string, at: number[], anchor: string, colour?: string) => SVGElement} */
  const words = (text, [x, y], anchor, colour = "muted") =>
    shape(
      "text",
      { x, y, "font-size": 13, "text-anchor": anchor, style: `fill: var(--${colour})` },
      text,
    );
  /** @type {(number: number, at: number[]) => SVGElement[]} */
  const badge = (number, [cx, cy]) => [
    shape("circle", { cx, cy, r: 10, style: "fill: var(--accent)" }),
    words(String(number), [cx, cy + 4.5], "middle", "paper"),
  ];
  const rules = spans.flatMap((span, axis) =>
    ticksOf(span).flatMap((value) => {
      const [x, y] = pixel([value, value]);
      const d = axis === 0 ? `M${x} ${top}v${height}` : `M${left} ${y}h${width}`;
      const label = roughly(value).replace("≈", "");
      return [
        shape("path", { d, style: `stroke: var(--${value === 0 ? "muted" : "rule"})` }),
        axis === 0
          ? words(label, [x, top + height + 16], "middle")
          : words(label, [left - 6, y + 4], "end"),
      ];
    }),
  );
  const [across, up] = ports.map((port) => `${shortened(termOf(port))} →`);
  const area = { points: outline.map(pixel).join(" "), "fill-opacity": 0.25, "stroke-width": 2 };
  return [
    ...rules,
    shape("polygon", { ...area, style: "fill: var(--light); stroke: var(--accent)" }),
    words(across, [left + width / 2, top + height + 36], "middle", "ink"),
    shape(
      "g",
      { transform: `translate(12 ${top + height / 2}) rotate(-90)` },
      words(up, [0, 0], "middle", "ink"),
    ),
    ...sides.flatMap(({ facet, ends: [from, to] }, place) => {
      const row = top + height + 58 + 22 * place;
      return [
        ...badge(place + 1, pixel(from.map((value, axis) => (value + to[axis]) / 2))),
        ...badge(place + 1, [14, row]),
        words(facetInWords(facet), [30, row + 4.5], "start", "ink"),
      ];
    }),
  ];
}

export class Domain {
  choices = ["across", "up", "balancing"].map((axis) => byId(`domain-${axis}`, HTMLSelectElement));
  fields = data.ports.map(() => element("input", { type: "text", placeholder: "0" }));

  /**
   * @param {import("./data.js").Facet[]} facets
   * @param {import("./map.js").NetworkMap} map
   */
  constructor(facets, map) {
    this.facets = facets;
    this.map = map;
    const options = () => data.ports.map(({ name }) => element("option", {}, shortened(name)));
    for (const [axis, choice] of this.choices.entries()) {
      choice.append(...options());
      choice.selectedIndex = axis < data.ports.length ? axis : -1;
      choice.closest("label")?.toggleAttribute("hidden", choice.selectedIndex < 0);
    }
    const labels = this.fields.map((field, port) =>
      element("label", {}, shortened(data.ports[port].name), field),
    );
    part("domain-held").append(...labels);
    part("domain").addEventListener("input", () => this.draw());
    this.draw();
  }

  /** The value at which each port is held, unless one is no number. @param {number[]} ports */
  held(ports) {
    const values = this.fields.map((field, port) => {
      const value = parseTyped(ports.includes(port) ? "0" : field.value.trim() || "0");
      field.parentElement?.toggleAttribute("hidden", ports.includes(port));
      field.setAttribute("aria-invalid", String(!value));
      return value ? floatOf(spelled(value)) : NaN;
    });
    return values.some(Number.isNaN) ? undefined : values;
  }

  draw() {
    const ports = this.choices.map((choice) => choice.selectedIndex);
    const [plot, held] = [byId("domain-plot", SVGSVGElement), this.held(ports)];
    /** @type {(words: string, sides?: Side[]) => void} */
    const say = (words, sides = []) => {
      part("domain-note").textContent = words;
      part("domain-rows").replaceChildren(...sides.map((side, place) => this.row(side, place)));
      plot.setAttribute("viewBox", `0 0 520 ${FRAME.height + 62 + 22 * sides.length}`);
      plot.replaceChildren();
    };
    if (ports[1] < 0) return say("A picture of the domain needs two ports.");
    if (new Set(ports).size < ports.length) return say("Choose a different port for each role.");
    if (!held) return say("Give each port that is held a finite number.");

    const planes = halfPlanesOf(this.facets, ports, held);
    const whole = polygonOf(planes, FAR);
    if (whole.length === 0)
      return say("No values of these two can be carried while the others are held so.");
    const spans = frameOf(whole);
    const frame = spans.flatMap(([low, high], axis) =>
      [-low, high].map((most, end) => {
        const sign = 2 * end - 1;
        return { across: sign * (1 - axis), up: sign * axis, most, facet: -1 };
      }),
    );
    const corners = polygonOf([...frame, ...planes], 2 * Math.max(...spans.flat().map(Math.abs)));
    const edges = corners.map(({ at, facet = -1 }, place) => ({
      facet: this.facets[facet],
      ends: [at, corners[(place + 1) % corners.length].at],
    }));
    /** @param {Side} side */
    const isLong = ({ ends: [from, to] }) =>
      spans.some(([low, high], axis) => Math.abs(to[axis] - from[axis]) > 1e-6 * (high - low));
    // Where a balance leaves only a line, what bounds it are the edges of no length at its two ends.
    const isLine = edges.some((side) => side.facet?.arc === null && isLong(side));
    const sides = edges.filter((side) => side.facet && (isLine ? !isLong(side) : isLong(side)));
    const others = data.ports.length > 3 ? ", and the other ports are held as given" : "";
    const balance = ports[2] < 0 ? "" : ` ${termOf(ports[2])} makes up the balance${others}.`;
    const extent = edges.some(({ facet }) => !facet) ? " It goes on beyond the frame." : "";
    say(
      `Every pair of values ${isLine ? "on the line" : "in the shaded region"} can be carried.${balance}${extent}`,
      sides,
    );
    plot.append(
      ...plotOf(
        ports,
        spans,
        corners.map(({ at }) => at),
        sides,
      ),
    );
  }

  /** @type {(side: Side, place: number) => HTMLElement} */
  row({ facet, ends }, place) {
    const corners = new Set(
      ends.map((at) => `(${at.map((it) => roughly(Math.abs(it) < 1e-5 ? 0 : it)).join("; ")})`),
    );
    const button = element("button", { type: "button", "aria-pressed": "false" }, "find");
    const where = element("small", {}, [...corners].join(" to "));
    const name = element("th", { scope: "row" }, element("span", {}, facetInWords(facet)), where);
    const row = element(
      "tr",
      {},
      element("td", { class: "rank" }, String(place + 1)),
      name,
      element("td", {}, button),
    );
    row.addEventListener(
      "click",
      () => facet.arc !== null && this.map.pointOut({ arc: facet.arc }, button),
    );
    return row;
  }
}
