// Paints a scene. Marks of one style share a path, which keeps tens of thousands of them quick.

import { data, portOfArc } from "./data.js";
import { dotRadius } from "./dots.js";
import { Labels } from "./labels.js";
import { LOST, MARKED } from "./look.js";
import { normal, stepped } from "./trace.js";

/**
 * @template T, Key
 * @param {T[]} items
 * @param {(item: T) => Key} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<Key, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(item);
  }
  return [...groups];
}

/** The colours of the palette, as the theme of an element has them now. @param {HTMLElement} probe */
export function paletteOf(probe) {
  /** @type {Map<string, string>} */
  const colours = new Map();
  /** @param {string} name */
  return (name) => {
    if (!colours.has(name)) {
      probe.style.color = `var(--${name})`;
      colours.set(name, getComputedStyle(probe).color);
    }
    return colours.get(name) ?? "";
  };
}

/** In a crowd, the squares of producers and consumers would hide the answer. @param {import("./trace.js").Scene} scene */
export const showsKinds = ({ scale }) => scale >= 0.4;

export class Painter {
  /**
   * @param {import("./vector.js").Pen} pen
   * @param {(name: string) => string} colour
   */
  constructor(pen, colour) {
    this.pen = pen;
    this.colour = colour;
  }

  /**
   * Paints everything, and says how many labels did not fit.
   * @param {import("./trace.js").Scene} scene
   * @param {import("./look.js").Look} look
   */
  paint(scene, look) {
    this.halos(scene, look.halos, 3 + 12 * scene.scale);
    this.halos(scene, look.rings, 3 + 7 * scene.scale);
    const layers = grouped(scene.traces, ({ arc }) => look.strokes[arc]).sort(
      (a, b) => a[0].rank - b[0].rank,
    );
    // Among crowded nodes, a marked arc would be hidden.
    const onTop = scene.scale < 0.5 ? MARKED : Infinity;
    for (const [stroke, traces] of layers)
      if (stroke.rank < onTop) this.arcs(traces, stroke, scene.scale, look);
    // A price lies behind its node, and a shortage on top of everything.
    this.dots(scene, look, false);
    this.nodes(scene, look);
    for (const [stroke, traces] of layers)
      if (stroke.rank >= onTop) this.arcs(traces, stroke, scene.scale, look);
    for (const [direction, traces] of grouped(
      scene.traces,
      ({ arc }) => portOfArc.get(arc)?.direction,
    )) {
      if (direction) this.ports(traces, direction, scene.scale < 0.5);
    }
    this.dots(scene, look, true);
    return new Labels(this.pen, this.colour, scene, look).writeAll();
  }

  /**
   * Adds items to a path and draws it, some at a time: one huge path is slower than many.
   * @template T
   * @param {T[]} items
   * @param {(item: T) => void} add
   * @param {{ fill?: string, edge?: string, width?: number }} style
   */
  draw(items, add, { fill, edge, width = 1 }) {
    const { pen } = this;
    const BATCH = 16;
    if (fill) pen.fillStyle = this.colour(fill);
    if (edge) Object.assign(pen, { strokeStyle: this.colour(edge), lineWidth: width });
    for (let start = 0; start < items.length; start += BATCH) {
      pen.beginPath();
      items.slice(start, start + BATCH).forEach(add);
      if (fill) pen.fill();
      if (edge) pen.stroke();
    }
  }

  /** @param {number[][]} points */
  polyline(points) {
    points.forEach(([x, y], step) => (step === 0 ? this.pen.moveTo(x, y) : this.pen.lineTo(x, y)));
  }

  /**
   * @param {number[][]} centres
   * @param {number} radius
   * @param {string} fill
   */
  discs(centres, radius, fill) {
    this.draw(
      centres,
      ([x, y]) => {
        this.pen.moveTo(x + radius, y);
        this.pen.arc(x, y, radius, 0, 2 * Math.PI);
      },
      { fill },
    );
  }

  /**
   * @param {import("./trace.js").Scene} scene
   * @param {(import("./look.js").Halo | undefined)[]} halos
   * @param {number} radius
   */
  halos({ nodes, places }, halos, radius) {
    for (const [halo, members] of grouped(nodes, (node) => halos[node])) {
      if (halo)
        this.discs(
          members.map((node) => places[node]),
          radius,
          halo.colour,
        );
    }
  }

