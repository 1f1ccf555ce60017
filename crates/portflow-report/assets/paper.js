// The paper's algorithm: the peelings, and the reassembly one merge at a time.

import { data, endsOf } from "./data.js";
import { byId, counted, part, shape } from "./dom.js";
import { MARKED, PLAIN } from "./look.js";

const NO_FLOW = {
  label: () => undefined,
  heading: () => 0,
  dots: [],
  key: [],
  leading: [],
  callouts: [],
};

/** @type {(paper: import("./data.js").Paper) => import("./look.js").Look} */
function peelingsLook({ levels, peeling }) {
  const COLOURS = ["heavy", "alarm", "in", "both", "out"];
  const count = levels.reduce((a, b) => Math.max(a, b), 0);
  const layers = Array.from({ length: count }, (_, level) => {
    const colour = COLOURS[level % COLOURS.length];
    return {
      ring: { meaning: `peeling ${level + 1}`, colour },
      stroke: { meaning: "", colour, width: 3.4, rank: 1 },
    };
  });
  const across = { ...PLAIN, meaning: "cross arcs and ports" };
  const strokes = data.arcs.map(() => across);
  for (const arc of peeling) strokes[arc] = layers[levels[endsOf(data.arcs[arc])[0]] - 1].stroke;
  return {
    ...NO_FLOW,
    caption: counted(count, "peeling"),
    detail:
      "Peeling 1 has the nodes on the outer face, peeling 2 those on it once peeling 1 is gone, and so on. They are those of the algorithm’s embedding, which the picture follows where it can.",
    strokes,
    halos: [],
    rings: levels.map((level) => layers[level - 1].ring),
  };
}

/** A node stands for several leaves, so it can be partly in a piece. @type {(leaves: number[], merge: import("./data.js").Merge) => Pick<import("./look.js").Look, "halos" | "rings">} */
function pieceMarks(leaves, { start, middle, end }) {
  const pieces = [
    { meaning: "larger piece", colour: "side" },
    { meaning: "piece that joins it", colour: "joined" },
  ];
  const split = { meaning: "node on the boundary", colour: "alarm" };
  /** @type {import("./look.js").Halo[][]} */
  const [halos, rings] = [[], []];
  for (let leaf = start; leaf < end; leaf += 1)
    halos[leaves[leaf]] = pieces[Number(leaf >= middle)];
  for (const node of [...leaves.slice(0, start), ...leaves.slice(end)])
    if (halos[node]) rings[node] = split;
  return { halos, rings };
}

/** @type {(paper: import("./data.js").Paper, step: number) => import("./look.js").Look} */
function mergeLook({ merges, leaves, links }, step) {
  const { start, middle, end, bound, boundary } = merges[step];
  const inside = { meaning: "bound earlier", colour: "light", width: 2.2, rank: 1 };
  const joint = { meaning: "bound now", colour: "full", width: 4.4, rank: MARKED };
  const edge = { meaning: "boundary", colour: "alarm", width: 3, rank: MARKED + 1 };
  const strokes = data.arcs.map(() => PLAIN);
  for (const [arc, ends] of links) {
    const sides = ends.flatMap((leaf) =>
      leaf !== null && leaf >= start && leaf < end ? [leaf >= middle] : [],
    );
    const stroke = [PLAIN, edge, sides[0] === sides[1] ? inside : joint][sides.length];
    if (stroke.rank > strokes[arc].rank) strokes[arc] = stroke;
  }
  const hidden = boundary - strokes.filter((stroke) => stroke === edge).length;
  const unseen =
    hidden > 0
      ? ` The boundary includes ${counted(hidden, "arc")} that the algorithm added, mostly within the ringed nodes.`
      : "";
  return {
    ...NO_FLOW,
    caption: `Merge ${step + 1} of ${merges.length}: a boundary of ${counted(boundary, "arc")}`,
    detail: `In the 3-regular network, pieces of ${middle - start} and ${counted(end - middle, "node")} join along ${counted(bound, "arc")}.${unseen}`,
    strokes,
    ...pieceMarks(leaves, merges[step]),
  };
}

/** @type {(paper: import("./data.js").Paper, map: import("./map.js").NetworkMap) => void} */
export function showPaper(paper, map) {
  const { merges } = paper;
  const [slider, chart] = [byId("step", HTMLInputElement), byId("boundaries", SVGSVGElement)];
  const widest = merges.reduce((most, { boundary }) => Math.max(most, boundary), 0);
  const cursor = shape("rect", { width: Math.max(1, merges.length / 200) });
  const outline = merges.map(({ boundary }) => `V${widest - boundary}h1`).join("");
  chart.setAttribute("viewBox", `0 0 ${merges.length} ${widest}`);
  chart.append(shape("path", { d: `M0 ${widest}${outline}V${widest}Z` }), cursor);

  /** @param {number} wanted */
  const goTo = (wanted) => {
    const step = Math.min(Math.max(wanted, 0), merges.length - 1);
    if (step < 0) return;
    const { boundary } = merges[step];
    slider.valueAsNumber = step + 1;
    for (const [name, value] of Object.entries({ x: step, y: widest - boundary, height: boundary }))
      cursor.setAttribute(name, String(value));
    part("merge").textContent = `Boundary ${boundary}, at most ${widest}`;
    map.show(mergeLook(paper, step));
  };
  /** The first press of an arrow shows the merge that the slider is on. @param {number} by */
  const advance = (by) => goTo(slider.valueAsNumber - 1 + (cursor.hasAttribute("x") ? by : 0));
  slider.max = String(merges.length);
  slider.addEventListener("input", () => advance(0));
  part("previous").addEventListener("click", () => advance(-1));
  part("next").addEventListener("click", () => advance(1));
  chart.addEventListener("click", ({ clientX }) => {
    const { left, width } = chart.getBoundingClientRect();
    goTo(Math.floor(((clientX - left) / width) * merges.length));
  });
  part("peelings").addEventListener("click", () => map.show(peelingsLook(paper), part("peelings")));
  part("merge").textContent = `${counted(merges.length, "merge")}, boundary at most ${widest}`;
  part("plan").textContent = paper.plan;
  part("paper").hidden = part("merges").hidden = false;
}
