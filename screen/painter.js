// Draws on a canvas in metres, with the page's colours.

const FONT = "Inter, system-ui, sans-serif";
const SHARP_SIDE = 2048;
/** In the order of the floor picture's greys. */
const FLOOR_COLOURS = ["wall", "outside", "room", "floor"];

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {Pose} pose */
export const frameOf = ([x, y, heading]) => new DOMMatrix().translate(x, y).rotate(heading);

/** Shows which way a chair faces. @param {Point[]} outline */
function arrowIn([[nose, right], , [tail]]) {
  /** @type {(along: number, across: number) => Point} */
  const at = (along, across) => [tail + along * (nose - tail), across * right];
  return [at(0.82, 0), at(0.3, 0.6), at(0.43, 0), at(0.3, -0.6)];
}

/** A building with its floor decoded, and tinted for the colours in use. */
export class Floor {
  /** @type {{ theme: string | undefined, canvas: HTMLCanvasElement } | undefined} */
  #tinted;

  /**
   * @param {Building} building
   * @param {ImageBitmap} picture
   */
  constructor(building, picture) {
    this.building = building;
    this.picture = picture;
    const metres = building.resolution;
    /** From the picture's pixels to the map. */
    this.frame = frameOf(building.origin).scale(metres, -metres).translate(0, -picture.height);
  }

  /** @param {Building} building */
  static async of(building) {
    const bytes = Uint8Array.from(atob(building.floor), (letter) => letter.charCodeAt(0));
    return new Floor(building, await createImageBitmap(new Blob([bytes])));
  }

  get tinted() {
    const { theme } = document.documentElement.dataset;
    if (this.#tinted && this.#tinted.theme === theme) return this.#tinted.canvas;
    const { width, height } = this.picture;
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const tints = FLOOR_COLOURS.map((name) => {
      pen.fillStyle = colour(name);
      pen.fillRect(0, 0, 1, 1);
      return new Uint32Array(pen.getImageData(0, 0, 1, 1).data.buffer)[0];
    });
    pen.drawImage(this.picture, 0, 0);
    const image = pen.getImageData(0, 0, width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let index = 0; index < pixels.length; index++) pixels[index] = tints[Math.round(image.data[4 * index] / 85)];
    pen.putImageData(image, 0, 0);
    // A small plan is enlarged first, which keeps its walls sharp when it is turned and zoomed.
    const times = Math.max(1, Math.min(4, Math.floor(SHARP_SIDE / Math.max(width, height))));
    const large = Object.assign(document.createElement("canvas"), { width: times * width, height: times * height });
    const largePen = /** @type {CanvasRenderingContext2D} */ (large.getContext("2d"));
    largePen.imageSmoothingEnabled = false;
    largePen.drawImage(canvas, 0, 0, large.width, large.height);
    this.#tinted = { theme, canvas: large };
    return large;
  }
}

export class Painter {
  /** From metres to CSS pixels. */
  frame = new DOMMatrix();
  /** @type {DOMRect[]} */
  #labels = [];

  /** Clears the canvas. @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    Object.assign(this.pen, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  }

  /** @param {Point} point */
  pixel([x, y]) {
    const { a, b, c, d, e, f } = this.frame;
    return { x: a * x + c * y + e, y: b * x + d * y + f };
  }

  /**
   * @param {CanvasImageSource} picture
   * @param {DOMMatrix} frame From its pixels to metres.
   */
  picture(picture, frame) {
    this.pen.save();
    this.pen.setTransform(this.pen.getTransform().multiply(this.frame).multiply(frame));
    this.pen.drawImage(picture, 0, 0);
    this.pen.restore();
  }

  /**
   * @param {Point[]} points
   * @param {{ stroke?: string, fill?: string, width?: number, dash?: number[], opacity?: number }} style
   */
  shape(points, { stroke, fill, width = 2, dash = [], opacity = 1 }) {
    const { pen } = this;
    pen.beginPath();
    for (const { x, y } of points.map((point) => this.pixel(point))) pen.lineTo(x, y);
    pen.globalAlpha = opacity;
    if (fill) {
      pen.closePath();
      pen.fillStyle = colour(fill);
      pen.fill();
      pen.globalAlpha = 1;
    }
    if (stroke) {
      Object.assign(pen, { strokeStyle: colour(stroke), lineWidth: width }).setLineDash(dash);
      pen.stroke();
    }
    pen.globalAlpha = 1;
    pen.setLineDash([]);
  }

