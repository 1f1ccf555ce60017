// Which part of the network is in view, and the gestures that change it.

/** @typedef {import("./data.js").Point} Point */

export class Camera {
  zoom = 1;
  /** The point of the network in the middle of the view. */
  centre = [0, 0];
  size = [1, 1];

  /** @param {Point} at */
  toScreen(at) {
    return [
      (at[0] - this.centre[0]) * this.zoom + this.size[0] / 2,
      (at[1] - this.centre[1]) * this.zoom + this.size[1] / 2,
    ];
  }

  /** @param {Point} pixels */
  pan(pixels) {
    this.centre = this.centre.map((value, axis) => value - pixels[axis] / this.zoom);
  }

  /**
   * @param {number} factor
   * @param {Point} pivot The pixel that stays still.
   */
  magnify(factor, pivot = this.size.map((side) => side / 2)) {
    const offset = pivot.map((value, axis) => value - this.size[axis] / 2);
    this.pan(offset.map((value) => -value));
    this.zoom = Math.min(Math.max(this.zoom * factor, 0.05), 1e5);
    this.pan(offset);
  }

  /**
   * @param {Point[]} points
   * @param {number} closest The greatest zoom to use.
   * @param {number} margin
   */
  frame(points, closest, margin) {
    if (points.length === 0) return;
    const zooms = this.size.map((side, axis) => {
      const [low, high] = [Math.min, Math.max].map((pick) =>
        points.reduce((end, at) => pick(end, at[axis]), points[0][axis]),
      );
      this.centre[axis] = (low + high) / 2;
      return Math.max(side - 2 * margin, side / 2, 1) / (high - low);
    });
    this.zoom = Math.min(closest, ...zooms);
  }

  /**
   * Follows dragging, pinching, the wheel and the keys.
   * @param {HTMLElement} surface
   * @param {() => void} moved
   */
  follow(surface, moved) {
    /** @type {Map<number, Point>} */
    const fingers = new Map();
    surface.addEventListener("pointerdown", (event) => {
      surface.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    surface.addEventListener("lostpointercapture", (event) => fingers.delete(event.pointerId));
    surface.addEventListener("pointermove", (event) => {
      const [before, now] = [fingers.get(event.pointerId), [event.offsetX, event.offsetY]];
      if (!before) return;
      const other = [...fingers.values()].find((finger) => finger !== before);
      if (other) this.magnify(distance(now, other) / distance(before, other) || 1, other);
      else this.pan([now[0] - before[0], now[1] - before[1]]);
      fingers.set(event.pointerId, now);
      moved();
    });
    surface.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        this.magnify(Math.exp(-pixels / 400), [event.offsetX, event.offsetY]);
        moved();
      },
      { passive: false },
    );
    surface.addEventListener("keydown", (event) => {
      const step = {
        ArrowLeft: [60, 0],
        ArrowRight: [-60, 0],
        ArrowUp: [0, 60],
        ArrowDown: [0, -60],
      }[event.key];
      const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
      if (!(step || factor) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.pan(step ?? [0, 0]);
      this.magnify(factor ?? 1);
      moved();
    });
  }
}

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
