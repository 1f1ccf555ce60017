// Finds and makes elements. Text only ever becomes a text node, so a name cannot be read as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${kind.name} #${id}`);
}

/** @param {string} id */
export const part = (id) => byId(id, HTMLElement);

/**
 * @template {Element} T
 * @param {T} made
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes: Attributes, ...children: (Node | string)[]) => SVGElement} */
export const shape = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** A cell with a bar between two shares of its width, and perhaps a paler one behind it. @param {number[][]} bars */
export function barCell(...bars) {
  const made = bars.map(([from, to]) =>
    element("i", { style: `left: ${98 * from}%; width: ${98 * (to - from)}%` }),
  );
  return element(
    "td",
    { class: "bar" },
    ...(bars.length > 0 ? [element("div", {}, ...made.reverse())] : []),
  );
}

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** The short forms of long names that would otherwise look alike. @type {Map<string, string>} */
export const shortNames = new Map();

/** @type {(text: string, limit?: number) => string} */
export function shortened(text, limit = 28) {
  const letters = [...text.slice(0, 2 * limit + 2)];
  if (letters.length <= limit) return text;
  return shortNames.get(text) ?? `${letters.slice(0, limit - 1).join("")}…`;
}
