// Fills in the page.

import { showCheck } from "./check.js";
import { data } from "./data.js";
import { counted, element, part } from "./dom.js";
import { rangeText } from "./exact.js";
import { NetworkMap } from "./map.js";
import { showOutages } from "./outages.js";
import { showPaper } from "./paper.js";
import { Region } from "./region.js";
import { showTypes } from "./types.js";

function showSummary() {
  const { nodes, arcs, ports, typing, placement } = data;
  const counts = [
    counted(nodes.length, "node"),
    counted(arcs.length - ports.length, "arc"),
    counted(ports.length, "port"),
  ];
  part("size").textContent = [...counts, "transport model"].join(" · ");
  if (!typing) part("headline").append(element("strong", { class: "bad" }, "Infeasible"));
  else if (typing.flow)
    part("headline").append("Flow", element("strong", {}, rangeText(typing.flow)));
  else if (ports.length === 0)
    part("headline").append("Add ports with --in, --out or --port to see types.");
  part("witness").hidden = typing !== null;

  const missing = placement.missing
    ? `, except for ${counted(placement.missing, "node")} without any`
    : "";
  part("placement").textContent = {
    given: `Nodes are drawn at their coordinates${missing}. Any that share a place are moved a little apart.`,
    planar: "The layout is computed, without crossings. Its distances mean nothing.",
    stress: "The layout is computed. Its distances mean nothing.",
  }[placement.kind];
}

/** @param {NetworkMap} map */
function offerThemes(map) {
  const { dataset } = document.documentElement;
  part("theme").addEventListener("click", () => {
    const isDark = dataset.theme
      ? dataset.theme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = isDark ? "light" : "dark";
    map.repaint();
  });
}

function listSections() {
  const sections = [...part("panels").querySelectorAll("section[aria-label]:not([hidden])")];
  part("contents").append(
    ...sections.map(({ id, ariaLabel }) => element("a", { href: `#${id}` }, ariaLabel ?? id)),
  );
}

const networkMap = new NetworkMap();
showSummary();
offerThemes(networkMap);
if (data.typing && data.ports.length > 0) {
  const region = new Region();
  showTypes(data.typing, networkMap);
  showCheck(data.typing, (inflows) => {
    region.tried = inflows;
    region.draw();
  });
}
if (data.outages) showOutages(data.outages, networkMap);
if (data.paper) showPaper(data.paper, networkMap);
listSections();
