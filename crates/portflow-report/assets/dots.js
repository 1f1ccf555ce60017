// The coloured discs on nodes: what goes short there, or the price.

import { brief, figure, floatOf } from "./figures.js";

/**
 * @typedef {object} Dot
 * @property {string} colour
 * @property {string} about Its exact amount, in words.
 * @property {string} label
 * @property {number} [share] Its amount, as a share of the greatest. A price has none.
 */

/** @type {(view: import("./data.js").View) => { dots: Dot[], key: import("./look.js").Halo[] }} */
export function dotsOf({ prices, bands, unserved, stranded }) {
  const key = bands.key.map(([place, meaning]) => ({ meaning, colour: `price-${place}` }));
  /** @type {Dot[]} */
  const dots = prices.map((price, node) => ({
    colour: key[bands.ofNodes[node]].colour,
    about: `price ${figure(price)}`,
    label: brief(price),
  }));
  const amounts = [...Object.values(unserved), ...Object.values(stranded)];
  const most = amounts.reduce((most, amount) => Math.max(most, floatOf(amount)), 0);
  for (const { at, colour, word, what } of [
    { at: stranded, colour: "stranded", word: "stranded", what: "production" },
    { at: unserved, colour: "alarm", word: "unserved", what: "demand" },
  ]) {
    for (const [node, amount] of Object.entries(at)) {
      const [about, label] = [figure, brief].map((spell) => `${spell(amount)} ${word}`);
      dots[Number(node)] = { colour, about, label, share: floatOf(amount) / most || 0 };
    }
    if (Object.keys(at).length > 0) key.unshift({ meaning: `${word} ${what}`, colour });
  }
  return { dots, key };
}

/** @type {(dot: Dot, scale: number) => number} */
export const dotRadius = ({ share }, scale) =>
  share === undefined ? 1.5 + 8 * scale : 5 + 9 * Math.sqrt(share);
