// The tabs. Each has one question's map, headline and panels.

import { data } from "./data.js";
import { element, part } from "./dom.js";
import { compare, exact } from "./exact.js";
import { figure, percent, rangeText } from "./figures.js";
import { lookOf } from "./look.js";

/** @typedef {import("./data.js").Subject} Subject */

/** @type {Record<Subject, string>} */
const TABS = { flow: "Flow", demand: "Demand", prices: "Prices", traffic: "Traffic" };

/** @type {(subject: Subject) => (Node | string)[]} */
function headlineOf(subject) {
  const { typing, service, costs, traffic, ports } = data;
  /** @type {(text: string, isBad?: boolean) => HTMLElement} */
  const strong = (text, isBad) => element("strong", isBad ? { class: "bad" } : {}, text);
  if (subject === "demand" && service)
    return ["Unserved", strong(figure(service.unserved), service.unserved !== "0")];
  if (subject === "prices" && costs) return ["Least cost", strong(figure(costs.cost))];
  if (subject === "traffic" && traffic)
    return [
      "Peak load",
      strong(percent(traffic.value), compare(exact(traffic.value), exact("1")) > 0),
    ];
  if (!typing) return [strong("Infeasible", true)];
  if (typing.flow) return ["Flow", strong(rangeText(typing.flow))];
  return ports.length === 0 ? ["Add ports with --in, --out or --port to see types."] : [];
}

function listSections() {
  const shown = part("panels").querySelectorAll("section[aria-label]:not([hidden], .away)");
  part("contents").replaceChildren(
    ...[...shown].map(({ id, ariaLabel }) => element("a", { href: `#${id}` }, ariaLabel ?? id)),
  );
}

/** @param {import("./map.js").NetworkMap} map */
export function offerSubjects(map) {
  const subjects = /** @type {Subject[]} */ (Object.keys(data.views));
  const tabs = subjects.map((subject) =>
    element("button", { type: "button", id: `tab-${subject}` }, TABS[subject]),
  );
  /** @param {Subject} subject */
  const open = (subject) => {
    tabs.forEach((tab, place) =>
      tab.setAttribute("aria-pressed", String(subjects[place] === subject)),
    );
    for (const panel of part("panels").querySelectorAll("[data-subject]"))
      panel.classList.toggle("away", panel.getAttribute("data-subject") !== subject);
    part("headline").replaceChildren(...headlineOf(subject));
    part("panels").scrollTop = 0;
    listSections();
    const view = data.views[subject];
    if (view) map.open(lookOf(view));
  };
  tabs.forEach((tab, place) => tab.addEventListener("click", () => open(subjects[place])));
  part("tabs").append(...tabs);
  part("tabs").hidden = tabs.length < 2;
  open(data.opening);
}
