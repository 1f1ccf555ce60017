// Writes as many labels as fit without covering each other.

import { data, portOfArc, shortArcName } from "./data.js";
import { shortened } from "./dom.js";
import { dotRadius } from "./dots.js";
import { briefLabel } from "./figures.js";
import { MARKED } from "./look.js";
import { normal, stepped } from "./trace.js";

/** Past this many nodes or arcs in view, that kind has no labels. */
const CROWD = 200;
/** Past this many in view, only marked arcs have labels. */
const FEW_ARCS = 40;
/** Up to this many ports are tagged even in a crowded picture. */
const FEW_PORTS = 24;

/** Up to this many nodes in view have their price beside their name. */
const FEW_NODES = 40;
/** Of the nodes in view that go short, this many of the worst have their amount. */
const WORST_NODES = 4;

/** In fewer pixels, only two arcs have their names in boxes. */
const NARROW = 500;

/** @typedef {{ at: number[], toward: number[], gap: number }} Spot */

export class Labels {
  /** Each is a centre and half a size. @type {number[][]} */
  taken = [];
  leftOut = 0;
  /** The arcs that have their labels. @type {Set<number>} */
  named = new Set();

  /**
   * @param {import("./vector.js").Pen} pen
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
    this.tags(ports);
    const short = scene.nodes.filter((node) => look.dots[node]?.share !== undefined);
    short.sort((a, b) => (look.dots[b]?.share ?? 0) - (look.dots[a]?.share ?? 0));
    const worst = short.slice(0, scene.nodes.length <= FEW_NODES ? undefined : WORST_NODES);
    for (const node of worst) this.taken.push([...scene.places[node], 8, 8]);
    const callouts = new Map(look.callouts.filter(([node]) => scene.nodes.includes(node)));
    for (const [node, remark] of callouts) this.callout(node, remark);
    if (scene.nodes.length > FEW_NODES) this.leadingArcs();
    this.upTo(
      worst.filter((node) => !callouts.has(node)),
      true,
      (node) => this.node(node),
    );
    const hasRoom = scene.nodes.length <= CROWD;
    for (const node of hasRoom ? scene.nodes : [])
      this.taken.push([...scene.places[node], 6 * scene.scale, 6 * scene.scale]);
    // Labels keep off the arrowheads.
    if (scene.traces.length <= CROWD)
      this.taken.push(...scene.traces.map(({ middle }) => [...middle, 1, 1]));
    const labelled = scene.traces.filter(
      ({ arc }) => (look.label(arc) ?? look.tag?.(arc)) && !this.named.has(arc),
    );
    const marked = labelled.filter(({ arc }) => look.strokes[arc].rank >= MARKED);
    const others = labelled.filter(({ arc }) => look.strokes[arc].rank < MARKED);
    // Names matter more than the amounts on more than a few marked arcs.
    const [early, late] = marked.length <= 4 ? [marked, []] : [[], marked];
    this.upTo(early, true, (trace) => this.arc(trace));
    this.upTo(
      scene.nodes.filter((node) => !worst.includes(node) && !callouts.has(node)),
      hasRoom,
      (node) => this.node(node),
    );
    this.upTo(late, hasRoom || marked.length <= 8, (trace) => this.arc(trace));
    this.upTo(others, others.length <= FEW_ARCS, (trace) => trace.length >= 45 && this.arc(trace));
    return this.leftOut;
  }

  /** Where an arc is hard to follow to its ends, the most important have their names. */
  leadingArcs() {
    const leading = this.look.leading.slice(0, this.scene.size[0] < NARROW ? 2 : undefined);
    // No label may cover another of these arcs.
    for (const { arc, middle } of this.scene.traces)
      if (leading.some(([other]) => other === arc)) this.taken.push([...middle, 10, 10]);
    for (const [arc, text] of leading) {
      const trace = this.scene.traces.find((trace) => trace.arc === arc);
      const isNew = trace && !this.named.has(arc);
      if (
        isNew &&
        this.pointTo(
          trace.middle,
          `${shortArcName(arc)}: ${text}`,
          this.look.strokes[arc].rank >= MARKED ? this.look.strokes[arc].colour : "ink",
        )
      )
        this.named.add(arc);
    }
  }

  /** @type {(node: number, remark: string) => void} */
  callout(node, remark) {
    this.pointTo(this.scene.places[node], `${shortened(data.nodes[node].name)}: ${remark}`, "ink");
  }

