// Decides whether the network can carry the values in the fields: it can if they satisfy every type of their ports.

import { byComponent, data, notation, typedPorts } from "./data.js";
import { element, part, shortened } from "./dom.js";
import {
  ZERO,
  compare,
  exact,
  isBounded,
  least,
  minus,
  negated,
  parseTyped,
  plus,
  spelled,
} from "./exact.js";
import { rangeText, readable } from "./figures.js";

/** @typedef {Map<number, import("./exact.js").Exact>} Inflows */

const portsOfComponent = byComponent([...data.ports.keys()]);

/**
 * The type with the least room among those of the assigned ports, and how many of them the page holds.
 * @param {import("./data.js").Row[]} rows
 * @param {Inflows} inflows
 */
function tightestOf(rows, inflows) {
  const relevant = rows.filter((row) => row.ports.every((port) => inflows.has(port)));
  let tightest;
  for (const row of relevant) {
    const value = row.ports.reduce((sum, port) => plus(sum, inflows.get(port) ?? ZERO), ZERO);
    const room = least(minus(exact(row.range[1]), value), minus(value, exact(row.range[0])));
    const isWhole =
      portsOfComponent.get(data.ports[row.ports[0]].component)?.length === row.ports.length;
    const isImbalance = isWhole && room[0] < 0n;
    // That all the ports balance is only news when they do not. Then it is the clearest reason.
    if (!isBounded(room) || (isWhole && !isImbalance && row.range[0] === row.range[1])) continue;
    const order = tightest
      ? compare(room, tightest.room) || Number(tightest.isImbalance) - Number(isImbalance)
      : -1;
    if (order < 0) tightest = { row, value, room, isImbalance };
  }
  return { tightest, held: relevant.length };
}

/** @type {(rows: import("./data.js").Row[], inflows: Inflows) => string[]} */
function verdictOn(rows, inflows) {
  if (inflows.size === 0) return ["none", "", "Every port is free."];
  const { tightest, held } = tightestOf(rows, inflows);
  const reason =
    tightest &&
    `${notation(tightest.row.ports)} is ${readable(spelled(tightest.value))}, and its range is ${rangeText(tightest.row.range)}`;
  if (tightest && tightest.room[0] < 0n)
    return ["no", "No. ", `${reason}: off by ${readable(spelled(negated(tightest.room)))}.`];
  const needed = [...byComponent([...inflows.keys()]).values()].reduce(
    (sum, ports) => sum + 2 ** ports.length - 1,
    0,
  );
  if (held < needed)
    return [
      "unknown",
      "Not decided. ",
      "No type in this page rules it out, but some are left out. Run portflow check.",
    ];
  return [
    "yes",
    "Yes. ",
    tightest
      ? `At the tightest, ${reason}: ${readable(spelled(tightest.room))} to spare.`
      : "Nothing limits these ports.",
  ];
}

/** @type {(typing: import("./data.js").Typing, changed: (inflows: Inflows) => void) => void} */
export function showCheck({ rows }, changed) {
  const ports = typedPorts.slice(0, 512);
  const fields = ports.map(() =>
    element("input", { type: "text", placeholder: "free", maxlength: 10000, autocomplete: "off" }),
  );
  const decide = () => {
    /** @type {Inflows} */
    const inflows = new Map();
    let fault;
    for (const [place, field] of fields.entries()) {
      const [port, value] = [data.ports[ports[place]], parseTyped(field.value)];
      const isInvalid = !value && field.value.trim() !== "";
      field.setAttribute("aria-invalid", String(isInvalid));
      if (isInvalid)
        fault ??= [
          "invalid",
          "",
          `The value of ${port.name} is not a finite number such as 12, 0.5 or 1/3.`,
        ];
      if (value) inflows.set(ports[place], port.direction === "out" ? negated(value) : value);
    }
    const [answer, word, reason] = fault ?? verdictOn(rows, inflows);
    part("verdict").dataset.answer = answer;
    part("verdict").replaceChildren(element("strong", {}, word), reason);
    changed(inflows);
  };
  part("fields").append(
    ...ports.map((port, place) => {
      const { name, direction } = data.ports[port];
      return element("label", { title: name }, `${shortened(name)} (${direction})`, fields[place]);
    }),
  );
  if (ports.length < data.ports.length)
    part("fields").after(
      element("p", { class: "note" }, `Ports after the first ${ports.length} are left out.`),
    );
  part("fields").addEventListener("input", decide);
  part("check").hidden = false;
  decide();
}
