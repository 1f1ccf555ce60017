// The table of types.

import { data, notation, typedPorts } from "./data.js";
import { barCell, counted, element, part, shortened } from "./dom.js";
import { exact, shareOf, spanOf } from "./exact.js";
import { unrounded } from "./figures.js";
import { lookOf } from "./look.js";

const LISTED_TYPES = 256;

/** @type {(typing: import("./data.js").Typing, map: import("./map.js").NetworkMap) => void} */
export function showTypes(typing, map) {
  /** @type {Set<number>} */
  const required = new Set();
  const list = () => {
    const matching = [...typing.rows.keys()].filter((row) =>
      [...required].every((port) => typing.rows[row].ports.includes(port)),
    );
    const listed = matching.slice(0, LISTED_TYPES);
    const span = spanOf(listed.flatMap((row) => typing.rows[row].range.map(exact)));
    part("type-rows").replaceChildren(
      ...listed.map((row) => typeRow(typing.rows[row], typing.cuts[row], span, map)),
    );
    part("types-note").textContent = typesLeftOut(typing, matching.length);
  };
  /** @param {number} port */
  const filter = (port) => {
    const button = element(
      "button",
      { type: "button", "aria-pressed": "false" },
      shortened(data.ports[port].name),
    );
    button.addEventListener("click", () => {
      if (!required.delete(port)) required.add(port);
      button.setAttribute("aria-pressed", String(required.has(port)));
      list();
    });
    return button;
  };
  part("filters").hidden = typing.rows.length <= 15 || typedPorts.length > 40;
  if (!part("filters").hidden)
    part("filters").append(element("p", {}, "Only rows with"), ...typedPorts.map(filter));
  list();
  part("types").hidden = false;
}

/**
 * @param {import("./data.js").Row} row
 * @param {import("./data.js").View[] | undefined} cuts
 * @param {import("./exact.js").Exact[]} span
 * @param {import("./map.js").NetworkMap} map
 */
function typeRow({ ports, range }, cuts, span, map) {
  const ends = range.map((end) => element(cuts ? "button" : "span", {}, unrounded(end)));
  const [from, to] = range.map((end) => shareOf(exact(end), span));
  const cells = [element("td", {}, ends[0]), barCell([from, to]), element("td", {}, ends[1])];
  const made = element("tr", {}, element("th", { scope: "row" }, notation(ports)), ...cells);
  if (!cuts) return made;
  for (const end of ends) end.setAttribute("aria-pressed", "false");
  // Outside its two ends, a row stands for the one that is further from zero.
  const usual = Number(range[1] !== "0" || range[0] === "0");
  made.addEventListener("click", ({ target }) => {
    const chosen = ends.findIndex((end) => end === target || end.parentElement === target);
    const end = chosen < 0 ? usual : chosen;
    map.show(lookOf(cuts[end]), ends[end]);
    map.fit();
  });
  return made;
}

/** @type {(typing: import("./data.js").Typing, matching: number) => string} */
function typesLeftOut({ complete, rows, cuts }, matching) {
  const singles =
    typedPorts.length < data.ports.length
      ? `the first ${typedPorts.length} single ports`
      : "single ports";
  const pairs =
    rows.length > typedPorts.length
      ? ` and ${counted(rows.length - typedPorts.length, "pair")}`
      : "";
  return [
    data.physics &&
      `Under physics the types do not decide an assignment: portflow check --physics does. The page has those of ${singles}${pairs}.`,
    !complete &&
      !data.physics &&
      `The full typing of ${counted(data.ports.length, "port")} is too large for a page, which has the flow range and the types of ${singles}${pairs}.`,
    matching > LISTED_TYPES &&
      `The first ${LISTED_TYPES} of ${counted(matching, "row")} are listed.`,
    cuts.length < rows.length &&
      `Cuts are left out after the first ${counted(cuts.length, "row")}.`,
    (!complete || matching > LISTED_TYPES) && "For any other set, run portflow type --only.",
  ]
    .filter(Boolean)
    .join(" ");
}