  /**
   * @param {Point[]} points
   * @param {number} radius In pixels.
   * @param {string} fill
   */
  dots(points, radius, fill) {
    this.pen.beginPath();
    for (const { x, y } of points.map((point) => this.pixel(point))) {
      this.pen.moveTo(x, y);
      this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.pen.fillStyle = colour(fill);
    this.pen.fill();
  }

  /**
   * A name, unless it would lie on another.
   * @param {Point} at
   * @param {string} text
   * @param {number} size
   * @param {number} lift
   */
  label(at, text, size, lift) {
    const { pen } = this;
    const { x, y } = this.pixel(at);
    if (x < -200 || y < -50 || x > this.width + 200 || y > this.height + 50) return;
    pen.font = `600 ${size}px ${FONT}`;
    const width = Math.min(pen.measureText(text).width, 260);
    if (!this.#claim(new DOMRect(x - width / 2, y - lift - size / 2, width, size))) return;
    Object.assign(pen, { strokeStyle: colour("floor"), lineWidth: 5, fillStyle: colour("ink") });
    pen.strokeText(text, x, y - lift, width);
    pen.fillText(text, x, y - lift, width);
  }

  /**
   * A coloured badge that is always in view, and moves aside for others.
   * @param {Point} at
   * @param {string} text
   * @param {string} fill
   * @param {number} size
   */
  tag(at, text, fill, size) {
    const { pen } = this;
    pen.font = `800 ${size}px ${FONT}`;
    const [width, height] = [Math.max(pen.measureText(text).width + size, 1.7 * size), 1.7 * size];
    const { x, y } = this.pixel(at);
    const box = new DOMRect(0, 0, width, height);
    box.x = Math.min(Math.max(x - width / 2, 6), this.width - width - 6);
    box.y = Math.min(Math.max(y - height / 2, 58), this.height - height - 58);
    for (let tries = 0; tries < 8 && !this.#claim(box); tries++) box.y += height / 2 + 2;
    return () => {
      pen.beginPath();
      pen.roundRect(box.x, box.y, width, height, size / 2);
      Object.assign(pen, {
        font: `800 ${size}px ${FONT}`,
        fillStyle: colour(fill),
        strokeStyle: colour("card"),
        lineWidth: 5,
      });
      pen.stroke();
      pen.fill();
      pen.fillStyle = colour("on-way");
      pen.fillText(text, box.x + width / 2, box.y + height / 2 + 1);
    };
  }

  /** @param {DOMRect} box */
  #claim(box) {
    const isFree = this.#labels.every(
      (other) => box.right < other.left || other.right < box.left || box.bottom < other.top || other.bottom < box.top,
    );
    if (isFree) this.#labels.push(box);
    return isFree;
  }

  /** @param {Floor} floor */
  floor(floor) {
    this.picture(floor.tinted, floor.frame.scale(floor.picture.width / floor.tinted.width));
    for (const { kind, corners } of floor.building.zones) {
      const tint = kind === "slow" ? "way-1" : "danger";
      this.shape(corners, { fill: tint, stroke: tint, opacity: 0.22, dash: kind === "slow" ? [6, 8] : [] });
    }
    for (const jambs of floor.building.doors) this.shape(jambs, { stroke: "door", width: 3, dash: [1, 7] });
  }

  /**
   * The rooms' outlines, and the chair as it would be parked, tied to its place.
   * @param {Building} building
   * @param {Point[]} chair
   */
  extents({ places }, chair) {
    const onMap = this.frame;
    for (const { x, y, outline, parking } of places) {
      if (outline) this.shape(outline, { fill: "way-0", stroke: "way-0", opacity: 0.08, dash: [10, 6] });
      if (!parking) continue;
      this.shape(
        [
          [x, y],
          [parking[0], parking[1]],
        ],
        { stroke: "way-0", dash: [1, 5] },
      );
      this.frame = onMap.multiply(frameOf(parking));
      this.shape(chair, { fill: "card", stroke: "way-0", opacity: 0.7 });
      this.shape(arrowIn(chair), { fill: "way-0" });
      this.frame = onMap;
    }
  }

  /**
   * @param {Building} building
   * @param {number} size
   */
  names({ places }, size) {
    const things = places.filter((place) => place.kind !== "room");
    this.dots(
      things.map(({ x, y }) => [x, y]),
      5,
      "faint",
    );
    for (const { x, y, names } of places.filter((place) => place.kind === "room"))
      this.label([x, y], names[0], size, 0);
    for (const { x, y, names } of things) this.label([x, y], names[0], 0.85 * size, size);
  }

  /** In the chair's frame. @param {Point[]} outline The right front corner comes first. */
  chair(outline) {
    this.shape(outline, { fill: "accent", stroke: "card", width: 3 });
    this.shape(arrowIn(outline), { fill: "on-accent" });
  }
}
