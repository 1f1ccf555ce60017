// The picture of the network, with its caption, tools and legend.

import { showTerms } from "./account.js";
import { Camera } from "./camera.js";
import { data, drawnNodes, endsOf } from "./data.js";
import { byId, part } from "./dom.js";
import { entriesOf, legendItem } from "./legend.js";
import { MARKED, lookOf } from "./look.js";
import { Painter, paletteOf, showsKinds } from "./paint.js";
import { aboutArc, aboutNode, aboutPlace, tell } from "./tooltip.js";
import { sceneOf, stubLength } from "./trace.js";

/** From this many arcs in view, a painting takes longer than a frame. */
const HEAVY = 4000;
/** Up to this many nodes, the whole network is a close enough view of any part. */
const SMALL = 40;

/** Whether the tag of some port would reach past the edge. @param {Camera} camera */
function cutsOffPorts(camera) {
  return data.arcs.some((course) => {
    if (course.kind !== "port" || course.room * camera.zoom < 20) return false;
    const tag = [20 + 8 * Math.min(data.ports[course.port].name.length, 28), 24];
    return camera.toScreen(data.nodes[course.node].at).some((place, axis) => {
      const toward = course.toward[axis];
      const end = place + stubLength(camera.size) * toward + Math.sign(toward) * tag[axis];
      return end < 0 || end > camera.size[axis];
    });
  });
}

/** @param {Camera} camera */
function fitWhole(camera) {
  const points = data.nodes.map((node) => node.at);
  camera.frame(points, 1.6, Math.min(36, camera.size[0] / 18));
  for (let tries = 0; tries < 12 && cutsOffPorts(camera); tries += 1) camera.magnify(0.96);
}

export class NetworkMap {
  canvas = byId("canvas", HTMLCanvasElement);
  pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  /** The last painting, while it stands in for a heavy picture that moves. @type {OffscreenCanvas | undefined} */
  snapshot;
  camera = new Camera();
  scene = sceneOf(this.camera);
  overview = lookOf(data.tabs[0].view);
  look = this.overview;
  /** Until the user moves the view, it follows the size of the window. */
  isFitted = true;
  isStale = false;
  /** Where the keyboard is. An arc that was reached from a node has both. @type {import("./data.js").Place} */
  visited = {};
  pause = 0;
  /** The button that chose the look. @type {HTMLElement | undefined} */
  chooser;

  constructor() {
    this.camera.follow(this.canvas, () => this.dragged());
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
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
    part("focus").addEventListener("click", () => this.closeIn(this.markedNodes(), 110));
    part("back").addEventListener("click", () => {
      this.show(this.overview);
      this.fit();
      this.canvas.focus();
    });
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
      if (ctrlKey || metaKey) return;
      if (key === "0") this.fit();
      if (key === "Escape") tell([]);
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
  pointOut(place, chooser) {
    this.show(this.overview, chooser);
    part("back").hidden = false;
    if (place.arc === undefined && data.nodes[place.node ?? 0].hidden) this.fit();
    else this.visit(place);
  }

  /**
   * Shows the look of a changed network, with the change and its marks in view.
   * @param {import("./look.js").Look} look
   * @param {HTMLElement} chooser
   */
  bringIntoView(look, chooser) {
    this.show(look, chooser);
    const marked = this.markedNodes();
    if (drawnNodes.length <= SMALL || marked.length === 0) this.fit();
    else this.closeIn(marked, 60);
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
    showTerms(look.account);
    this.showLegend();
    part("back").hidden = look === this.overview;
    part("focus").hidden = this.markedNodes().length === 0;
    tell([]);
    if (chooser) part("map").scrollIntoView({ block: "nearest" });
    this.repaint();
  }

  showLegend() {
    part("legend").replaceChildren(...entriesOf(this.look, showsKinds(this.scene)).map(legendItem));
  }

  markedNodes() {
    const { strokes, rings, dots } = this.look;
    const ends = data.arcs
      .filter(({ kind }, arc) => kind !== "hidden" && strokes[arc].rank >= MARKED)
      .flatMap(endsOf);
    return ends.concat(drawnNodes.filter((node) => rings[node] || dots[node]?.share !== undefined));
  }

  /** Zooms to a node or an arc, and describes it. @param {import("./data.js").Place} place */
  visit(place) {
    const { arc, node = 0 } = (this.visited = place);
    this.closeIn(arc === undefined ? [node] : endsOf(data.arcs[arc]), 110);
    if (arc === undefined)
      return tell(aboutNode(node, this.look), this.camera.toScreen(data.nodes[node].at));
    const trace = sceneOf(this.camera).traces.find((trace) => trace.arc === arc);
    tell(aboutArc(arc, this.look), trace?.middle);
  }

  /**
   * @param {number[]} nodes
   * @param {number} longest The most pixels that a usual arc is to take.
   */
  closeIn(nodes, longest) {
    const points = nodes.map((node) => data.nodes[node].at);
    this.camera.frame(points, Math.max(longest / data.spacing, 1), 90);
    this.moved();
  }

  fit() {
    fitWhole(this.camera);
    this.moved();
    this.isFitted = true;
  }

  /** A camera of another size that has in view what this one has. @param {number[]} size */
  cameraFor(size) {
    const camera = Object.assign(new Camera(), { size, centre: [...this.camera.centre] });
    camera.zoom =
      this.camera.zoom * Math.min(...size.map((side, axis) => side / this.camera.size[axis]));
    if (this.isFitted) fitWhole(camera);
    return camera;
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
    if (!this.snapshot) {
      this.snapshot = new OffscreenCanvas(this.canvas.width, this.canvas.height);
      this.snapshot.getContext("2d")?.drawImage(this.canvas, 0, 0);
    }
    const [x, y] = camera.toScreen(scene.corner);
    const [width, height] = scene.size.map((side) => (side * camera.zoom) / scene.zoom);
    this.pen.clearRect(0, 0, camera.size[0], camera.size[1]);
    this.pen.drawImage(this.snapshot, x, y, width, height);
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
    const { canvas, pen, scene: before } = this;
    [this.scene, this.snapshot] = [sceneOf(this.camera), undefined];
    if (showsKinds(before) !== showsKinds(this.scene)) this.showLegend();
    [canvas.width, canvas.height] = this.scene.size.map((side) =>
      Math.round(side * devicePixelRatio),
    );
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = "round";
    const leftOut = new Painter(pen, paletteOf(canvas)).paint(this.scene, this.look);
    part("omitted").textContent =
      leftOut > 0 ? "Some labels left out: zoom in or point." : "Drag to pan, scroll to zoom.";
  }
}
