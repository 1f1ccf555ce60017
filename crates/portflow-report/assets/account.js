// What sets an answer: a sentence, and for a cut a table of its terms.

import { data, placeName, shortArcName } from "./data.js";
import { counted, element, part, shortened } from "./dom.js";
import { ZERO, exact, plus, spelled } from "./exact.js";
import { figure } from "./figures.js";

/** @typedef {import("./data.js").Term} Term */

/** The most terms of one sign that a sentence names, unless only one more is left. */
const NAMED_TERMS = 3;

/** @param {Term} term */
function termInWords({ arc, node, words, text }) {
  if (arc !== undefined) return `${shortArcName(arc)} (${text})`;
  return `${node === undefined ? words : `node ${shortened(data.nodes[node].name)}`} (${text})`;
}

/** @param {string[]} items */
const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** Terms of one sign. Those that are not named have their subtotal. @param {Term[]} terms */
function sumInWords(terms) {
  if (terms.length <= NAMED_TERMS + 1) return listed(terms.map(termInWords));
  const rest = terms.slice(NAMED_TERMS);
  const subtotal = spelled(rest.reduce((sum, { amount }) => plus(sum, exact(amount ?? "0")), ZERO));
  const others = `${counted(rest.length, "other")} (${figure(subtotal.replace("-", ""))} in all)`;
  return listed([...terms.slice(0, NAMED_TERMS).map(termInWords), others]);
}

/** @param {import("./data.js").Account} account */
export function accountInWords({ opening, terms, others, total, closing }) {
  if (terms.length === 0) return closing;
  if (total === null) {
    const rest = others > 0 ? [counted(others, "other")] : [];
    return `${opening} ${listed([...terms.map(termInWords), ...rest])}. ${closing}`.trim();
  }
  /** @param {Term} term */
  const takesAway = ({ amount = "" }) => amount.startsWith("-") !== total.startsWith("-");
  const [adds, takes] = [terms.filter((term) => !takesAway(term)), terms.filter(takesAway)];
  const less = takes.length > 0 ? `, less ${sumInWords(takes)}` : "";
  return `${opening} ${sumInWords(adds)}${less}. ${closing}`.trim();
}

/** Fills the table of a cut's terms, or hides it. @param {import("./data.js").Account} [account] */
export function showTerms(account) {
  const terms = account?.total ? account.terms : [];
  /** @type {(name: string, text: string, amount: string, sign: string) => HTMLElement} */
  const row = (name, text, amount, sign) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, name),
      element("td", {}, text),
      element("td", { title: amount }, (amount.startsWith("-") ? "" : sign) + figure(amount)),
    );
  part("term-rows").replaceChildren(
    ...terms.map(({ words, text, amount = "0", ...place }) =>
      row(words ?? placeName(place), words ? "" : text, amount, "+"),
    ),
  );
  part("term-total").replaceChildren(row("Sum", "", account?.total ?? "0", ""));
  part("term-count").textContent = `Add up the ${counted(terms.length, "term")}`;
  part("terms").hidden = terms.length < 2;
}
