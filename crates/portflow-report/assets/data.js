// The data that src/page/ writes, and the names of things in it. Amounts are exact text.

import { part } from "./dom.js";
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
 * @typedef {"flow" | "demand" | "prices" | "traffic"} Subject
 * @typedef {"bottleneck" | "unbounded" | "witness" | "shortage" | "congestion" | "traffic"} Reason
 * @typedef {{ caption: string, reason: Reason, meanings: string[], loads: string, side: string, shadesRest: boolean,
 *   proof: number[], fullNodes: number[], supplied: string | null, labels: Record<number, string | undefined>,
 *   unserved: Record<number, string>, stranded: Record<number, string>, prices: string[], shares: string[],
 *   bands: { ofNodes: number[], key: [number, string][] } }} View
 * @typedef {{ ports: number[], range: string[] }} Row
 * @typedef {{ flow: string[] | null, complete: boolean, rows: Row[], cuts: View[][] }} Typing
 * @typedef {{ arc?: number, node?: number }} Place
 * @typedef {{ count: number, rows: (Place & { amount: string, view?: View })[] }} Ranking
 * @typedef {{ harmful: number, infeasible: number, upgrades: Ranking,
 *   worst: { arc: number, flow: string[] | null, shortfall: string | null, view: View }[] }} Outages
 * @typedef {{ demand: string, unserved: string, stranded: string, growth: string | null,
 *   short: { node: number, demand: string, unserved: string }[],
 *   outages: Ranking, stranding: number, infeasible: number, upgrades: Ranking }} Service
 * @typedef {{ cost: string, isMaximum: boolean, congested: Ranking, curve: string[][] }} Costs
 * @typedef {{ value: string, bound: string | null, demands: number, total: string, overloaded: number,
 *   fullest: Ranking, binding: Ranking }} Traffic
 * @typedef {{ start: number, middle: number, end: number, bound: number, boundary: number }} Merge
 * @typedef {{ plan: string, levels: number[], peeling: number[], leaves: number[],
 *   links: [number, (number | null)[]][], merges: Merge[] }} Paper
 */

/**
 * @type {{ nodes: NetworkNode[], arcs: Arc[], ports: Port[], spacing: number,
 *   placement: { kind: "given" | "planar" | "stress", missing?: number },
 *   opening: Subject, views: Partial<Record<Subject, View>>, omissions: string[],
 *   typing: Typing | null, outages: Outages | null, service: Service | null, costs: Costs | null,
 *   traffic: Traffic | null, paper: Paper | null }}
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

// Nodes that share a label are told apart by their ids.
/** @type {Map<string, number>} */
const namesakes = new Map();
for (const { name } of data.nodes) namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
for (const node of data.nodes)
  if (node.id && namesakes.get(node.name) !== 1) node.name += ` (${node.id})`;

/** The bounds of a closed arc. */
export const NO_ROOM = "[0, 0]";

/** @param {Arc} arc */
export const endsOf = (arc) => (arc.kind === "line" ? [arc.from, arc.to] : [arc.node, arc.node]);

/** @param {Arc} arc */
export const routeOf = (arc) =>
  endsOf(arc)
    .map((end) => data.nodes[end].name)
    .join(arc.bounds === NO_ROOM ? " – " : [" ← ", " ↔ ", " → "][arc.way + 1]);

/** How many arcs run from one node to another. @type {Map<string, number>} */
const lanes = new Map();
for (const arc of data.arcs.filter(({ kind }) => kind === "line"))
  lanes.set(endsOf(arc).join(), (lanes.get(endsOf(arc).join()) ?? 0) + 1);

/** @param {Arc} arc */
const isParallel = (arc) => (lanes.get(endsOf(arc).join()) ?? 0) > 1;

/** @param {number} index */
export function arcName(index) {
  const arc = data.arcs[index];
  if (isGroupStub(index))
    return `${portOfArc.get(index)?.name} at ${data.nodes[endsOf(arc)[0]].name}`;
  if (arc.name === undefined) return isParallel(arc) ? `${routeOf(arc)} (#${index})` : routeOf(arc);
  // A bare number says nothing of where the arc is.
  return arc.kind === "line" && /^\d+$/.test(arc.name) ? `${arc.name} (${routeOf(arc)})` : arc.name;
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