  /**
   * In a crowd, a port's own colour leads the eye from its tag to its node.
   * @param {import("./trace.js").Trace[]} traces
   * @param {string} direction
   * @param {boolean} isCrowded
   */
  ports(traces, direction, isCrowded) {
    const leaders = traces.filter(({ length }) => isCrowded && length > 30);
    const tip = Number(direction === "out");
    this.draw(leaders, ({ points }) => this.polyline(points), { edge: direction, width: 1.6 });
    this.discs(
      leaders.map(({ points }) => points[1 - tip]),
      3.5,
      direction,
    );
    this.discs(
      traces.map(({ points }) => points[tip]),
      isCrowded ? 2.5 : 3.5,
      direction,
    );
  }

  /**
   * @param {import("./trace.js").Scene} scene
   * @param {import("./look.js").Look} look
   * @param {boolean} areSized
   */
  dots({ nodes, places, scale }, look, areSized) {
    for (const node of nodes) {
      const dot = look.dots[node];
      if (!dot || (dot.share !== undefined) !== areSized) continue;
      if (areSized) this.discs([places[node]], dotRadius(dot, scale) + 1.5, "paper");
      this.discs([places[node]], dotRadius(dot, scale), dot.colour);
    }
  }

  /**
   * @param {import("./trace.js").Scene} scene
   * @param {import("./look.js").Look} look
   */
  nodes(scene, look) {
    const { nodes, places, scale } = scene;
    const isPriced = look.dots.some((dot) => dot && dot.share === undefined);
    const radius = (isPriced ? 3.6 : 6) * scale;
    /** @type {(centres: number[][], half: number, style: { fill: string, edge?: string, width?: number }) => void} */
    const squares = (centres, half, style) =>
      this.draw(centres, ([x, y]) => this.pen.rect(x - half, y - half, 2 * half, 2 * half), style);
    if (!showsKinds(scene))
      return squares(isPriced ? [] : nodes.map((node) => places[node]), 0.6 * radius, {
        fill: "muted",
      });
    for (const [kind, members] of grouped(nodes, (node) => data.nodes[node].kind)) {
      const centres = members.map((node) => places[node]);
      if (kind === "junction") {
        this.discs(centres, radius, "ink");
        this.discs(centres, 0.7 * radius, "paper");
      } else {
        const fill = kind === "producer" ? kind : "ink";
        squares(centres, 0.9 * radius, { fill, edge: "ink", width: radius / 3.5 });
      }
    }
  }

  /**
   * @param {import("./trace.js").Trace[]} traces
   * @param {import("./look.js").Stroke} stroke
   * @param {number} scale
   * @param {import("./look.js").Look} look
   */
  arcs(traces, stroke, scale, look) {
    const width = Math.max(stroke.width * Math.max(scale, stroke.rank >= MARKED ? 0.8 : 0.62), 1);
    this.pen.setLineDash(stroke.dashed ? [5, 4] : []);
    this.draw(traces, ({ points }) => this.polyline(points), { edge: stroke.colour, width });
    this.pen.setLineDash([]);
    if (stroke === LOST) return this.crosses(traces.map(({ middle }) => middle));

    // A marked arc of a few pixels would be missed.
    if (stroke.rank > MARKED) {
      const tiny = traces.filter(({ length }) => length < 9).map(({ middle }) => middle);
      this.discs(tiny, 4.5, stroke.colour);
    }

    const size = 2.6 + 1.1 * width;
    const roomy = traces.filter(({ length }) => length >= 30 && (scale >= 0.4 || stroke.rank > 0));
    for (const [isOneWay, members] of grouped(roomy, ({ arc }) => data.arcs[arc].way !== 0)) {
      this.draw(
        members,
        ({ arc, middle, heading }) => {
          const way = data.arcs[arc].way || look.heading(arc);
          const [tip, back] = [1, -1].map((end) => stepped(middle, heading, end * way * size));
          if (way !== 0)
            this.polyline([
              tip,
              ...[0.8, -0.8].map((wing) => stepped(back, normal(heading), wing * size)),
              tip,
            ]);
        },
        { fill: isOneWay ? stroke.colour : "paper", edge: stroke.colour, width: 1.3 },
      );
    }
  }

  /** @param {number[][]} centres */
  crosses(centres) {
    this.discs(centres, 9, "ink");
    this.draw(
      centres,
      (centre) => {
        for (const slant of [
          [1, 1],
          [1, -1],
        ])
          this.polyline([stepped(centre, slant, -4), stepped(centre, slant, 4)]);
      },
      { edge: "paper", width: 2 },
    );
  }
}
