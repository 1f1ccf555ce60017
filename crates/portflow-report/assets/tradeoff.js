// Whether two ports limit each other, and how.

import { data, termOf, typeOf } from "./data.js";
import { shortened } from "./dom.js";
import { compare, isBounded, negated, plus, shareOf, spelled } from "./exact.js";
import { figure } from "./figures.js";

/** @typedef {import("./exact.js").Exact[]} Range */

/** @param {number} port */
export const isOut = (port) => data.ports[port].direction === "out";

/** The ranges of two ports' inflows and of their sum, if the page holds them. @param {number[]} ports */
export function rangesOf(ports) {
  const [first, second, sum] = [[ports[0]], [ports[1]], ports].map(typeOf);
  return ports[0] !== ports[1] && first && second && sum ? [first, second, sum] : undefined;
}

/** Whether the sum's range cuts the lower, and the upper, corner off the box of the two. @param {Range[]} ranges */
const cutCorners = ([a, b, sum]) =>
  [0, 1].map((end) => compare(plus(a[end], b[end]), sum[end]) !== 0);

/** @param {Range[]} ranges */
const areTied = (ranges) => compare(ranges[2][0], ranges[2][1]) === 0;

/** Whether the region is more than a box or a line, which a sentence describes as well. @param {Range[]} ranges */
export const hasShape = (ranges) => cutCorners(ranges).includes(true) && !areTied(ranges);

/** The pair that limits each other most, by preference two that run the same way. */
export function keenestPair() {
  /** @param {number[]} ports */
  const keenness = (ports) => {
    const ranges = rangesOf(ports);
    if (!ranges || !hasShape(ranges)) return 0;
    const [a, b, sum] = ranges;
    const box = [0, 1].map((end) => plus(a[end], b[end]));
    const kept = box.every(isBounded) ? shareOf(sum[1], box) - shareOf(sum[0], box) : 1;
    return 2 - kept + Number(isOut(ports[0]) === isOut(ports[1]));
  };
  const pairs = data.typing?.rows.filter(({ ports }) => ports.length === 2) ?? [];
  const scored = pairs.map(({ ports }) => ({ ports, score: keenness(ports) }));
  return scored.reduce((best, next) => (next.score > best.score ? next : best), scored[0])?.ports;
}

/** @type {(ports: number[], ranges: Range[]) => string} */
export function tradeoffInWords(ports, ranges) {
  const [a, b] = ports.map((port) => shortened(termOf(port)));
  /** @param {import("./exact.js").Exact} amount */
  const said = (amount) => figure(spelled(amount));
  // From here on these are the ports' values, and their sum or difference.
  const [first, second, both] = ranges.map((range, place) =>
    isOut(ports[place % 2]) ? range.map(negated).reverse() : range,
  );
  const corners = cutCorners(ranges);
  const [isLowCut, isHighCut] = isOut(ports[0]) ? corners.reverse() : corners;
  const isAlike = isOut(ports[0]) === isOut(ports[1]);
  /** @param {Range} range */
  const span = ([low, high]) =>
    compare(low, high) === 0 ? `only ${said(low)}` : `${said(low)} to ${said(high)}`;
  if (!isLowCut && !isHighCut)
    return `Neither limits the other: ${a} can carry ${span(first)}, whatever ${b} does within its ${span(second).replace("only ", "")}.`;
  if (areTied(ranges)) {
    const tie = isAlike ? `they add up to ${said(both[0])}` : `${a} - ${b} is ${said(both[0])}`;
    const isThrough = !isAlike && both[0][0] === 0n;
    return `Either fixes the other: ${isThrough ? `${a} and ${b} are equal` : tie}, and ${a} can carry ${span(first)}.`;
  }
  /** @type {(more: string, less: string, most: import("./exact.js").Exact) => string} */
  const lead = (more, less, most) =>
    most[0] > 0n
      ? `${more} can exceed ${less} by at most ${said(most)}`
      : `${less} must ${most[0] < 0n ? `exceed ${more} by at least ${said(negated(most))}` : `be at least ${more}`}`;
  const limits = isAlike
    ? [
        `alone, ${a} can reach ${said(first[1])} and ${b} ${said(second[1])}, but together only ${said(both[1])}`,
        `their sum cannot fall below ${said(both[0])}`,
      ]
    : [lead(a, b, both[1]), lead(b, a, negated(both[0]))];
  const binding = limits.filter((_, place) => [isHighCut, isLowCut][place]);
  return `They ${isAlike && isHighCut ? "compete" : "depend on each other"}: ${binding.join("; ")}.`;
}
