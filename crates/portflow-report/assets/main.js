// Fills in the page.

import { showCheck } from "./check.js";
import { showCurve } from "./curve.js";
import { data, drawnNodes, portOfArc } from "./data.js";
import { counted, element, part } from "./dom.js";
import { Domain } from "./domain.js";
import { NetworkMap } from "./map.js";
import { showPaper } from "./paper.js";
import { Region } from "./region.js";
import { offerSearch, offerWalking } from "./search.js";
import { offerSlides } from "./slide.js";
import { offerSubjects } from "./subjects.js";
import { showTypes } from "./types.js";

function showSummary() {
  const { arcs, ports, placement, context, about, warnings } = data;
  const counts = [
    counted(drawnNodes.length, "node"),
    counted(arcs.length - portOfArc.size, "arc"),
    ...(ports.length > 0 ? [counted(ports.length, "port")] : []),
  ];
  part("size").textContent = [...counts, context].join(" · ");
  part("placement").before(...about.map((paragraph) => element("p", {}, paragraph)));
  part("warnings").append(...warnings.map((warning) => element("p", {}, warning)));
  part("warnings").hidden = warnings.length === 0;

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
offerSearch(networkMap);
offerWalking(networkMap);
offerSlides(networkMap);
if (data.typing && data.ports.length > 0) showTypes(data.typing, networkMap);
if (data.typing && data.ports.length > 0 && !data.physics) {
  const region = new Region();
  showCheck(data.typing, (inflows) => {
    region.tried = inflows;
    region.draw();
  });
}
if (data.curve.length > 1) showCurve(data.curve);
for (const { domain } of data.tabs) if (domain) new Domain(domain, networkMap);
if (data.paper) showPaper(data.paper, networkMap);
offerSubjects(networkMap);
