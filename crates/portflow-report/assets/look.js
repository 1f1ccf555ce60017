// What the map shows for one answer: a style for each arc and node, and the words above it.

import { arcName, data } from "./data.js";
import { counted, shortened } from "./dom.js";
import { readable } from "./exact.js";

/**
 * A colour is a variable of the palette. Strokes of higher rank are drawn on top, and from `MARKED` up they are the point
 * of the picture.
 * @typedef {{ meaning: string, colour: string, width: number, rank: number, dashed?: boolean }} Stroke
 * @typedef {{ meaning: string, colour: string }} Halo
 * @typedef {object} Look
 * @property {string} caption
 * @property {string} detail
 * @property {Stroke[]} strokes
 * @property {(Halo | undefined)[]} halos Wide patches behind the nodes.
 * @property {(Halo | undefined)[]} rings Tight ones, which mark a node itself.
 * @property {(arc: number) => string | undefined} label
 * @property {(arc: number) => number} heading 1 or -1 if flow runs along the arc or against it, else 0.
 */

export const MARKED = 10;

/** @type {Stroke[]} */
const LOADS = [
  { meaning: "idle", colour: "idle", width: 1.3, rank: 0 },
  { meaning: "under half", colour: "light", width: 2.2, rank: 1 },
  { meaning: "half or more", colour: "heavy", width: 3, rank: 2 },
  { meaning: "full", colour: "full", width: 3.8, rank: 3 },
];
/** @type {Stroke} */
export const PLAIN = { ...LOADS[0], meaning: "other arcs" };
const EMPTY = {
  meaning: "in the cut, empty",
  colour: "alarm",
  width: 1.8,
  rank: MARKED,
  dashed: true,
};
export const LOST = { meaning: "lost", colour: "ink", width: 3, rank: MARKED + 2, dashed: true };
const FULL_NODE = { meaning: "full node", colour: "alarm" };

const WORDS = {
  bottleneck: { arcs: "bottleneck", side: "source side", opening: "The limit is set by" },
  unbounded: { arcs: "path with no limit", side: "", opening: "Nothing bounds the path along" },
  witness: {
    arcs: "arcs to blame",
    side: "cannot balance",
    opening: "The shaded nodes meet the rest through",
  },
};

/**
 * @param {import("./data.js").View} view
 * @param {number} [lost] An arc that is out of service.
 * @returns {Look}
 */
export function lookOf(view, lost) {
  const words = WORDS[view.reason];
  /** @type {Stroke} */
  const limit = { meaning: words.arcs, colour: "alarm", width: 4.4, rank: MARKED + 1 };
  const strokes = data.arcs.map((_, arc) =>
    view.loads ? LOADS[Number(view.loads[arc]) % 4] : PLAIN,
  );
  for (const arc of view.proof) strokes[arc] = strokes[arc] === LOADS[0] ? EMPTY : limit;
  if (lost !== undefined) strokes[lost] = LOST;

  /** @type {Halo} */
  const side = { meaning: words.side, colour: "side" };
  const halos = data.nodes.map((_, node) => (view.side[node] === "1" ? side : undefined));
  /** @type {Halo[]} */
  const rings = [];
  for (const node of view.fullNodes) rings[node] = FULL_NODE;

  const causes = causesOf(
    view,
    view.proof.filter((arc) => strokes[arc] === limit),
  );
  const isClosed = view.proof.some((arc) => strokes[arc] === EMPTY);
  const otherwise = isClosed
    ? "The dashed arcs can carry nothing in the direction that would help."
    : "";
  return {
    caption:
      lost === undefined
        ? view.caption
        : `Without ${shortened(arcName(lost), 60)}. ${view.caption}`,
    detail: (causes && `${words.opening} ${causes}.`) || otherwise,
    strokes,
    halos,
    rings,
    label: (arc) => (arc === lost ? "lost" : view.labels[arc] && readable(view.labels[arc])),
    heading: (arc) => [0, 1, 1, 1, 0, -1, -1, -1][Number(view.loads[arc] ?? 0)],
  };
}

/** @type {(view: import("./data.js").View, arcs: number[]) => string} */
function causesOf(view, arcs) {
  const LISTED = 5;
  /** @type {(items: number[], noun: string, describe: (item: number) => string) => string[]} */
  const listing = (items, noun, describe) => [
    ...items.slice(0, LISTED).map(describe),
    ...(items.length > LISTED ? [counted(items.length - LISTED, `more ${noun}`)] : []),
  ];
  return new Intl.ListFormat("en").format([
    ...listing(
      arcs,
      "arc",
      (arc) => `${shortened(arcName(arc), 44)} (${readable(view.labels[arc] ?? "")})`,
    ),
    ...listing(
      view.fullNodes,
      "node",
      (node) => `node ${shortened(data.nodes[node].name)} (${data.nodes[node].capacity})`,
    ),
    ...(view.supplied
      ? [
          `what the shaded nodes ${view.supplied.startsWith("-") ? "consume" : "produce"} (${view.supplied.replace("-", "")})`,
        ]
      : []),
  ]);
}
