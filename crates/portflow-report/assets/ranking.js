// The panels that src/tabs/ writes. Choosing a row of a ranking shows it on the map.

import { placeName } from "./data.js";
import { barCell, element } from "./dom.js";
import { lookOf } from "./look.js";

/** @typedef {{ map: import("./map.js").NetworkMap, timeline?: import("./steps.js").Timeline }} Stage */

/** @type {(row: import("./data.js").RankedRow, stage: Stage) => HTMLElement} */
function rankedRow(
  { name, rank, text, aside, bars, isBad, view, step, ...place },
  { map, timeline },
) {
  const hasPlace = (place.arc ?? place.node) !== undefined;
  const canChoose =
    view !== null || hasPlace || Boolean(step !== null && timeline?.drawn.includes(step));
  const figure = canChoose
    ? element("button", { type: "button", "aria-pressed": "false" }, text)
    : element("span", {}, text);
  figure.classList.toggle("bad", isBad);
  const heading = element("th", { scope: "row" }, element("span", {}, name ?? placeName(place)));
  if (aside) heading.append(element("small", {}, aside));
  const row = element("tr", {}, element("td", { class: "rank" }, rank), heading);
  row.append(barCell(...bars), element("td", {}, figure));
  if (place.arc !== undefined) row.dataset.arc = String(place.arc);
  row.addEventListener("click", () => {
    if (view) map.bringIntoView(lookOf(view), figure);
    else if (hasPlace) map.pointOut(place, figure);
    else if (canChoose) {
      timeline?.goTo(step ?? 0);
      map.show(map.overview, figure);
    }
  });
  return row;
}

/** @type {(tab: string, panel: import("./data.js").Panel, stage: Stage) => HTMLElement} */
export function panelOf(tab, { id, heading, note, columns, rows, foot }, stage) {
  const head = element(
    "tr",
    {},
    element("td"),
    element("th", { scope: "col" }, columns[0]),
    element("th", { scope: "col", colspan: 2 }, columns[1]),
  );
  const body = element("tbody", {}, ...rows.map((row) => rankedRow(row, stage)));
  const table = element("table", { class: "ranking" }, element("thead", {}, head), body);
  return element(
    "section",
    { id: `${tab}-${id}`, "data-subject": tab, "aria-label": heading },
    element("h2", {}, heading),
    ...(note ? [element("p", {}, note)] : []),
    ...(rows.length > 0 ? [element("div", { class: "scroll" }, table)] : []),
    element("p", { class: "note" }, foot),
  );
}
