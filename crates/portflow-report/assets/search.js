// Finds nodes and arcs by name, and walks the network from the keyboard.

import { data, drawnNodes, endsOf } from "./data.js";
import { byId, part } from "./dom.js";
import { tell } from "./tooltip.js";

/** `68-116`, `68->116` and `68 ↔ 116` all read `68 116`. @param {string} text */
const plainly = (text) =>
  text
    .toLowerCase()
    .replace(/(->|[-–→←↔,\s])+/g, " ")
    .trim();

const drawnArcs = [...data.arcs.keys()].filter((arc) => data.arcs[arc].kind !== "hidden");

/** Each place with its names. Only the first of those is searched within. @returns {[import("./data.js").Place, string[]][]} */
function gazetteer() {
  const names = data.nodes.map(({ name, id }) => [name, id ?? name].map(plainly));
  /** @param {number} arc */
  const arcNames = (arc) => {
    const [from, to] = endsOf(data.arcs[arc]).map((end) => names[end]);
    const routes = [0, 1].flatMap((by) => [`${from[by]} ${to[by]}`, `${to[by]} ${from[by]}`]);
    return [plainly(data.arcs[arc].name ?? ""), `#${arc}`, ...routes];
  };
  /** @type {(place: import("./data.js").Place, words: string[]) => [import("./data.js").Place, string[]]} */
  const entry = (place, words) => [place, words];
  return [
    ...drawnNodes.map((node) => entry({ node }, names[node])),
    ...drawnArcs.map((arc) => entry({ arc }, arcNames(arc))),
  ];
}

/** @param {import("./map.js").NetworkMap} map */
export function offerSearch(map) {
  const field = byId("find", HTMLInputElement);
  /** @type {ReturnType<typeof gazetteer> | undefined} */
  let entries;
  /** @type {import("./data.js").Place[]} */
  let matches = [];
  let chosen = 0;
  /** @param {number} position */
  const choose = (position) => {
    chosen = (position + matches.length) % matches.length;
    part("found").textContent = matches.length > 1 ? `${chosen + 1} of ${matches.length}` : "";
    part("next-found").hidden = matches.length < 2;
    if (matches.length > 0) map.visit(matches[chosen]);
    else tell(field.value.trim() ? ["No node or arc has that name."] : [], map.camera.size);
  };
  field.addEventListener("input", () => {
    const wanted = plainly(field.value);
    entries ??= gazetteer();
    const whole = entries.filter(([, names]) => names.includes(wanted));
    const partial = entries.filter(([, [name]]) => name.includes(wanted));
    matches = wanted ? [...new Set([...whole, ...partial])].map(([place]) => place) : [];
    choose(0);
  });
  field.addEventListener("keydown", ({ key, shiftKey }) => {
    if (key === "Enter") choose(chosen + (shiftKey ? -1 : 1));
  });
  part("next-found").addEventListener("click", () => choose(chosen + 1));
}

/** N and P step through the nodes, A through the arcs at one, and Enter follows an arc. @param {import("./map.js").NetworkMap} map */
export function offerWalking(map) {
  /** The item after another, or before it. @type {(items: number[], item: number | undefined, by: number) => number} */
  const beside = (items, item, by) => {
    const place = items.indexOf(item ?? -1);
    return items[(Math.max(place + by, -1) + items.length) % items.length];
  };
  map.canvas.addEventListener("keydown", ({ key, shiftKey, ctrlKey, metaKey }) => {
    if (ctrlKey || metaKey || drawnNodes.length === 0) return;
    const { arc, node } = map.visited;
    const at = node ?? (arc === undefined ? drawnNodes[0] : endsOf(data.arcs[arc])[0]);
    const by = { n: 1, p: -1 }[key.toLowerCase()];
    if (by) map.visit({ node: beside(drawnNodes, node, by) });
    if (key.toLowerCase() === "a") {
      const own = drawnArcs.filter((other) => endsOf(data.arcs[other]).includes(at));
      map.visit({ node: at, arc: beside(own, arc, shiftKey ? -1 : 1) });
    }
    if (key === "Enter" && arc !== undefined)
      map.visit({ node: endsOf(data.arcs[arc]).find((end) => end !== at) ?? at });
  });
}
