// The coloured discs on nodes: an amount there, or the price.

import { brief, figure } from "./figures.js";

/**
 * @typedef {object} Dot
 * @property {string} colour
 * @property {string} about Its exact amount, in words.
 * @property {() => string} label
 * @property {number} [share] Its amount, as a share of the greatest. A price has none.
 */

/** @type {(view: import("./data.js").View) => { dots: Dot[], key: import("./look.js").Halo[] }} */
export function dotsOf({ prices, bands, discs, key: priceKey }) {
  const key = priceKey.map(([place, meaning]) => ({ meaning, colour: `price-${place}` }));
  /** @type {Dot[]} */
  const dots = prices.map((price, node) => ({
    colour: key[Number(bands[node])]?.colour ?? "idle",
    get about() {
      return `price ${figure(price)}`;
    },
    label: () => brief(price),
  }));
  for (const { words, nodes } of discs) {
    const [colour, word, meaning] = words;
    for (const [node, amount, share] of nodes) {
      const about = [dots[node]?.about ?? [], `${figure(amount)} ${word}`].flat().join(", ");
      dots[node] = { colour, about, label: () => `${brief(amount)} ${word}`, share };
    }
    key.unshift({ meaning, colour });
  }
  return { dots, key };
}

/** @type {(dot: Dot, scale: number) => number} */
export const dotRadius = ({ share }, scale) =>
  share === undefined ? 1.2 + 8.3 * scale : 2 + 3 * scale + 9 * Math.sqrt(share);
