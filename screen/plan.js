// The set-up view's canvas: it pans and zooms, and turns a tap or the Enter key into a point.

import { find, part, write } from "./dom.js";
import { Painter } from "./painter.js";

/** A pointer that moves farther than this many pixels drags. */
const TAP = 8;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Plan {
  #canvas = find("plan", HTMLCanvasElement);
  /** @type {Point} */
  #centre = [0, 0];
  /** Pixels a metre. */
  scale = 30;
  /** @type {Point | null} */
  pointer = null;
  #draw;

  /**
   * @param {(painter: Painter) => void} draw
   * @param {(point: Point) => void} click
   */
  constructor(draw, click) {
    this.#draw = draw;
    this.#listenToPointer(click);
    this.#canvas.addEventListener("keydown", (event) => this.#onKey(event, click));
    part("plan-in").addEventListener("click", () => this.#zoom(1.5));
    part("plan-out").addEventListener("click", () => this.#zoom(1 / 1.5));
    new ResizeObserver(() => this.redraw()).observe(this.#canvas);
  }

  get #frame() {
    const { clientWidth, clientHeight } = this.#canvas;
    return new DOMMatrix([this.scale, 0, 0, -this.scale, clientWidth / 2, clientHeight / 2]).translate(
      -this.#centre[0],
      -this.#centre[1],
    );
  }

  /**
   * @param {{ width: number, height: number }} picture
   * @param {DOMMatrix} frame From its pixels to metres.
   */
  fit({ width, height }, frame) {
    const corners = [0, width].flatMap((x) => [0, height].map((y) => frame.transformPoint({ x, y })));
    const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)].map((all) => [
      Math.min(...all),
      Math.max(...all),
    ]);
    this.scale =
      0.92 * Math.min(this.#canvas.clientWidth / (xs[1] - xs[0]), this.#canvas.clientHeight / (ys[1] - ys[0])) || 30;
    this.pointer = null;
    this.centreOn([(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2]);
  }

  /** @param {Point} point */
  centreOn(point) {
    this.#centre = point;
    this.redraw();
  }

  redraw() {
    const painter = new Painter(this.#canvas);
    painter.frame = this.#frame;
    this.#draw(painter);
    if (!this.pointer) return;
    const [[x, y], arm] = [this.pointer, 14 / this.scale];
    painter.shape(
      [
        [x - arm, y],
        [x + arm, y],
      ],
      { stroke: "focus" },
    );
    painter.shape(
      [
        [x, y - arm],
        [x, y + arm],
      ],
      { stroke: "focus" },
    );
  }

  /** @param {number} factor */
  #zoom(factor) {
    this.scale = Math.min(Math.max(this.scale * factor, 0.01), 2000);
    this.redraw();
  }

  /** @type {(event: MouseEvent) => Point} */
  #pointOf(event) {
    const { x, y } = this.#frame.inverse().transformPoint({ x: event.offsetX, y: event.offsetY });
    return [x, y];
  }

  /** @param {(point: Point) => void} click */
  #listenToPointer(click) {
    /** @type {{ point: Point, x: number, y: number, isDrag: boolean } | null} */
    let press = null;
    this.#canvas.addEventListener("pointerdown", (event) => {
      press = { point: this.#pointOf(event), x: event.x, y: event.y, isDrag: false };
      this.#canvas.setPointerCapture(event.pointerId);
    });
    this.#canvas.addEventListener("pointermove", (event) => {
      const [x, y] = (this.pointer = this.#pointOf(event));
      if (press && (press.isDrag ||= Math.hypot(event.x - press.x, event.y - press.y) > TAP)) {
        this.#centre = [this.#centre[0] + press.point[0] - x, this.#centre[1] + press.point[1] - y];
      }
      this.redraw();
    });
    this.#canvas.addEventListener("pointerup", () => {
      if (press && !press.isDrag) click(press.point);
      press = null;
    });
    this.#canvas.addEventListener("pointerleave", () => {
      this.pointer = null;
      this.redraw();
    });
    const onWheel = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 500));
    };
    this.#canvas.addEventListener("wheel", onWheel, { passive: false });
  }

  /**
   * With the keys the pointer stays in the middle, and the plan moves under it.
   * @param {KeyboardEvent} event
   * @param {(point: Point) => void} click
   */
  #onKey(event, click) {
    const [arrow, step] = [ARROWS[event.key], (event.shiftKey ? 3 : 24) / this.scale];
    if (!arrow && event.key !== "Enter") return;
    event.preventDefault();
    const [x, y] = this.pointer ?? this.#centre;
    if (!arrow) return click([x, y]);
    this.pointer = [x + step * arrow[0], y + step * arrow[1]];
    write(part("pointer"), this.pointer.map((metres) => metres.toFixed(1)).join(", "));
    this.centreOn(this.pointer);
  }
}
