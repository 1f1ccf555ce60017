// Fills in the page.

import { showCheck } from "./check.js";
import { showCosts } from "./costs.js";
import { data, drawnNodes, portOfArc } from "./data.js";
import { counted, element, part } from "./dom.js";
import { NetworkMap } from "./map.js";
import { showOutages } from "./outages.js";
import { showPaper } from "./paper.js";
import { Region } from "./region.js";
import { showService } from "./service.js";
import { offerSubjects } from "./subjects.js";
import { showTraffic } from "./traffic.js";
import { showTypes } from "./types.js";

function showSummary() {
  const { arcs, ports, typing, placement, omissions } = data;
  const counts = [
    counted(drawnNodes.length, "node"),
    counted(arcs.length - portOfArc.size, "arc"),
    ...(ports.length > 0 ? [counted(ports.length, "port")] : []),
  ];
  part("size").textContent = [...counts, "transport model"].join(" · ");
  part("witness").hidden = typing !== null;
  part("about").append(...omissions.map((omission) => element("p", {}, omission)));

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
if (data.service) showService(data.service, networkMap);
if (data.costs) showCosts(data.costs, networkMap);
if (data.traffic) showTraffic(data.traffic, networkMap);
if (data.paper) showPaper(data.paper, networkMap);
offerSubjects(networkMap);
