// The picture of the network, with its caption, tools and legend.

import { Camera } from "./camera.js";
import { data, drawnNodes, endsOf } from "./data.js";
import { byId, part } from "./dom.js";
import { legendOf } from "./legend.js";
import { MARKED, lookOf } from "./look.js";
import { Painter } from "./paint.js";
import { aboutArc, aboutNode, aboutPlace, tell } from "./tooltip.js";
import { sceneOf, stubLength } from "./trace.js";

/** From this many arcs in view, a painting takes longer than a frame. */
const HEAVY = 4000;

export class NetworkMap {
  canvas = byId("canvas", HTMLCanvasElement);
  painter = new Painter(/** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d")));
  camera = new Camera();
  scene = sceneOf(this.camera);
  overview = lookOf(/** @type {import("./data.js").View} */ (data.views[data.opening]));
  look = this.overview;
  /** Until the user moves the view, it follows the size of the window. */
  isFitted = true;
  isStale = false;
  visited = -1;
  pause = 0;
  /** The button that chose the look. @type {HTMLElement | undefined} */
  chooser;

  constructor() {
    this.camera.follow(this.canvas, () => this.dragged());
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
    addEventListener("beforeprint", () => this.paint());
    this.listenToTools();
    this.listenToCanvas();
  }

  listenToTools() {
    for (const [id, factor] of Object.entries({ "zoom-in": 1.5, "zoom-out": 1 / 1.5 })) {
      part(id).addEventListener("click", () => {
        this.camera.magnify(factor);
        this.moved();
      });
    }
    part("fit").addEventListener("click", () => this.fit());
    part("focus").addEventListener("click", () => this.closeIn(this.markedNodes()));
    part("back").addEventListener("click", () => {
      this.show(this.overview);
      this.fit();
      this.canvas.focus();
    });
    const find = byId("find", HTMLInputElement);
    find.addEventListener("input", () => this.find(find.value));
  }

  listenToCanvas() {
    /** @param {PointerEvent} event */
    const point = ({ offsetX, offsetY }) =>
      tell(aboutPlace([offsetX, offsetY], this.scene, this.look), [offsetX, offsetY]);
    this.canvas.addEventListener("pointerdown", point);
    this.canvas.addEventListener("pointermove", (event) => event.buttons === 0 && point(event));
    this.canvas.addEventListener(
      "pointerleave",
      (event) => event.pointerType === "mouse" && tell([]),
    );
    this.canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      const count = drawnNodes.length;
      if (ctrlKey || metaKey || count === 0) return;
      if (key === "0") this.fit();
      if (key === "Escape") tell([]);
      const place = drawnNodes.indexOf(this.visited);
      if (key.toLowerCase() === "n") this.visit(drawnNodes[(place + 1) % count]);
      if (key.toLowerCase() === "p")
        this.visit(drawnNodes[(Math.max(place, 0) + count - 1) % count]);
    });
  }

  /** Shows the look that "Back to overview" returns to. @param {import("./look.js").Look} look */
  open(look) {
    this.overview = look;
    this.show(look);
  }

  /**
   * Zooms to an arc or a node of the overview, and describes it.
   * @param {import("./data.js").Place} place
   * @param {HTMLElement} chooser
   */
  pointOut({ arc, node = 0 }, chooser) {
    this.show(this.overview, chooser);
    part("back").hidden = false;
    if (arc === undefined) return data.nodes[node].hidden ? this.fit() : this.visit(node);
    this.closeIn(endsOf(data.arcs[arc]));
    const trace = sceneOf(this.camera).traces.find((trace) => trace.arc === arc);
    tell(aboutArc(arc, this.look), trace?.middle);
  }

  /**
   * @param {import("./look.js").Look} look
   * @param {HTMLElement} [chooser]
   */
  show(look, chooser) {
    this.chooser?.setAttribute("aria-pressed", "false");
    chooser?.setAttribute("aria-pressed", "true");
    [this.look, this.chooser] = [look, chooser];
    part("caption").textContent = look.caption;
    part("detail").textContent = look.detail;
    part("legend").replaceChildren(...legendOf(look));
    part("back").hidden = look === this.overview;
    part("focus").hidden = this.markedNodes().length === 0;
    tell([]);
    if (chooser) part("map").scrollIntoView({ block: "nearest" });
    this.repaint();
  }

  markedNodes() {
    const { strokes, rings, dots } = this.look;
    const ends = data.arcs
      .filter(({ kind }, arc) => kind !== "hidden" && strokes[arc].rank >= MARKED)
      .flatMap(endsOf);
    return ends.concat(drawnNodes.filter((node) => rings[node] || dots[node]?.share !== undefined));
  }

  /** @param {string} name */
  find(name) {
    const wanted = name.trim().toLowerCase();
    if (!wanted) return tell([]);
    const names = drawnNodes.map((node) => data.nodes[node].name.toLowerCase());
    const place = [
      names.indexOf(wanted),
      drawnNodes.findIndex((node) => data.nodes[node].id?.toLowerCase() === wanted),
      names.findIndex((other) => other.includes(wanted)),
    ].find((place) => place >= 0);
    if (place === undefined) return tell(["No node has that name."], this.camera.size);
    this.visit(drawnNodes[place]);
  }

  /** @param {number} node */
  visit(node) {
    this.visited = node;
    this.closeIn([node]);
    tell(aboutNode(node, this.look), this.camera.toScreen(data.nodes[node].at));
  }

  /** @param {number[]} nodes */
  closeIn(nodes) {
    this.camera.frame(
      nodes.map((node) => data.nodes[node].at),
      Math.max(110 / data.spacing, 1),
      90,
    );
    this.moved();
  }

  fit() {
    this.camera.frame(
      data.nodes.map((node) => node.at),
      1.6,
      Math.min(36, this.camera.size[0] / 18),
    );
    for (let tries = 0; tries < 12 && this.cutsOffPorts(); tries += 1) this.camera.magnify(0.96);
    this.moved();
    this.isFitted = true;
  }

  /** Whether the tag of some port would reach past the edge. */
  cutsOffPorts() {
    return data.arcs.some((course) => {
      if (course.kind !== "port" || course.room * this.camera.zoom < 20) return false;
      const tag = [20 + 8 * Math.min(data.ports[course.port].name.length, 28), 24];
      return this.camera.toScreen(data.nodes[course.node].at).some((place, axis) => {
        const end =
          place +
          stubLength(this.camera.size) * course.toward[axis] +
          Math.sign(course.toward[axis]) * tag[axis];
        return end < 0 || end > this.camera.size[axis];
      });
    });
  }

  resize() {
    this.camera.size = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (this.isFitted) this.fit();
    else this.repaint();
  }

  /** A heavy picture is only repainted once a gesture pauses. */
  dragged() {
    const { camera, scene } = this;
    if (scene.traces.length < HEAVY) return this.moved();
    this.isFitted = false;
    tell([]);
    this.painter.preview(
      camera.toScreen(scene.corner),
      scene.size.map((side) => (side * camera.zoom) / scene.zoom),
    );
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.repaint(), 140);
  }

  moved() {
    this.isFitted = false;
    tell([]);
    this.repaint();
  }

  repaint() {
    if (!this.isStale) requestAnimationFrame(() => this.paint());
    this.isStale = true;
  }

  paint() {
    this.isStale = false;
    this.scene = sceneOf(this.camera);
    const leftOut = this.painter.paint(this.scene, this.look);
    part("omitted").textContent =
      leftOut > 0 ? "Some labels left out: zoom in or point." : "Drag to pan, scroll to zoom.";
  }
}
