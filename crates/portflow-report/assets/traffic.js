// How full the arcs are when every demand goes from its own origin to its own destination.

import { counted, part } from "./dom.js";
import { compare, exact } from "./exact.js";
import { figure, percent } from "./figures.js";
import { fillRanking, firstOf, placeName } from "./ranking.js";

/** @param {import("./data.js").Traffic} traffic */
function trafficInWords({ value, bound, demands, total }) {
  const asked = `${counted(demands, "demand")}, ${figure(total)} in all.`;
  const peak = `These routes load the fullest arc to ${percent(value)} of its bound`;
  if (bound === null) return `${asked} ${peak}. They were not chosen to keep that low.`;
  const [attained, proven] = [value, bound].map((share) => compare(exact(share), exact("1")));
  const verdict =
    attained <= 0
      ? "They fit."
      : proven > 0
        ? "They do not fit."
        : "Whether they fit is not decided.";
  const floor =
    percent(bound) === percent(value)
      ? "and no routes do better"
      : `and no routes do better than ${percent(bound)}`;
  return `${asked} ${verdict} ${peak}, ${floor}.`;
}

/** @type {(traffic: import("./data.js").Traffic, map: import("./map.js").NetworkMap) => void} */
export function showTraffic(traffic, map) {
  /** @type {(id: string, ranking: import("./data.js").Ranking, isLoad: boolean) => void} */
  const list = (id, { rows }, isLoad) =>
    fillRanking(
      id,
      rows.map(({ amount, ...place }) => ({
        name: placeName(place),
        text: percent(amount),
        range: ["0", amount],
        isBad: isLoad && compare(exact(amount), exact("1")) > 0,
        choose: (button) => map.pointOut(place, button),
      })),
    );
  const { fullest, binding, overloaded } = traffic;
  list("fullest", fullest, true);
  const over = overloaded > 0 ? ` On them, ${counted(overloaded, "arc")} would be over 100%.` : "";
  part("traffic-note").textContent = trafficInWords(traffic) + over;
  part("traffic").hidden = false;
  list("binding", binding, false);
  part("peak-note").textContent =
    `No routes avoid these, so only more capacity here can lower the peak. The larger an arc’s share, the more its upgrade can help. ${firstOf(binding.rows.length, binding.count, "first")}`;
  part("peak").hidden = binding.count === 0;
}
