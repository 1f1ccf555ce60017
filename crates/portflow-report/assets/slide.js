// The present view as one picture in light colours: to save as SVG or PNG, and to print.

import { data } from "./data.js";
import { byId, element, part, shape } from "./dom.js";
import { entriesOf } from "./legend.js";
import { Painter, paletteOf, showsKinds } from "./paint.js";
import { sceneOf } from "./trace.js";
import { VectorPen, measured } from "./vector.js";

const SLIDE = { width: 1280, height: 720, margin: 32, leastMap: 360 };
const FAMILY = "system-ui, Segoe UI, Helvetica, Arial, sans-serif";

/** Text in rows from a height, and the height below them. @type {(text: string, top: number, size: number, weight: number, colour: string) => [SVGElement[], number]} */
function paragraph(text, top, size, weight, colour) {
  /** @type {string[]} */
  const rows = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${rows.at(-1)} ${word}`;
    const { width } = measured(longer, `${weight} ${size}px ${FAMILY}`);
    if (rows.length > 0 && width < SLIDE.width - 3 * SLIDE.margin) rows[rows.length - 1] = longer;
    else rows.push(word);
  }
  const font = { "font-size": size, "font-weight": weight, style: `fill: var(--${colour})` };
  const made = rows.map((row, place) =>
    shape("text", { x: SLIDE.margin, y: top + size * (1.05 + 1.4 * place), ...font }, row),
  );
  return [made, top + 1.4 * size * rows.length];
}

/** The legend in rows from the origin, and its height. @type {(entries: import("./legend.js").LegendEntry[]) => [SVGElement[], number]} */
function legendRows(entries) {
  let [x, y] = [SLIDE.margin, 0];
  const made = entries.map(({ sample, meaning }) => {
    const width = 28 + measured(meaning, `13px ${FAMILY}`).width;
    if (x + width > SLIDE.width - SLIDE.margin) [x, y] = [SLIDE.margin, y + 21];
    const words = { x: 28, y: 12.5, "font-size": 13, style: "fill: var(--muted)" };
    const entry = { class: "entry", transform: `translate(${x} ${y})` };
    x += width + 18;
    return shape("g", entry, sample, shape("text", words, meaning));
  });
  return [made, y + 21];
}

/** A copy of a chart that the tab shows, to fit a box. @type {(id: string, box: import("./dom.js").Attributes) => Element[]} */
function inset(id, box) {
  const chart = byId(id, SVGSVGElement);
  if (chart.closest(".away")) return [];
  const parts = [...chart.children].map((child) => child.cloneNode(true));
  return [shape("svg", { ...box, viewBox: chart.getAttribute("viewBox") ?? "" }, ...parts)];
}

/** @param {import("./map.js").NetworkMap} map */
function slideOf(map) {
  const { width, margin } = SLIDE;
  const colour = paletteOf(part("daylight"));
  const [title, belowTitle] = paragraph(document.title, 20, 14, 400, "muted");
  const [caption, belowCaption] = paragraph(map.look.caption, belowTitle, 21, 600, "ink");
  const words = `${map.look.detail} ${part("domain-note").textContent}`;
  const [detail, top] = paragraph(words, belowCaption + 2, 14, 400, "muted");
  const notes = [data.context, ...data.warnings].join(" · ");
  const [context, contextHeight] = paragraph(notes, 0, 12, 400, "muted");

  // The legend depends on how crowded the map is, so the map's height allows for the longest.
  const [, legendHeight] = legendRows(entriesOf(map.look, true));
  const room = SLIDE.height - top - legendHeight - contextHeight - 24;
  const bottom = top + Math.max(room, SLIDE.leastMap);
  const domain = inset("domain-plot", { x: margin, y: top, width: 700, height: bottom - top });
  const timeline = inset("timeline", { x: 0, y: bottom - 130, width, height: 130 });
  const left = 740 * domain.length;
  const size = [width - left, bottom - top - 130 * timeline.length];
  const [scene, pen] = [sceneOf(map.cameraFor(size)), new VectorPen()];
  new Painter(pen, colour).paint(scene, map.look);
  const [legend] = legendRows(entriesOf(map.look, showsKinds(scene)));

  const height = Math.round(bottom + legendHeight + contextHeight + 24);
  const slide = shape(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FAMILY, role: "img" },
    shape("rect", { width, height, style: "fill: var(--paper)" }),
    ...title,
    ...caption,
    ...detail,
    shape("svg", { class: "map", x: left, y: top, width: size[0], height: size[1] }, pen.drawing),
    ...domain,
    ...timeline,
    shape("g", { transform: `translate(0 ${bottom + 8})` }, ...legend),
    shape("g", { transform: `translate(0 ${bottom + 10 + legendHeight})` }, ...context),
  );
  // Other programs know no variables, and some of them no styles.
  for (const styled of slide.querySelectorAll("[style]")) {
    for (const [, paint, name] of styled
      .getAttribute("style")
      ?.matchAll(/(\w+): var\(--(.+?)\)/g) ?? [])
      styled.setAttribute(paint, colour(name));
    styled.removeAttribute("style");
  }
  return slide;
}

/** At twice the size. @type {(svg: string) => Promise<Blob | null>} */
async function rastered(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed())}`;
  await image.decode();
  const canvas = element("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
}

/** @param {import("./map.js").NetworkMap} map */
export function offerSlides(map) {
  for (const extension of ["svg", "png"]) {
    part(`save-${extension}`).addEventListener("click", async () => {
      const svg = new XMLSerializer().serializeToString(slideOf(map));
      const file =
        extension === "svg" ? new Blob([svg], { type: "image/svg+xml" }) : await rastered(svg);
      if (!file) return;
      const name = `${document.title} ${map.look.caption}`.match(/[\p{L}\p{N}]+/gu)?.join("-");
      const href = URL.createObjectURL(file);
      element("a", { href, download: `${name?.slice(0, 100)}.${extension}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }
  addEventListener("beforeprint", () => part("sheet").replaceChildren(slideOf(map)));
}
