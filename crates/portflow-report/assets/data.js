// The data that src/page/ and src/tabs/ write, and the names of things in it. Amounts are exact text.

import { part, shortNames, shortened } from "./dom.js";
import { exact, plus } from "./exact.js";

/**
 * @typedef {number[]} Point
 * @typedef {{ name: string, id?: string, hidden?: boolean, at: Point, opening: Point, kind: string,
 *   supply?: string, capacity?: string }} NetworkNode
 * @typedef {{ kind: "line", from: number, to: number, bend: number }
 *   | { kind: "loop", node: number, toward: Point, rank: number }
 *   | { kind: "port", node: number, toward: Point, room: number, port: number }
 *   | { kind: "hidden", node: number }} Course
 * @typedef {Course & { name?: string, bounds: string, way: number }} Arc
 * @typedef {{ name: string, direction: "in" | "out" | "both", arc: number, component: number }} Port
 * @typedef {{ arc?: number, node?: number }} Place
 * @typedef {Place & { words?: string, text: string, amount?: string }} Term
 * @typedef {{ opening: string, terms: Term[], others: number, total: string | null, closing: string }} Account
 * @typedef {{ caption: string, account: Account, reason: string, meanings: string[],
 *   scale: "loads" | "shares" | "faint", loads: string, side: string, shadesRest: boolean,
 *   proof: number[], fullNodes: number[], labels: Record<number, string | undefined>,
 *   tags: Record<number, string | undefined>, discs: { words: string[], nodes: [number, string, number][] }[],
 *   prices: string[], bands: string, key: [number, string][], callouts: [number, string][],
 *   lost: number[], upgraded: [Place, string] | null }} View
 * @typedef {{ ports: number[], range: string[] }} Row
 * @typedef {{ complete: boolean, rows: Row[], cuts: View[][] }} Typing
 * @typedef {Place & { name: string | null, rank: string, text: string, aside: string | null, bars: number[][],
 *   isBad: boolean, view: View | null, step: number | null }} RankedRow
 * @typedef {{ id: string, heading: string, note: string, columns: string[], rows: RankedRow[], foot: string }} Panel
 * @typedef {{ name: string, values: (number | null)[] }} Curve
 * @typedef {{ curves: Curve[], views: Record<number, View>, worst: number }} Steps
 * @typedef {{ weights: number[], range: (number | null)[], arc: number | null, lost: number | null }} Facet
 * @typedef {{ id: string, label: string, headline: [string, string, boolean] | null, view: View, panels: Panel[],
 *   steps: Steps | null, domain: Facet[] | null }} Tab
 * @typedef {{ start: number, middle: number, end: number, bound: number, boundary: number }} Merge
 * @typedef {{ plan: string, levels: number[], peeling: number[], leaves: number[],
 *   links: [number, (number | null)[]][], merges: Merge[] }} Paper
 */

/**
 * @type {{ nodes: NetworkNode[], arcs: Arc[], ports: Port[], spacing: number,
 *   placement: { kind: "given" | "planar" | "stress", missing?: number },
 *   shortNames: [string, string][], context: string, physics: boolean, opening: string, tabs: Tab[],
 *   about: string[], warnings: string[], typing: Typing | null, curve: string[][], paper: Paper | null }}
 */
export const data = JSON.parse(part("data").textContent ?? "");

/** The port of each port's own arc, and of each stub at a member of a group. */
export const portOfArc = new Map(data.ports.map((port) => [port.arc, port]));
for (const [index, arc] of data.arcs.entries())
  if (arc.kind === "port") portOfArc.set(index, data.ports[arc.port]);

/** All but the hubs of groups. */
export const drawnNodes = [...data.nodes.keys()].filter((node) => !data.nodes[node].hidden);

/** @param {number} arc */
export const isGroupStub = (arc) => (portOfArc.get(arc)?.arc ?? arc) !== arc;

for (const [name, short] of data.shortNames) shortNames.set(name, short);

// Nodes that share a label are told apart by their ids.
/** @type {Map<string, number>} */
const namesakes = new Map();
for (const { name } of data.nodes) namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
for (const node of data.nodes.filter(({ id, name }) => id && namesakes.get(name) !== 1)) {
  const short = `${shortened(node.name)} (${shortened(node.id ?? "")})`;
  node.name += ` (${node.id})`;
  shortNames.set(node.name, short);
}

/** The bounds of a closed arc. */
export const NO_ROOM = "[0, 0]";

/** @param {Arc} arc */
export const endsOf = (arc) => (arc.kind === "line" ? [arc.from, arc.to] : [arc.node, arc.node]);

/** @type {(arc: Arc, spell?: (name: string) => string) => string} */
export const routeOf = (arc, spell = String) =>
  endsOf(arc)
    .map((end) => spell(data.nodes[end].name))
    .join(arc.bounds === NO_ROOM ? " – " : [" ← ", " ↔ ", " → "][arc.way + 1]);

/** How many arcs run from one node to another. @type {Map<string, number>} */
const lanes = new Map();
for (const arc of data.arcs.filter(({ kind }) => kind === "line"))
  lanes.set(endsOf(arc).join(), (lanes.get(endsOf(arc).join()) ?? 0) + 1);

/** @param {Arc} arc */
const isParallel = (arc) => (lanes.get(endsOf(arc).join()) ?? 0) > 1;

/** @type {(index: number, spell?: (name: string) => string) => string} */
export function arcName(index, spell = String) {
  const [arc, port] = [data.arcs[index], portOfArc.get(index)];
  if (port && isGroupStub(index))
    return `${spell(port.name)} at ${spell(data.nodes[endsOf(arc)[0]].name)}`;
  const route = routeOf(arc, spell);
  if (arc.name === undefined) return isParallel(arc) ? `${route} (#${index})` : route;
  // A bare number says nothing of where the arc is.
  return arc.kind === "line" && /^\d+$/.test(arc.name) ? `${arc.name} (${route})` : spell(arc.name);
}

/** @param {number} arc */
export const shortArcName = (arc) => arcName(arc, shortened);

/** @param {Place} place */
export function placeName({ arc, node = 0 }) {
  if (arc === undefined) return `node ${data.nodes[node].name}`;
  return portOfArc.has(arc) ? `port ${arcName(arc)}` : arcName(arc);
}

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
