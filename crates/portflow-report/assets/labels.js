// Writes as many labels as fit without covering each other.

import { data, portOfArc } from "./data.js";
import { shortened } from "./dom.js";
import { MARKED } from "./look.js";
import { normal, stepped } from "./trace.js";

/** Past this many nodes or arcs in view, that kind has no labels. */
const CROWD = 200;
/** Past this many in view, only marked arcs have labels. */
const FEW_ARCS = 80;
/** Up to this many ports are tagged even in a crowded picture. */
const FEW_PORTS = 24;

/** @typedef {{ at: number[], toward: number[], gap: number }} Spot */

export class Labels {
  /** Each is a centre and half a size. @type {number[][]} */
  taken = [];
  leftOut = 0;

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {(name: string) => string} colour
   * @param {import("./trace.js").Scene} scene
   * @param {import("./look.js").Look} look
   */
  constructor(pen, colour, scene, look) {
    this.pen = pen;
    this.colour = colour;
    this.scene = scene;
    this.look = look;
  }

  /** Writes them, the most important first, and says how many did not fit. */
  writeAll() {
    const { pen, scene, look } = this;
    Object.assign(pen, {
      textAlign: "center",
      textBaseline: "middle",
      lineWidth: 3.5,
      strokeStyle: this.colour("paper"),
    });
    const ports = scene.traces.filter(({ arc }) => portOfArc.has(arc));
    this.upTo(ports, ports.length <= FEW_PORTS || scene.scale >= 0.6, (trace) => this.port(trace));
    const hasRoom = scene.nodes.length <= CROWD;
    for (const node of hasRoom ? scene.nodes : [])
      this.taken.push([...scene.places[node], 6 * scene.scale, 6 * scene.scale]);
    // Labels keep off the arrowheads.
    if (scene.traces.length <= CROWD)
      this.taken.push(...scene.traces.map(({ middle }) => [...middle, 1, 1]));
    const labelled = scene.traces.filter(({ arc }) => look.label(arc));
    const marked = labelled.filter(({ arc }) => look.strokes[arc].rank >= MARKED);
    const others = labelled.filter(({ arc }) => look.strokes[arc].rank < MARKED);
    this.upTo(marked, hasRoom || marked.length <= 12, (trace) => this.arc(trace));
    this.upTo(scene.nodes, hasRoom, (node) => this.node(node));
    this.upTo(others, others.length <= FEW_ARCS, (trace) => trace.length >= 45 && this.arc(trace));
    return this.leftOut;
  }

  /**
   * @template T
   * @param {T[]} items
   * @param {boolean} isWanted
   * @param {(item: T) => boolean} write
   */
  upTo(items, isWanted, write) {
    this.leftOut += items.length - items.slice(0, isWanted ? CROWD : 0).filter(write).length;
  }

  /**
   * Takes the first free spot.
   * @param {Spot[]} spots
   * @param {number[]} half
   */
  claim(spots, [wide, high]) {
    for (const { at, toward, gap } of spots) {
      // On a slant the label hangs by its corner, which keeps it clear of a line across that direction.
      const lean = toward.map((share) => Math.min(Math.max(2.5 * share, -1), 1));
      const [x, y] = stepped(stepped(at, toward, gap), [lean[0] * wide, lean[1] * high], 1);
      if (
        this.taken.every(
          (box) => Math.abs(box[0] - x) > box[2] + wide || Math.abs(box[1] - y) > box[3] + high,
        )
      ) {
        this.taken.push([x, y, wide, high]);
        return [x, y];
      }
    }
    return undefined;
  }

  /**
   * @param {string} text
   * @param {Spot[]} spots
   * @param {string} font
   * @param {string} colour
   */
  write(text, spots, font, colour) {
    Object.assign(this.pen, {
      font: `${font} system-ui, sans-serif`,
      fillStyle: this.colour(colour),
    });
    const at = this.claim(spots, [this.pen.measureText(text).width / 2 + 2, 7]);
    if (!at) return false;
    this.pen.strokeText(text, at[0], at[1]);
    this.pen.fillText(text, at[0], at[1]);
    return true;
  }

  /** @param {import("./trace.js").Trace} trace */
  port({ arc, points }) {
    const [pen, course, port] = [this.pen, data.arcs[arc], portOfArc.get(arc)];
    if (!port || course.kind !== "port") return false;
    const [tip, text] = [points[Number(port.direction === "out")], shortened(port.name)];
    Object.assign(pen, {
      font: "600 12px system-ui, sans-serif",
      fillStyle: this.colour(port.direction),
    });
    const wide = pen.measureText(text).width / 2 + 7;
    const ways = [course.toward, [0, -1], [0, 1], [1, 0], [-1, 0]];
    const at = this.claim(
      ways.map((toward) => ({ at: tip, toward, gap: -9 })),
      [wide, 10],
    );
    if (!at) return false;
    pen.beginPath();
    pen.roundRect(at[0] - wide, at[1] - 10, 2 * wide, 20, 6);
    pen.fill();
    pen.fillStyle = this.colour("paper");
    pen.fillText(text, at[0], at[1] + 0.5);
    return true;
  }

  /** @param {number} node */
  node(node) {
    const { name, opening } = data.nodes[node];
    const ways = [
      opening,
      normal(opening),
      normal(normal(normal(opening))),
      normal(normal(opening)),
    ];
    const spots = ways.map((toward) => ({
      at: this.scene.places[node],
      toward,
      gap: 6 * this.scene.scale + 4,
    }));
    return this.write(shortened(name), spots, this.scene.scale < 0.8 ? "11px" : "12.5px", "ink");
  }

  /** @param {import("./trace.js").Trace} trace */
  arc({ arc, middle, heading, length }) {
    const [course, stroke] = [data.arcs[arc], this.look.strokes[arc]];
    const side =
      course.kind === "loop"
        ? -1
        : Math.sign((course.kind === "line" && course.bend) || -heading[0] || 1);
    const spots = [
      [0, side],
      [0, -side],
      [0.2, side],
      [-0.2, side],
    ].map(([shift, sign]) => ({
      at: stepped(middle, heading, shift * length),
      toward: stepped([0, 0], normal(heading), sign),
      gap: 7,
    }));
    const [font, colour] =
      stroke.rank >= MARKED ? ["600 11.5px", stroke.colour] : ["11px", "muted"];
    return this.write(shortened(this.look.label(arc) ?? ""), spots, font, colour);
  }
}
