// Who goes short, the outages that would make it worse, and the upgrades that would help.

import { data } from "./data.js";
import { counted, part } from "./dom.js";
import { exact, minus, spelled } from "./exact.js";
import { figure, percent } from "./figures.js";
import { fillRanking, firstOf, lookWithout, placeName, showUpgrades } from "./ranking.js";

/** @param {string | null} growth */
function growthInWords(growth) {
  if (growth === null) return "";
  if (growth === "inf") return "No limit stops the demand from growing.";
  const room = minus(exact(growth), exact("1"));
  if (room[0] < 0n)
    return room[0] === -room[1]
      ? "Some demand cannot be reached at all."
      : `If all were cut alike, ${percent(growth)} of every demand could be served.`;
  return room[0] === 0n
    ? "There is no room for all demands to grow."
    : `All demands could grow together by ${percent(spelled(room))} before anyone goes short.`;
}

/** @param {import("./data.js").Service} service */
function serviceInWords({ demand, unserved, stranded, growth, short }) {
  const state =
    unserved === "0"
      ? `Nobody: the whole demand of ${figure(demand)} can be served.`
      : `At best, ${figure(unserved)} of a demand of ${figure(demand)} is unserved, here at ${counted(short.length, "node")}. That total is the least possible; neighbours may be able to share it differently.`;
  const idle = stranded === "0" ? "" : `Forced production of ${figure(stranded)} is stranded.`;
  return [state, idle, growthInWords(growth)].filter(Boolean).join(" ");
}

/** @param {import("./data.js").Service} service */
function lossesInWords({ outages: { count, rows }, stranding, infeasible, unserved }) {
  const more = unserved === "0" ? "" : " more";
  return [
    count === 0
      ? `No single loss of an arc leaves${more} demand unserved.`
      : `Losing ${count > 1 ? "any one of " : ""}${counted(count, "arc")} leaves${more} demand unserved. ${firstOf(rows.length, count, "worst")}Choose one to see who goes short.`,
    stranding > 0 && `For ${counted(stranding, "other arc")}, the loss only strands production.`,
    infeasible > 0 &&
      `For ${counted(infeasible, "arc")}, it leaves lower bounds on arcs that no flow can meet.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @type {(service: import("./data.js").Service, map: import("./map.js").NetworkMap) => void} */
export function showService(service, map) {
  const LISTED = 256;
  const short = service.short.slice(0, LISTED).map(({ node, demand, unserved }) => ({
    name: data.nodes[node].name,
    text: `${figure(unserved)} of ${figure(demand)}`,
    range: ["0", unserved],
    isBad: true,
    /** @param {HTMLElement} button */
    choose: (button) => map.pointOut({ node }, button),
  }));
  fillRanking("short", short);
  part("service-note").textContent =
    `${serviceInWords(service)} ${firstOf(short.length, service.short.length, "worst")}`;
  part("service").hidden = false;

  const losses = service.outages.rows.map(({ arc = 0, amount, view }) => ({
    name: placeName({ arc }),
    text: figure(amount),
    range: ["0", amount],
    isBad: true,
    /** @param {HTMLElement} button */
    choose: (button) => view && map.show(lookWithout(view, arc), button),
  }));
  fillRanking("loss", losses);
  part("losses-note").textContent = lossesInWords(service);
  part("losses").hidden = false;
  if (service.unserved !== "0") showUpgrades("cure", service.upgrades, "serve more demand", map);
}
