// Amounts as a person reads them, as in portflow-ask's text/figures.rs. Whatever is rounded starts with ≈.

import { exact, spelled } from "./exact.js";

/** The most characters of an exact amount that a label spells out. */
const LONGEST = 8;

/** Every digit of the numbers in a text, with thousands set off from 10,000 up. @param {string} text */
export const readable = (text) =>
  text
    .replaceAll("inf", "∞")
    .replace(/(?<![.\d])\d{5,}/g, (digits) => BigInt(digits).toLocaleString("en"));

/** Never rounded: `12,500` or `56G`. @param {string} text */
export const unrounded = (text) =>
  text.length > LONGEST && !brief(text).startsWith("≈") ? brief(text) : readable(text);

/** @param {string[]} range */
export const rangeText = ([low, high]) =>
  low === high ? unrounded(low) : `${unrounded(low)} to ${unrounded(high)}`;

/** The nearest float, for sizes and for rounding. @param {string} text */
export function floatOf(text) {
  const [top, bottom] = exact(text);
  // Either part may be too long for a float, although their ratio is not.
  const excess = BigInt(Math.max(bottom.toString(2).length - 512, 0));
  return Number(top >> excess) / Number(bottom >> excess);
}

/** With about this many digits, and all of its whole part. @type {(text: string, digits: number) => string} */
function rounded(text, digits) {
  const value = floatOf(text);
  const places = Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(value))), 0);
  if (!(Math.abs(value) < 1e21 && places <= 100)) return readable(text);
  return `≈${readable(value.toFixed(places).replace(/(\.\d*[1-9])0+$|\.0+$/, "$1"))}`;
}

/** Exact if it is whole or short: `12,500`, `1/3` or `≈93,026.7`. @param {string} text */
export const figure = (text) =>
  text.length <= LONGEST + 2 || !/[./]/.test(text) ? unrounded(text) : rounded(text, 6);

/** Short enough for a label: `42.5`, `2.5G` or `≈0.1429`. @param {string} text */
export function brief(text) {
  const size = Math.abs(floatOf(text));
  if (!(size < 1e15)) return readable(text);
  const place = [1e6, 1e9, 1e12].findLastIndex((unit) => size >= unit);
  const [top, bottom] = exact(text);
  const scaled = place < 0 ? text : spelled([top, bottom * 1000n ** BigInt(place + 2)]);
  const prefix = "MGT"[place] ?? "";
  const isLong = scaled.length + 2 * prefix.length >= LONGEST;
  return (isLong ? rounded(scaled, 4) : readable(scaled)) + prefix;
}

/** An arc's label, with each of its numbers brief. @param {string} label */
export const briefLabel = (label) => label.replace(/-?(inf|[\d./]+)/g, brief);

/** The same with every digit, except of a fraction that is too long to read. @param {string} label */
export const figureLabel = (label) =>
  label.replace(/-?(inf|[\d./]+)/g, (text) =>
    text.length > 24 || /\.\d{5}/.test(text) ? figure(text) : readable(text),
  );

/** A float of a chart, to the seven digits that it has. @param {number} value */
export const roughly = (value) => brief(spelled(exact(value.toPrecision(7))));
