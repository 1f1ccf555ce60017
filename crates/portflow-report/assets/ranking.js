// Tables of arcs or nodes in order of importance. Choosing a row shows it on the map.

import { arcName, data, portOfArc } from "./data.js";
import { barCell, counted, element, part, shortened } from "./dom.js";
import { exact, shareOf, spanOf } from "./exact.js";
import { figure, readable } from "./figures.js";
import { LOST, UPGRADED, lookOf } from "./look.js";

/**
 * @typedef {object} RankedRow
 * @property {string} name
 * @property {string} text
 * @property {string[]} [range] The exact amounts that its bar lies between.
 * @property {boolean} [isBad]
 * @property {(button: HTMLElement) => void} choose
 */

/** Fills the table `ID-rows`, or hides it if there are no rows. @type {(id: string, rows: RankedRow[], alsoSpanned?: string[]) => void} */
export function fillRanking(id, rows, alsoSpanned = []) {
  const span = spanOf([...alsoSpanned, ...rows.flatMap(({ range }) => range ?? [])].map(exact));
  const made = rows.map(({ name, text, range, isBad, choose }) => {
    const button = element("button", { type: "button", "aria-pressed": "false" }, text);
    button.classList.toggle("bad", Boolean(isBad));
    if (range && text.includes("≈")) button.title = readable(range[1]);
    const [from, to] = range?.map((end) => shareOf(exact(end), span)) ?? [];
    const bar = range ? barCell(from, to) : element("td");
    const heading = element("th", { scope: "row" }, name);
    const row = element("tr", {}, heading, bar, element("td", {}, button));
    row.addEventListener("click", () => choose(button));
    return row;
  });
  part(`${id}-rows`).replaceChildren(...made);
  part(`${id}-rows`)
    .closest("div")
    ?.toggleAttribute("hidden", rows.length === 0);
}

/** @param {import("./data.js").Place} place */
export function placeName({ arc, node = 0 }) {
  if (arc === undefined) return `node ${data.nodes[node].name}`;
  return portOfArc.has(arc) ? `port ${arcName(arc)}` : arcName(arc);
}

/** `These are the worst 20. `, if there are more. @type {(listed: number, count: number, which: string) => string} */
export const firstOf = (listed, count, which) =>
  count > listed ? `These are the ${which} ${listed}. ` : "";

/** @type {(view: import("./data.js").View, arc: number) => import("./look.js").Look} */
export const lookWithout = (view, arc) =>
  lookOf(view, { arc, stroke: LOST, words: `Without ${shortened(arcName(arc), 60)}` });

/**
 * Fills the section `IDs` with upgrades.
 * @param {string} id
 * @param {import("./data.js").Ranking} upgrades
 * @param {string} effect What an upgrade would do.
 * @param {import("./map.js").NetworkMap} map
 */
export function showUpgrades(id, { count, rows }, effect, map) {
  const ranked = rows.map(({ amount, view, ...place }) => {
    const by = amount === "inf" ? "unlimited" : `raised by ${figure(amount)}`;
    const words = `With ${shortened(placeName(place), 60)} ${by}`;
    return {
      name: placeName(place),
      text: `+${figure(amount)}`,
      range: ["0", amount],
      /** @param {HTMLElement} button */
      choose: (button) =>
        view && map.show(lookOf(view, { ...place, stroke: UPGRADED, words }), button),
    };
  });
  fillRanking(id, ranked);
  part(`${id}s-note`).textContent =
    count === 0
      ? `No upgrade of a single arc would ${effect}: several limits bind at once.`
      : `${counted(count, "upgrade")} of a single arc would ${effect}, one for one up to the gain shown. ${firstOf(rows.length, count, "best")}Choose one to see it built.`;
  part(`${id}s`).hidden = false;
}
