// Where the nodes and arcs in view fall on the screen.

import { distance } from "./camera.js";
import { data, drawnNodes, portOfArc } from "./data.js";

/**
 * @typedef {import("./data.js").Point} Position
 * @typedef {{ arc: number, points: Position[], middle: Position, heading: Position, length: number }} Trace
 * @typedef {{ places: Position[], nodes: number[], traces: Trace[], scale: number, size: Position,
 *   corner: Position, zoom: number }} Scene
 */

/** The length of a port, where it has room, in a view of this size. @param {Position} size */
export const stubLength = ([width]) => Math.min(width / 12, 56);

/** Parallel arcs that would bend by fewer pixels share a line, since side by side they only blur it. */
const LEAST_BEND = 3;

/** @type {(from: Position, step: Position, times: number) => Position} */
export const stepped = (from, step, times) => [
  from[0] + step[0] * times,
  from[1] + step[1] * times,
];

/** Turned by a right angle. @type {(step: Position) => Position} */
export const normal = ([x, y]) => [-y, x];

/** Points along a curve. @type {(at: (share: number) => Position, steps: number) => Position[]} */
const sampled = (at, steps) => Array.from({ length: steps + 1 }, (_, step) => at(step / steps));

/** @type {(arc: number, from: Position, to: Position, bend: number) => Trace} */
function curve(arc, from, to, bend) {
  const [along, length] = [stepped(to, from, -1), distance(from, to)];
  /** @param {number} share */
  const at = (share) =>
    stepped(stepped(from, along, share), normal(along), 2 * bend * share * (1 - share));
  const points =
    Math.abs(bend) * length < LEAST_BEND ? [from, to] : sampled(at, length < 60 ? 6 : 24);
  return {
    arc,
    points,
    middle: at(0.5),
    heading: [along[0] / length || 0, along[1] / length || 0],
    length,
  };
}

/** @type {(index: number, places: Position[], scale: number, camera: import("./camera.js").Camera) => Trace} */
function traceOf(index, places, scale, { zoom, size }) {
  const arc = data.arcs[index];
  if (arc.kind === "line") return curve(index, places[arc.from], places[arc.to], arc.bend);
  const node = places[arc.node];
  if (arc.kind === "hidden") return curve(index, node, node, 0);
  if (arc.kind === "port") {
    const tip = stepped(node, arc.toward, Math.min(arc.room * zoom, stubLength(size)));
    return portOfArc.get(index)?.direction === "out"
      ? curve(index, node, tip, 0)
      : curve(index, tip, node, 0);
  }
  const radius = (14 + 6 * Math.min(arc.rank, 8)) * scale;
  const points = sampled((share) => {
    const angle = 2 * Math.PI * share;
    return stepped(
      stepped(node, arc.toward, radius * (1 - Math.cos(angle))),
      normal(arc.toward),
      -radius * Math.sin(angle),
    );
  }, 24);
  return {
    arc: index,
    points,
    middle: points[12],
    heading: normal(arc.toward),
    length: 6 * radius,
  };
}

/** @type {(camera: import("./camera.js").Camera) => Scene} */
export function sceneOf(camera) {
  const { size, zoom } = camera;
  const corner = stepped(camera.centre, size, -0.5 / zoom);
  const places = data.nodes.map((node) => camera.toScreen(node.at));
  /** The sides of the view that a point lies beyond, as bits. @type {(at: Position, margin: number) => number} */
  const beyond = ([x, y], margin) =>
    Number(x < -margin) |
    (Number(x > size[0] + margin) << 1) |
    (Number(y < -margin) << 2) |
    (Number(y > size[1] + margin) << 3);
  const inView = [...data.arcs.keys()].filter((index) => {
    const arc = data.arcs[index];
    if (arc.kind === "hidden") return false;
    if (arc.kind !== "line") return beyond(places[arc.node], 100) === 0;
    const [from, to] = [places[arc.from], places[arc.to]];
    const margin = 10 + Math.abs(arc.bend) * distance(from, to);
    return (beyond(from, margin) & beyond(to, margin)) === 0;
  });
  const nodes = drawnNodes.filter((node) => beyond(places[node], 10) === 0);
  // Marks shrink where arcs are short, or nodes many.
  const room = 0.9 * Math.sqrt((size[0] * size[1]) / Math.max(nodes.length, 1));
  const scale = Math.min(Math.max(Math.min(data.spacing * zoom, room) / 70, 0.2), 1);
  return {
    places,
    nodes,
    traces: inView.map((arc) => traceOf(arc, places, scale, camera)),
    scale,
    size,
    corner,
    zoom,
  };
}
