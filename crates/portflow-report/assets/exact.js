// Exact rational numbers and the two infinities.

/** A numerator and a denominator that is not negative. An infinity has denominator 0. @typedef {[bigint, bigint]} Exact */

/** @type {Exact} */
export const ZERO = [0n, 1n];

/** @param {Exact} a */
export const isBounded = (a) => a[1] !== 0n;

/** @type {(a: Exact) => Exact} */
export const negated = (a) => [-a[0], a[1]];

/** The terms are never opposite infinities. @type {(a: Exact, b: Exact) => Exact} */
export const plus = (a, b) =>
  a[1] === b[1] ? [a[0] + b[0], a[1]] : [a[0] * b[1] + b[0] * a[1], a[1] * b[1]];

/** @type {(a: Exact, b: Exact) => Exact} */
export const minus = (a, b) => plus(a, negated(b));

/** Negative, zero or positive. @type {(a: Exact, b: Exact) => number} */
export function compare(a, b) {
  if (!isBounded(a) && !isBounded(b)) return Number(a[0] > 0n) - Number(b[0] > 0n);
  return Math.sign(Number(minus(a, b)[0]));
}

/** @type {(a: Exact, b: Exact) => Exact} */
export const least = (a, b) => (compare(a, b) <= 0 ? a : b);

/** @type {(a: Exact, b: Exact) => Exact} */
export const greatest = (a, b) => (compare(a, b) >= 0 ? a : b);

/** The least range that has zero and the finite values, and is not a point. @type {(values: Exact[]) => Exact[]} */
export function spanOf(values) {
  const [low, high] = [least, greatest].map((pick) => values.filter(isBounded).reduce(pick, ZERO));
  return [low, compare(low, high) === 0 ? [1n, 1n] : high];
}

/** How far along a span a value lies, from 0 to 1. Only pictures use it. @type {(a: Exact, span: Exact[]) => number} */
export function shareOf(a, [low, high]) {
  if (!isBounded(a)) return Number(a[0] > 0n);
  const [offset, width] = [minus(a, low), minus(high, low)];
  return Number((1000000n * offset[0] * width[1]) / (offset[1] * width[0])) / 1e6;
}

/** @type {(text: string) => Exact | undefined} */
function decimal(text) {
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text.trim()) ?? [];
  if (!(whole || fraction) || Math.abs(Number(exponent)) > 1000) return undefined;
  const places = fraction.length - Number(exponent);
  const [digits, power] = [BigInt(sign + whole + fraction), 10n ** BigInt(Math.abs(places))];
  return places > 0 ? [digits, power] : [digits * power, 1n];
}

/** A decimal with an optional exponent, or a fraction of two such. @type {(text: string) => Exact | undefined} */
export function parseFinite(text) {
  const parts = text.split("/");
  const [top, bottom] = [parts[0], parts[1] ?? "1"].map(decimal);
  if (parts.length > 2 || !top || !bottom || bottom[0] === 0n) return undefined;
  const sign = bottom[0] < 0n ? -1n : 1n;
  return [sign * top[0] * bottom[1], sign * top[1] * bottom[0]];
}

/** Also as the page writes numbers: `10,000`, `18G` or `≈0.1429`. @type {(text: string) => Exact | undefined} */
export function parseTyped(text) {
  const plain = text
    .replace(/^\s*≈/, "")
    .replaceAll("−", "-")
    .replace(/(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])/g, (digits) => digits.replaceAll(",", ""));
  const [, number, unit] = /^([^]*?)([MGT]?)$/.exec(plain.trim()) ?? [];
  const value = parseFinite(number);
  return value && [value[0] * 1000n ** BigInt(unit ? "MGT".indexOf(unit) + 2 : 0), value[1]];
}

/** A number of the page's data. @type {(text: string) => Exact} */
export const exact = (text) => parseFinite(text) ?? [text.startsWith("-") ? -1n : 1n, 0n];

/** The decimal if it ends, else the reduced fraction. @type {(a: Exact) => string} */
export function spelled(a) {
  const [sign, size] = a[0] < 0n ? ["-", -a[0]] : ["", a[0]];
  if (!isBounded(a)) return `${sign}∞`;
  let [common, next] = [size, a[1]];
  while (next !== 0n) [common, next] = [next, common % next];
  const [top, bottom] = [size / common, a[1] / common];
  // A denominator of only twos and fives has fewer of each than it has bits.
  const places = bottom.toString(2).length;
  const scaled = top * 10n ** BigInt(places);
  if (scaled % bottom !== 0n) return `${sign}${top}/${bottom}`;
  const digits = String(scaled / bottom).padStart(places + 1, "0");
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return sign + digits.slice(0, -places) + (fraction && `.${fraction}`);
}