  /** A label in a box, with a line to its place. @type {(at: number[], text: string, colour: string) => boolean} */
  pointTo(at, text, colour) {
    const { pen } = this;
    pen.font = "600 12px system-ui, sans-serif";
    const wide = pen.measureText(text).width / 2 + 6;
    // It leans away from the middle, where the picture is busiest.
    const outward = Math.atan2(at[1] - this.scene.size[1] / 2, at[0] - this.scene.size[0] / 2);
    const spots = [20, 44, 70].flatMap((gap) =>
      [0, 1, -1, 2, -2, 3, -3, 4].map((eighths) => {
        const angle = outward + (eighths * Math.PI) / 4;
        return { at, toward: [Math.cos(angle), Math.sin(angle)], gap };
      }),
    );
    this.taken.push([...at, 5, 5]);
    const box = this.claim(spots, [wide, 10.5]);
    if (!box) return false;
    Object.assign(pen, {
      strokeStyle: this.colour(colour),
      fillStyle: this.colour("paper"),
      lineWidth: 1,
    });
    pen.beginPath();
    pen.moveTo(at[0], at[1]);
    pen.lineTo(Math.min(Math.max(at[0], box[0] - wide + 3), box[0] + wide - 3), box[1]);
    pen.stroke();
    pen.beginPath();
    pen.roundRect(box[0] - wide, box[1] - 9.5, 2 * wide, 19, 5);
    pen.fill();
    pen.stroke();
    Object.assign(pen, {
      strokeStyle: this.colour("paper"),
      fillStyle: this.colour(colour),
      lineWidth: 3.5,
    });
    pen.fillText(text, box[0], box[1] + 0.5);
    return true;
  }

  /** In a crowd, a group has a tag at only one of its members. @param {import("./trace.js").Trace[]} stubs */
  tags(stubs) {
    const untagged = new Set(stubs.map(({ arc }) => portOfArc.get(arc)));
    const hasRoom = untagged.size <= FEW_PORTS || this.scene.scale >= 0.6;
    this.upTo(stubs, hasRoom, (trace) => {
      const port = portOfArc.get(trace.arc);
      const isTagged = (stubs.length <= FEW_PORTS || untagged.has(port)) && this.port(trace);
      if (isTagged) untagged.delete(port);
      return isTagged;
    });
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
   * Takes the first free spot that is wholly in view.
   * @param {Spot[]} spots
   * @param {number[]} half
   */
  claim(spots, [wide, high]) {
    for (const { at, toward, gap } of spots) {
      // On a slant the label hangs by its corner, which keeps it clear of a line across that direction.
      const lean = toward.map((share) => Math.min(Math.max(2.5 * share, -1), 1));
      const [x, y] = stepped(stepped(at, toward, gap), [lean[0] * wide, lean[1] * high], 1);
      const [width, height] = this.scene.size;
      if (x < wide || y < high || x + wide > width || y + high > height) continue;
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
      [-9, 4].flatMap((gap) => ways.map((toward) => ({ at: tip, toward, gap }))),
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
    const ways = [0, 2, -2, 4, 1, -1, 3, -3].map((eighths) => {
      const angle = Math.atan2(opening[1], opening[0]) + (eighths * Math.PI) / 4;
      return [Math.cos(angle), Math.sin(angle)];
    });
    const { places, scale, nodes } = this.scene;
    const dot = this.look.dots[node];
    const gap = (dot ? dotRadius(dot, scale) : 6 * scale) + 4;
    const spots = ways.map((toward) => ({ at: places[node], toward, gap }));
    if (dot?.share !== undefined && nodes.length > FEW_NODES)
      return this.pointTo(places[node], `${shortened(name)}: ${dot.label()}`, dot.colour);
    if (dot?.share !== undefined)
      return this.write(`${shortened(name)}: ${dot.label()}`, spots, "600 12px", dot.colour);
    const price = dot && nodes.length <= FEW_NODES ? `: ${dot.label()}` : "";
    return this.write(shortened(name) + price, spots, scale < 0.8 ? "11px" : "12.5px", "ink");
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
    const text = this.look.tag?.(arc) ?? briefLabel(this.look.label(arc) ?? "");
    return this.write(shortened(text), spots, font, colour);
  }
}
