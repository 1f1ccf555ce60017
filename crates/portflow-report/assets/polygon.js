// The cut through a domain along two ports, in floating point.

/**
 * `across × x + up × y ≤ most`, which comes from the facet at position `facet`.
 * @typedef {{ across: number, up: number, most: number, facet: number }} HalfPlane
 * @typedef {{ at: number[], facet?: number }} Corner With the facet of the edge that starts there, unless nothing bounds that.
 */

/** What rounding may have left of a weight that is zero, or added to a bound as a share of it. */
const NOISE = 1e-9;

/**
 * The facets, in terms of two ports' values. A third port makes up the balance, and the others are held.
 * @param {import("./data.js").Facet[]} facets
 * @param {number[]} ports Across, up and balancing. The last may be -1.
 * @param {number[]} held The value of each port, which is 0 for those three.
 * @returns {HalfPlane[]}
 */
export function halfPlanesOf(facets, [across, up, balancing], held) {
  /** @param {number[]} weights */
  const terms = (weights) => [
    weights[across],
    weights[up],
    weights.reduce((sum, weight, port) => sum + weight * held[port], 0),
  ];
  const balance = facets.find(({ arc, weights }) => arc === null && weights[balancing]);
  const taken = balance ? terms(balance.weights) : [0, 0, 0];
  taken[2] -= balance?.range[0] ?? 0;
  return facets.flatMap(({ weights, range }, facet) => {
    const share = balance ? weights[balancing] / balance.weights[balancing] : 0;
    const [x, y, rest] = terms(weights).map((term, place) => term - share * taken[place]);
    const [a, b] = [x, y].map((weight) => (Math.abs(weight) < NOISE ? 0 : weight));
    return range.flatMap((end, side) => {
      const sign = 2 * side - 1;
      return end === null
        ? []
        : { across: sign * a, up: sign * b, most: sign * (end - rest), facet };
    });
  });
}

/** The corners of what lies in every half-plane and within `far` of both axes, in order. @type {(planes: HalfPlane[], far: number) => Corner[]} */
export function polygonOf(planes, far) {
  /** @type {Corner[]} */
  let corners = [
    [-far, -far],
    [far, -far],
    [far, far],
    [-far, far],
  ].map((at) => ({ at }));
  for (const { across, up, most, facet } of planes) {
    /** @param {Corner} corner */
    const excess = ({ at }) => across * at[0] + up * at[1] - most - NOISE * (1 + Math.abs(most));
    corners = corners.flatMap((corner, place, all) => {
      const next = all[(place + 1) % all.length];
      const [here, there] = [corner, next].map(excess);
      if (here > 0 === there > 0) return here > 0 ? [] : [corner];
      const share = here / (here - there);
      const at = corner.at.map((value, axis) => value + share * (next.at[axis] - value));
      return here > 0 ? [{ at, facet: corner.facet }] : [corner, { at, facet }];
    });
  }
  return corners;
}
