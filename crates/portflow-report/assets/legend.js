// The key to the map. It lists only what the map has.

import { data } from "./data.js";
import { element } from "./dom.js";

/** @type {(look: import("./look.js").Look) => HTMLElement[]} */
export function legendOf(look) {
  /** @type {(sample: string, colour: string, meaning: string, style?: string) => HTMLElement} */
  const entry = (sample, colour, meaning, style = "") =>
    element(
      "li",
      {},
      element("i", { class: sample, style: `color: var(--${colour}); ${style}` }),
      meaning,
    );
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
    ...look.key.map(({ colour, meaning }) => entry("halo", colour, meaning)),
    ...strokes.map(({ dashed, colour, meaning, width }) =>
      entry(dashed ? "dashed" : "line", colour, meaning, `border-width: ${width}px`),
    ),
    ...halos
      .sort((a, b) => a.meaning.localeCompare(b.meaning, "en", { numeric: true }))
      .slice(0, 8)
      .map(({ colour, meaning }) => entry("halo", colour, meaning)),
    ...[...ways].map((isOneWay) =>
      isOneWay
        ? entry("solid-arrow", "muted", "one-way")
        : entry("open-arrow", "muted", "flow on a two-way line"),
    ),
    ...[...directions].map((direction) =>
      entry("tag", direction, `${direction === "both" ? "two-way" : direction} port`),
    ),
    ...[...kinds].map((kind) => entry("square", kind === "producer" ? kind : "ink", kind)),
  ];
}
