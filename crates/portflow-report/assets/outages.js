// What the loss or the upgrade of one arc does to the flow.

import { data } from "./data.js";
import { counted, part } from "./dom.js";
import { figure, rangeText } from "./figures.js";
import { fillRanking, lookWithout, placeName, showUpgrades } from "./ranking.js";

/** @param {import("./data.js").Outages} outages */
function outagesInWords({ harmful, infeasible, worst }) {
  if (harmful === 0)
    return `No single loss of an arc ${data.typing?.flow ? "changes the flow range" : "leaves the network without a feasible flow"}.`;
  /** @type {(count: number, effect: string) => string[]} */
  const losing = (count, effect) =>
    count > 0
      ? [`Losing ${count > 1 ? "any one of " : ""}${counted(count, "arc")} ${effect}.`]
      : [];
  const ranked = data.service ? ", and the Demand tab says who then goes short" : "";
  return [
    ...losing(infeasible, `leaves no feasible flow${ranked}`),
    ...losing(harmful - infeasible, `${infeasible > 0 ? "only " : ""}changes the flow range`),
    ...(harmful > worst.length ? [`${worst.length} are listed; portflow outages lists all.`] : []),
    "Choose one to see what is left.",
  ].join(" ");
}

/** @type {(outages: import("./data.js").Outages, map: import("./map.js").NetworkMap) => void} */
export function showOutages(outages, map) {
  const intact = data.typing?.flow ?? undefined;
  // While no loss moves the least flow, the greatest says it all.
  const isFloorFixed = outages.worst.every(({ flow }) => !flow || flow[0] === intact?.[0]);
  /** @param {string[]} flow */
  const flowText = (flow) => (isFloorFixed ? figure(flow[1]) : rangeText(flow));
  const rows = outages.worst.map(({ arc, flow, shortfall, view }) => ({
    name: placeName({ arc }),
    text: flow ? flowText(flow) : `short by ${figure(shortfall ?? "0")}`,
    range: flow ?? undefined,
    isBad: !flow,
    /** @param {HTMLElement} button */
    choose: (button) => map.show(lookWithout(view, arc), button),
  }));
  fillRanking("outage", rows, intact);
  part("outages-note").textContent = outagesInWords(outages);
  part("outages").hidden = false;
  if (intact && intact[1] !== "inf")
    showUpgrades("upgrade", outages.upgrades, "raise the greatest flow", map);
}
