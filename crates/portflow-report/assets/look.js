// What the map shows for one answer: a style for each arc and node, and the words above it.

import { NO_ROOM, arcName, data, isGroupStub } from "./data.js";
import { counted, shortened } from "./dom.js";
import { dotsOf } from "./dots.js";
import { briefLabel, figure, floatOf, percent } from "./figures.js";

/**
 * A colour is a variable of the palette. Strokes of higher rank are drawn on top, and from `MARKED` up they are the point
 * of the picture.
 * @typedef {{ meaning: string, colour: string, width: number, rank: number, dashed?: boolean }} Stroke
 * @typedef {{ meaning: string, colour: string }} Halo
 * @typedef {import("./data.js").Place & { stroke: Stroke, words: string }} Change What was lost or upgraded.
 * @typedef {object} Look
 * @property {string} caption
 * @property {string} detail
 * @property {Stroke[]} strokes
 * @property {(Halo | undefined)[]} halos Wide patches behind the nodes.
 * @property {(Halo | undefined)[]} rings Tight ones, which mark a node itself.
 * @property {(import("./dots.js").Dot | undefined)[]} dots
 * @property {Halo[]} key What the colours of the dots mean.
 * @property {(arc: number) => string | undefined} label With exact numbers.
 * @property {(arc: number) => string | undefined} [share] How full it is with traffic, which the map shows in place of its label.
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
  { meaning: "over 100%", colour: "alarm", width: 3.4, rank: 4 },
];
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
export const UPGRADED = { meaning: "upgraded", colour: "in", width: 6, rank: MARKED + 2 };
const FULL_NODE = { meaning: "full node", colour: "alarm" };

/** @type {Record<import("./data.js").Reason, string>} */
const OPENINGS = {
  bottleneck: "The limit is set by",
  unbounded: "Nothing bounds the path along",
  witness: "Those nodes meet the rest through",
  shortage: "No more can come in than through",
  congestion: "Cheaper flow is held back by",
  traffic: "The peak is set by",
};

/** @type {(view: import("./data.js").View, arc: number) => string | undefined} */
const shareOn = ({ shares }, arc) =>
  shares[arc] && shares[arc] !== "0" ? percent(shares[arc]) : undefined;

/** @type {(view: import("./data.js").View, limit: Stroke) => Stroke[]} */
function strokesOf(view, limit) {
  const scale = view.reason === "traffic" ? UTILISATIONS : LOADS;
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

/** What to say where no arc is to blame. @type {(view: import("./data.js").View, strokes: Stroke[]) => string} */
function withoutCauses(view, strokes) {
  if (strokes.includes(EMPTY))
    return "The dashed arcs can carry nothing in the direction that would help.";
  if (view.reason === "shortage")
    return Object.keys(view.unserved).length > 0
      ? "No open arc brings more to the nodes that go short."
      : "The loads are those of one flow that serves everyone.";
  return view.reason === "congestion" ? "No single arc holds back a cheaper flow." : "";
}

/** @type {(view: import("./data.js").View, change?: Change) => Look} */
export function lookOf(view, change) {
  const [colour, width] = view.reason === "traffic" ? ["peak", 6] : ["alarm", 4.4];
  /** @type {Stroke} */
  const limit = { meaning: view.meanings[0], colour, width, rank: MARKED + 1 };
  const strokes = strokesOf(view, limit);
  const lost = change?.stroke === LOST ? change.arc : undefined;
  const limits = view.proof.filter((arc) => strokes[arc] === limit && arc !== lost);
  if (change?.arc !== undefined) strokes[change.arc] = change.stroke;

  /** @type {Halo} */
  const side = { meaning: view.meanings[1], colour: view.shadesRest ? "joined" : "side" };
  const shaded = view.shadesRest ? "0" : "1";
  /** @type {Halo[]} */
  const rings = [];
  for (const node of view.fullNodes) rings[node] = FULL_NODE;
  if (change?.node !== undefined) rings[change.node] = change.stroke;

  const causes = causesOf(view, limits);
  return {
    caption: change ? `${change.words}. ${view.caption}` : view.caption,
    detail: causes ? `${OPENINGS[view.reason]} ${causes}.` : withoutCauses(view, strokes),
    strokes,
    halos: data.nodes.map(({ hidden }, node) =>
      view.side[node] === shaded && !hidden ? side : undefined,
    ),
    rings,
    ...dotsOf(view),
    label: (arc) => (arc === lost ? "lost" : view.labels[arc]),
    share: (arc) => shareOn(view, arc),
    heading: (arc) => [0, 1, 1, 1, 1, 0, -1, -1, -1, -1][Number(view.loads[arc] ?? 0)],
  };
}

/** @type {(view: import("./data.js").View, arcs: number[]) => string} */
function causesOf(view, arcs) {
  const LISTED = 3;
  /** @type {(items: number[], noun: string, describe: (item: number) => string) => string[]} */
  const listing = (items, noun, describe) => [
    ...items.slice(0, items.length === LISTED + 1 ? undefined : LISTED).map(describe),
    ...(items.length > LISTED + 1 ? [counted(items.length - LISTED, `more ${noun}`)] : []),
  ];
  /** @param {number} arc */
  const carried = (arc) => floatOf(/^[\d./]+/.exec(view.labels[arc] ?? "")?.[0] ?? "0");
  return new Intl.ListFormat("en").format([
    ...listing(
      arcs.length > LISTED + 1 ? arcs.toSorted((a, b) => carried(b) - carried(a)) : arcs,
      "arc",
      (arc) =>
        `${shortened(arcName(arc), 44)} (${shareOn(view, arc) ?? briefLabel(view.labels[arc] ?? "")})`,
    ),
    ...listing(
      view.fullNodes,
      "node",
      (node) =>
        `node ${shortened(data.nodes[node].name)} (${figure(data.nodes[node].capacity ?? "inf")})`,
    ),
    ...(view.supplied
      ? [
          `what the source side ${view.supplied.startsWith("-") ? "consumes" : "produces"} (${figure(view.supplied.replace("-", ""))})`,
        ]
      : []),
  ]);
}
