// The prices of the cheapest flow, and the arcs that keep it from being cheaper.

import { showCurve } from "./curve.js";
import { data } from "./data.js";
import { part } from "./dom.js";
import { figure } from "./figures.js";
import { fillRanking, firstOf, placeName } from "./ranking.js";

/** @param {import("./data.js").Costs} costs */
function congestionInWords({ congested: { count, rows }, isMaximum }) {
  const held = isMaximum ? ", at the same flow" : "";
  return count === 0
    ? `One more unit of capacity on a single arc saves nothing${held}.`
    : `What a unit more on that arc alone would save${held}, by the prices at its ends. It saves less if another limit then takes over. ${firstOf(rows.length, count, "best")}Choose one to find it.`;
}

/** @type {(costs: import("./data.js").Costs, map: import("./map.js").NetworkMap) => void} */
export function showCosts(costs, map) {
  const rows = costs.congested.rows.map(({ amount, ...place }) => ({
    name: placeName(place),
    text: figure(amount),
    range: ["0", amount],
    /** @param {HTMLElement} button */
    choose: (button) => map.pointOut(place, button),
  }));
  fillRanking("congested", rows);
  part("congestion-note").textContent = congestionInWords(costs);
  part("congestion").hidden = false;
  if (costs.curve.length > 1 && data.typing?.flow) showCurve(costs.curve);
}
