// The prices of the cheapest flow, and the arcs that keep it from being cheaper.

import { showCurve } from "./curve.js";
import { data } from "./data.js";
import { counted, part } from "./dom.js";
import { figure } from "./figures.js";
import { fillRanking, firstOf, placeName } from "./ranking.js";

/** @param {import("./data.js").Costs} costs */
function congestionInWords({ congested: { count, rows }, untried, isMaximum }) {
  const held = isMaximum ? ", with the same inflow at each port" : "";
  const rest =
    untried > 0
      ? ` ${counted(untried, "more full arc")} with a smaller difference in price ${untried === 1 ? "was" : "were"} not tried.`
      : "";
  return count === 0
    ? `One more unit of capacity on a single arc saves nothing${held}.${rest}`
    : `What one more unit of capacity on that arc alone would save${held}. ${firstOf(rows.length, count, "best")}Choose one to find it.${rest}`;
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
