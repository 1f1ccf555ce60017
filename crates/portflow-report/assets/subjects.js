// The tabs. Each has one question's map, headline and panels. The address keeps the one that is open.

import { data } from "./data.js";
import { element, part } from "./dom.js";
import { lookOf } from "./look.js";
import { panelOf } from "./ranking.js";
import { Timeline } from "./steps.js";

function listSections() {
  const shown = part("panels").querySelectorAll("section[aria-label]:not([hidden], .away)");
  const links = [...shown].map((section) => {
    const link = element("a", { href: `#${section.id}` }, section.ariaLabel ?? "");
    link.addEventListener("click", (event) => {
      event.preventDefault();
      section.scrollIntoView({ block: "start" });
    });
    return link;
  });
  part("contents").replaceChildren(...links);
}

/** @param {import("./map.js").NetworkMap} map */
export function offerSubjects(map) {
  const buttons = data.tabs.map(({ id, label }) =>
    element("button", { type: "button", id: `tab-${id}` }, label),
  );
  /** @param {import("./data.js").Tab} tab */
  const open = (tab) => {
    for (const button of buttons)
      button.setAttribute("aria-pressed", String(button.id === `tab-${tab.id}`));
    for (const panel of document.querySelectorAll("[data-subject]"))
      panel.classList.toggle("away", panel.getAttribute("data-subject") !== tab.id);
    const [words, figure, isBad] = tab.headline ?? ["", "", false];
    part("headline").replaceChildren(
      words,
      element("strong", isBad ? { class: "bad" } : {}, figure),
    );
    part("panels").scrollTop = 0;
    listSections();
    if (map.chooser) map.fit();
    map.open(lookOf(tab.view));
  };
  for (const [place, tab] of data.tabs.entries()) {
    const timeline = tab.steps ? new Timeline(tab.steps, map) : undefined;
    part("region").before(...tab.panels.map((panel) => panelOf(tab.id, panel, { map, timeline })));
    buttons[place].addEventListener("click", () => {
      history.replaceState(null, "", `#show=${tab.id}`);
      open(tab);
    });
  }
  part("tabs").append(...buttons);
  part("tabs").hidden = buttons.length < 2;
  const [kept, opening] = [location.hash, `#show=${data.opening}`].map((hash) =>
    data.tabs.find(({ id }) => hash === `#show=${id}`),
  );
  open(kept ?? opening ?? data.tabs[0]);
}
