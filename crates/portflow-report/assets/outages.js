// The table of the worst outages.

import { arcName, data, portOfArc } from "./data.js";
import { barCell, counted, element, part } from "./dom.js";
import { exact, rangeText, shareOf, spanOf } from "./exact.js";
import { lookOf } from "./look.js";

/** @type {(outages: import("./data.js").Outages, map: import("./map.js").NetworkMap) => void} */
export function showOutages({ harmful, worst }, map) {
  const intact = data.typing?.flow;
  const span = spanOf(
    [intact, ...worst.map(({ flow }) => flow)].flatMap((flow) => flow ?? []).map(exact),
  );
  const rows = worst.map(({ arc, flow, view }) => {
    const button = element(
      "button",
      { type: "button", "aria-pressed": "false" },
      flow ? rangeText(flow) : "no feasible flow",
    );
    button.classList.toggle("bad", !flow);
    const shares = flow?.map((end) => shareOf(exact(end), span));
    const name = element(
      "th",
      { scope: "row" },
      portOfArc.has(arc) ? `port ${arcName(arc)}` : arcName(arc),
    );
    const row = element(
      "tr",
      {},
      name,
      shares ? barCell(shares[0], shares[1]) : element("td"),
      element("td", {}, button),
    );
    row.addEventListener("click", () => map.show(lookOf(view, arc), button));
    return row;
  });
  part("outage-rows").append(...rows);
  part("outage-rows")
    .closest("div")
    ?.toggleAttribute("hidden", harmful === 0);

  const effect = intact ? "changes the flow range" : "leaves no feasible flow";
  const rest =
    harmful > worst.length
      ? `These are the worst ${worst.length}; portflow outages lists all. `
      : "";
  part("outages-note").textContent =
    harmful === 0
      ? `No single loss of an arc ${effect}.`
      : `For ${harmful.toLocaleString("en")} of the ${counted(data.arcs.length, "arc")} and ports, losing just that one ${effect}. ${rest}Choose one to see what is left.`;
  part("outages").hidden = false;
}
