// The data that src/page/ writes, and the names of things in it. Amounts are exact text.

import { part } from "./dom.js";
import { exact, plus } from "./exact.js";

/**
 * @typedef {number[]} Point
 * @typedef {{ name: string, at: Point, opening: Point, kind: string, supply?: string, capacity?: string }} NetworkNode
 * @typedef {{ kind: "line", from: number, to: number, bend: number }
 *   | { kind: "loop", node: number, toward: Point, rank: number }
 *   | { kind: "port", node: number, toward: Point, room: number }} Course
 * @typedef {Course & { name?: string, bounds: string, way: number }} Arc
 * @typedef {{ name: string, direction: "in" | "out" | "both", arc: number, component: number }} Port
 * @typedef {{ caption: string, reason: "bottleneck" | "unbounded" | "witness", loads: string, side: string,
 *   proof: number[], fullNodes: number[], supplied: string | null, labels: Record<number, string | undefined> }} View
 * @typedef {{ ports: number[], range: string[] }} Row
 * @typedef {{ flow: string[] | null, complete: boolean, rows: Row[], cuts: View[][] }} Typing
 * @typedef {{ harmful: number, worst: { arc: number, flow: string[] | null, view: View }[] }} Outages
 * @typedef {{ start: number, middle: number, end: number, bound: number, boundary: number }} Merge
 * @typedef {{ plan: string, levels: number[], peeling: number[], leaves: number[],
 *   links: [number, (number | null)[]][], merges: Merge[] }} Paper
 */

/**
 * @type {{ nodes: NetworkNode[], arcs: Arc[], ports: Port[], spacing: number, opening: View,
 *   placement: { kind: "given" | "planar" | "stress", missing?: number },
 *   typing: Typing | null, outages: Outages | null, paper: Paper | null }}
 */
export const data = JSON.parse(part("data").textContent ?? "");

export const portOfArc = new Map(data.ports.map((port) => [port.arc, port]));

/** @param {Arc} arc */
export const endsOf = (arc) => (arc.kind === "line" ? [arc.from, arc.to] : [arc.node, arc.node]);

/** @param {Arc} arc */
export const routeOf = (arc) =>
  endsOf(arc)
    .map((end) => data.nodes[end].name)
    .join([" ← ", " ↔ ", " → "][arc.way + 1]);

/** @param {number} index */
export const arcName = (index) => data.arcs[index].name ?? routeOf(data.arcs[index]);

/** A port's name in a formula, where a bare number would read as an amount. @param {number} port */
export const termOf = (port) => data.ports[port].name.replace(/^[-+\d.]+$/, "port $&");

/** `a1 - a3`: what enters minus what leaves. @param {number[]} ports */
export function notation(ports) {
  const terms = ports.map((port, place) => {
    const signs = data.ports[port].direction === "out" ? ["-", " - "] : ["", " + "];
    return signs[Math.min(place, 1)] + termOf(port);
  });
  return terms.join("");
}

/** A set of ports, split by component. @param {number[]} ports */
export function byComponent(ports) {
  /** @type {Map<number, number[]>} */
  const groups = new Map();
  for (const port of ports) {
    const { component } = data.ports[port];
    groups
      .set(component, groups.get(component) ?? [])
      .get(component)
      ?.push(port);
  }
  return groups;
}

const rangeOfSet = new Map(data.typing?.rows.map((row) => [row.ports.join(), row.range]));

/** The type of a set of ports, if the page holds it. @param {number[]} ports */
export function typeOf(ports) {
  let sum = ["0", "0"].map(exact);
  for (const group of byComponent(ports.toSorted((a, b) => a - b)).values()) {
    const range = rangeOfSet.get(group.join());
    if (!range) return undefined;
    sum = sum.map((end, side) => plus(end, exact(range[side])));
  }
  return sum;
}

/** The ports whose own type the page holds. */
export const typedPorts = [...data.ports.keys()].filter((port) => rangeOfSet.has(String(port)));
