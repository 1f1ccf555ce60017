// A series of steps: a chart of them all, with a slider that chooses the one on the map.

import { byId, part, shape } from "./dom.js";
import { roughly } from "./figures.js";
import { lookOf } from "./look.js";

const STRIP = { height: 104, top: 22, bottom: 100, side: 10 };
const CURVE_COLOURS = ["heavy", "out", "in", "stranded", "muted"];

/** Each curve has its own scale from zero, which its name gives. @type {(curve: import("./data.js").Curve, colour: string, at: (step: number) => number) => SVGElement} */
function stairs({ values }, colour, at) {
  const known = values.flatMap((value) => value ?? []);
  const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), 0));
  const treads = values.map((value, step) => {
    if (value === null) return "";
    const y = STRIP.bottom - ((STRIP.bottom - STRIP.top) * (value - low)) / (high - low || 1);
    const start = step > 0 && values[step - 1] !== null ? "V" : `M${at(step).toFixed(1)} `;
    return `${start}${y.toFixed(1)}H${at(step + 1).toFixed(1)}`;
  });
  const line = { d: treads.join(""), fill: "none", "stroke-width": values.length > 400 ? 1 : 2 };
  return shape("path", { ...line, style: `stroke: var(--${colour})` });
}

export class Timeline {
  chart = byId("timeline", SVGSVGElement);
  slider = byId("moment", HTMLInputElement);

  /**
   * @param {import("./data.js").Steps} steps
   * @param {import("./map.js").NetworkMap} map
   */
  constructor(steps, map) {
    this.steps = steps;
    this.map = map;
    this.step = steps.worst;
    /** The steps that have maps, ascending. */
    this.drawn = Object.keys(steps.views).map(Number);
    this.slider.max = String(this.drawn.length - 1);
    this.slider.valueAsNumber = this.drawn.indexOf(this.step);
    this.slider.addEventListener("input", () => this.goTo(this.drawn[this.slider.valueAsNumber]));
    this.chart.addEventListener("click", ({ clientX }) => {
      const { left, width } = this.chart.getBoundingClientRect();
      const share = (clientX - left - STRIP.side) / (width - 2 * STRIP.side);
      this.goTo(share * steps.curves[0].values.length - 0.5);
    });
    new ResizeObserver(() => this.draw()).observe(part("stepper"));
  }

  /** Shows the nearest step that has a map. @param {number} wanted */
  goTo(wanted) {
    this.step = this.drawn.reduce((best, step) =>
      Math.abs(step - wanted) < Math.abs(best - wanted) ? step : best,
    );
    const view = this.steps.views[this.step];
    this.slider.valueAsNumber = this.drawn.indexOf(this.step);
    this.slider.setAttribute("aria-valuetext", view.caption);
    this.map.open(lookOf(view));
    this.draw();
  }

  draw() {
    const [{ curves }, width] = [this.steps, this.chart.clientWidth];
    const count = curves[0].values.length;
    /** @param {number} step */
    const at = (step) => STRIP.side + ((width - 2 * STRIP.side) * step) / count;
    const names = curves.map(({ name, values }, place) => {
      const [value, most] = [
        values[this.step],
        values.reduce((a, b) => Math.max(a ?? 0, b ?? 0), 0),
      ];
      const range = width > 300 * curves.length ? ` (at most ${roughly(most ?? 0)})` : "";
      const text = `${name}: ${value === null ? "none" : roughly(value)}${range}`;
      return shape(
        "tspan",
        { dx: place && 16, style: `fill: var(--${CURVE_COLOURS[place]})` },
        text,
      );
    });
    const [x, wide] = [at(this.step), Math.max(at(1) - at(0), 2)];
    const tall = { y: STRIP.top - 2, height: STRIP.bottom - STRIP.top + 4 };
    this.chart.setAttribute("viewBox", `0 0 ${width} ${STRIP.height}`);
    this.chart.replaceChildren(
      shape("rect", { x, width: wide, ...tall, style: "fill: var(--side)" }),
      shape("path", { d: `M${at(0)} ${STRIP.bottom}H${at(count)}`, style: "stroke: var(--rule)" }),
      ...curves.map((curve, place) => stairs(curve, CURVE_COLOURS[place], at)),
      shape("text", { x: STRIP.side, y: 13, "font-size": 12, "font-weight": 600 }, ...names),
    );
  }
}
