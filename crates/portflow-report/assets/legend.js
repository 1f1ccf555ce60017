// The key to the map. It lists only what the map has.

import { data } from "./data.js";
import { element, shape } from "./dom.js";

/** @typedef {{ sample: SVGElement, meaning: string }} LegendEntry A sample fills a box 22 wide and 16 high. */

/** @type {(look: import("./look.js").Look, showsKinds: boolean) => LegendEntry[]} */
export function entriesOf(look, showsKinds) {
  /** @type {(tag: string, attributes: import("./dom.js").Attributes, style: string, meaning: string) => LegendEntry} */
  const entry = (tag, attributes, style, meaning) => ({
    sample: shape(tag, { ...attributes, style }),
    meaning,
  });
  /** @param {import("./look.js").Halo} halo */
  const disc = ({ colour, meaning }) =>
    entry("circle", { cx: 11, cy: 8, r: 6.5 }, `fill: var(--${colour})`, meaning);
  const strokes = [...new Set(look.strokes.filter((_, arc) => data.arcs[arc].kind !== "hidden"))]
    .sort((a, b) => b.rank - a.rank)
    .filter(({ meaning }) => meaning);
  const halos = [...new Set([...look.halos, ...look.rings])].flatMap((halo) => halo ?? []);
  const lines = [...data.arcs.entries()].filter(([, { kind }]) => kind === "line");
  const arrows = lines.filter(([arc, { way }]) => way !== 0 || look.heading(arc) !== 0);
  const ways = new Set(arrows.map(([, { way }]) => way !== 0));
  const directions = new Set(data.ports.map(({ direction }) => direction));
  const kinds = new Set(data.nodes.map(({ kind }) => kind).filter((kind) => kind !== "junction"));
  return [
    ...look.key.map(disc),
    ...strokes.map(({ dashed, colour, meaning, width }) =>
      entry(
        "path",
        { d: "M1 8h20", "stroke-width": width, "stroke-dasharray": dashed ? "5 3" : "none" },
        `stroke: var(--${colour})`,
        meaning,
      ),
    ),
    ...halos
      .sort((a, b) => a.meaning.localeCompare(b.meaning, "en", { numeric: true }))
      .slice(0, 8)
      .map(disc),
    ...[...ways].map((isOneWay) =>
      entry(
        "path",
        { d: "M6 3l11 5l-11 5Z" },
        `stroke: var(--muted); fill: var(--${isOneWay ? "muted" : "paper"})`,
        isOneWay ? "one-way" : "flow on a two-way line",
      ),
    ),
    ...[...directions].map((direction) =>
      entry(
        "rect",
        { x: 2, y: 2.5, width: 18, height: 11, rx: 4 },
        `fill: var(--${direction})`,
        `${direction === "both" ? "two-way" : direction} port`,
      ),
    ),
    ...[...(showsKinds ? kinds : [])].map((kind) =>
      entry(
        "rect",
        { x: 6.5, y: 3.5, width: 9, height: 9 },
        `stroke: var(--ink); fill: var(--${kind === "producer" ? kind : "ink"})`,
        kind,
      ),
    ),
  ];
}

/** @param {LegendEntry} entry */
export const legendItem = ({ sample, meaning }) =>
  element(
    "li",
    {},
    shape("svg", { width: 22, height: 16, "aria-hidden": "true" }, sample),
    meaning,
  );
