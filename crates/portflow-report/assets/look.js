// What the map shows for one answer: a style for each arc and node, and the words above it.

import { accountInWords } from "./account.js";
import { NO_ROOM, data, isGroupStub, placeName, shortArcName } from "./data.js";
import { shortened } from "./dom.js";
import { dotsOf } from "./dots.js";

/**
 * A colour is a variable of the palette. Strokes of higher rank are drawn on top, and from `MARKED` up they are the point
 * of the picture.
 * @typedef {{ meaning: string, colour: string, width: number, rank: number, dashed?: boolean }} Stroke
 * @typedef {{ meaning: string, colour: string }} Halo
 * @typedef {object} Look
 * @property {string} caption
 * @property {string} detail
 * @property {import("./data.js").Account} [account] What the detail is made from.
 * @property {[number, string][]} leading The arcs to name even in a crowd, each with what to say of it.
 * @property {[number, string][]} callouts The same for nodes.
 * @property {Stroke[]} strokes
 * @property {(Halo | undefined)[]} halos Wide patches behind the nodes.
 * @property {(Halo | undefined)[]} rings Tight ones, which mark a node itself.
 * @property {(import("./dots.js").Dot | undefined)[]} dots
 * @property {Halo[]} key What the colours of the dots mean.
 * @property {(arc: number) => string | undefined} label With exact numbers.
 * @property {(arc: number) => string | undefined} [tag] What the map shows in place of its label.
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
/** @type {Stroke[]} */
const UTILISATIONS = [
  LOADS[0],
  { meaning: "under 50%", colour: "light", width: 2.2, rank: 1 },
  { meaning: "50 to 80%", colour: "busy", width: 2.6, rank: 2 },
  { meaning: "80 to 100%", colour: "tight", width: 3, rank: 3 },
  { meaning: "over 100%", colour: "alarm", width: 3.4, rank: MARKED },
];
/** @type {Stroke} */
const IN_USE = { meaning: "in use", colour: "idle", width: 1.8, rank: 0 };
const SCALES = {
  loads: LOADS,
  shares: UTILISATIONS,
  faint: [{ ...LOADS[0], colour: "rule", rank: -1 }, IN_USE, IN_USE, IN_USE, IN_USE],
};
const CLOSED = { meaning: "closed", colour: "muted", width: 1, rank: 0, dashed: true };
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
const UPGRADED = { meaning: "upgraded", colour: "in", width: 6, rank: MARKED + 2 };
const FULL_NODE = { meaning: "full node", colour: "alarm" };

/** @type {(view: import("./data.js").View, limit: Stroke) => Stroke[]} */
function strokesOf(view, limit) {
  const scale = SCALES[view.scale];
  const strokes = data.arcs.map(({ bounds }, arc) => {
    if (bounds === NO_ROOM) return CLOSED;
    return view.loads ? scale[Number(view.loads[arc]) % 5] : PLAIN;
  });
  const isCut = ["bottleneck", "shortage"].includes(view.reason);
  for (const arc of view.proof) {
    // In a cut, a closed link limits nothing, and neither does an empty arc of a group.
    if (!isCut || ![LOADS[0], CLOSED].includes(strokes[arc])) strokes[arc] = limit;
    else if (strokes[arc] !== CLOSED && !isGroupStub(arc)) strokes[arc] = EMPTY;
  }
  return strokes;
}

/** @param {import("./data.js").View} view */
function markOf({ reason, scale, meanings }) {
  const mark = { meaning: meanings[0], colour: "alarm", width: 4.4, rank: MARKED + 1 };
  if (reason === "built") return { ...mark, colour: "in", width: 6 };
  return reason === "risk" || scale !== "loads" ? { ...mark, colour: "peak", width: 5.5 } : mark;
}

/** What was lost or upgraded, as the start of a caption. @param {import("./data.js").View} view */
function changeInWords({ lost, upgraded }) {
  if (upgraded) return `With ${shortened(placeName(upgraded[0]), 60)} ${upgraded[1]}. `;
  return lost.length > 0 ? `Without ${lost.map(shortArcName).join(" and ")}. ` : "";
}

/** @type {(view: import("./data.js").View) => Look} */
export function lookOf(view) {
  const strokes = strokesOf(view, markOf(view));
  /** @type {Halo} */
  const side = { meaning: view.meanings[1], colour: view.shadesRest ? "joined" : "side" };
  const shaded = view.shadesRest ? "0" : "1";
  /** @type {Halo[]} */
  const rings = [];
  for (const node of view.fullNodes) rings[node] = FULL_NODE;
  for (const arc of view.lost) strokes[arc] = LOST;
  const { arc: wider, node: larger } = view.upgraded?.[0] ?? {};
  if (wider !== undefined) strokes[wider] = UPGRADED;
  if (larger !== undefined) rings[larger] = UPGRADED;

  /** @type {(arc: number | undefined, text: string) => [number, string][]} */
  const named = (arc, text) => (arc === undefined ? [] : [[arc, text]]);
  return {
    caption: changeInWords(view) + view.caption,
    detail: accountInWords(view.account),
    account: view.account,
    leading: [
      ...view.lost.flatMap((arc) => named(arc, "lost")),
      ...named(wider, "upgraded"),
      ...view.account.terms.slice(0, 4).flatMap(({ arc, text }) => named(arc, text)),
    ],
    callouts: view.callouts,
    strokes,
    halos: data.nodes.map(({ hidden }, node) =>
      view.side[node] === shaded && !hidden ? side : undefined,
    ),
    rings,
    ...dotsOf(view),
    label: (arc) => (view.lost.includes(arc) ? "lost" : view.labels[arc]),
    tag: (arc) => (view.lost.includes(arc) ? undefined : view.tags[arc]),
    heading: (arc) => [0, 1, 1, 1, 1, 0, -1, -1, -1, -1][Number(view.loads[arc] ?? 0)],
  };
}
