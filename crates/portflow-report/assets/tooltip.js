// Tells what is under the pointer.

import { distance } from "./camera.js";
import { data, endsOf, portOfArc, routeOf } from "./data.js";
import { element, part, shortened } from "./dom.js";
import { figureLabel, rangeText, readable } from "./figures.js";
import { stepped } from "./trace.js";

/** @type {(at: number[], from: number[], to: number[]) => number} */
function distanceToSegment(at, from, to) {
  const [along, offset] = [stepped(to, from, -1), stepped(at, from, -1)];
  const share = (along[0] * offset[0] + along[1] * offset[1]) / distance(from, to) ** 2 || 0;
  return distance(at, stepped(from, along, Math.min(Math.max(share, 0), 1)));
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} gapOf
 * @param {number} reach
 */
function nearest(items, gapOf, reach) {
  let best;
  for (const item of items) {
    const gap = gapOf(item);
    if (gap < reach) [best, reach] = [item, gap];
  }
  return best;
}

/** `0 to 12,000`, since in `[0, 12000]` the commas of thousands would confuse. @param {string} bounds */
const boundsInWords = (bounds) => rangeText(bounds.slice(1, -1).split(", "));

/** @type {(node: number, look: import("./look.js").Look) => (string | undefined)[]} */
export function aboutNode(node, look) {
  const { name, id, supply, capacity } = data.nodes[node];
  const marks = [look.halos[node]?.meaning, look.rings[node]?.meaning];
  return [
    name,
    id && `id ${id}`,
    look.dots[node]?.about,
    supply && `supply ${boundsInWords(supply)}`,
    capacity && `capacity ${readable(capacity)}`,
    ...marks,
  ];
}

/** @type {(index: number, look: import("./look.js").Look) => (string | undefined)[]} */
export function aboutArc(index, look) {
  const [arc, port, label] = [data.arcs[index], portOfArc.get(index), look.label(index)];
  const place = port
    ? `${port.direction} port at ${data.nodes[endsOf(arc)[0]].name}`
    : routeOf(arc);
  return [
    port?.name ?? arc.name,
    place,
    `bounds ${boundsInWords(arc.bounds)}`,
    label === arc.bounds ? undefined : label && figureLabel(label),
    look.tag?.(index),
    look.strokes[index].meaning,
  ];
}

/** @type {(at: number[], scene: import("./trace.js").Scene, look: import("./look.js").Look) => (string | undefined)[]} */
export function aboutPlace(at, scene, look) {
  const node = nearest(
    scene.nodes,
    (node) => distance(at, scene.places[node]),
    4 + 8 * scene.scale,
  );
  if (node !== undefined) return aboutNode(node, look);
  const trace = nearest(
    scene.traces,
    ({ points }) =>
      points.reduce(
        (gap, point, step) =>
          Math.min(gap, distanceToSegment(at, points[step - 1] ?? point, point)),
        Infinity,
      ),
    7,
  );
  return trace ? aboutArc(trace.arc, look) : [];
}

/** Shows some lines beside a pixel, on the side with more room. Without lines it hides. @type {(lines: (string | undefined)[], at?: number[]) => void} */
export function tell(lines, at = [0, 0]) {
  const [tooltip, stage] = [part("tooltip"), part("stage")];
  tooltip.replaceChildren(
    ...lines.flatMap((line) => (line ? [element("div", {}, shortened(line, 300))] : [])),
  );
  tooltip.hidden = !tooltip.hasChildNodes();
  const shifts = [stage.clientWidth, stage.clientHeight].map((side, axis) =>
    at[axis] > side / 2 ? "calc(-100% - 10px)" : "10px",
  );
  Object.assign(tooltip.style, {
    left: `${at[0]}px`,
    top: `${at[1]}px`,
    translate: shifts.join(" "),
  });
}
