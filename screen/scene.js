// The ride's map: the chair stands still, and the building turns round it.

import { frameOf, Painter } from "./painter.js";

/** @param {number} index */
export const wayColour = (index) => `way-${index % 4}`;

/**
 * So that a door's label stands in the room, clear of the chair.
 * @type {(line: Point[]) => Point[]}
 */
function prolonged(line) {
  if (line.length < 2) return line;
  const [[x, y], [toX, toY]] = line.slice(-2);
  const share = Math.abs(toY - y) > Math.abs(toX - x) ? 0.8 / Math.hypot(toX - x, toY - y) : 0;
  return [...line, [toX + share * (toX - x), toY + share * (toY - y)]];
}

/**
 * More is shown ahead than behind; while routes are asked about, all of them are.
 * @param {View} view
 * @param {number} metres
 * @returns {{ metres: number, centre: Point }}
 */
export function cameraFor(view, metres) {
  /** @type {Point[]} */
  const points = [[0, 0], ...view.readings.flatMap(({ line }) => line)];
  if (points.length === 1) return { metres, centre: [view.offers.length > 0 ? 0.06 * metres : 0.18 * metres, 0] };
  const [ahead, left] = [0, 1].map((axis) => [
    Math.min(...points.map((point) => point[axis])),
    Math.max(...points.map((point) => point[axis])),
  ]);
  const span = Math.max(ahead[1] - ahead[0], left[1] - left[0]);
  return { metres: Math.max(metres, 1.35 * span + 2), centre: [(ahead[0] + ahead[1]) / 2, (left[0] + left[1]) / 2] };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {import("./painter.js").Floor | null} floor
 * @param {{ metres: number, centre: Point }} camera What the shorter side spans, and what lies in the middle.
 */
export function drawScene(canvas, view, floor, { metres, centre }) {
  const painter = new Painter(canvas);
  const side = Math.min(painter.width, painter.height);
  const [scale, size] = [side / metres, Math.min(Math.max(side / 26, 16), 26)];
  const ahead = new DOMMatrix([0, -scale, -scale, 0, painter.width / 2, painter.height / 2]).translate(
    -centre[0],
    -centre[1],
  );
  const onMap = view.pose && ahead.multiply(frameOf(view.pose).inverse());
  if (floor && onMap) {
    painter.frame = onMap;
    painter.floor(floor);
  }
  painter.frame = ahead;
  if (!onMap) painter.shape(view.lidar, { fill: "floor" });
  painter.dots(view.lidar, Math.min(2.2, scale / 22), "lidar");
  painter.shape(view.path, { stroke: "accent", width: 0.6 * scale, opacity: 0.16 });
  painter.shape(view.path, { stroke: "accent", width: 5 });

  const isQuestion = view.readings.length > 1;
  const ways = [
    ...view.offers.map(({ label, line }, index) => ({
      text: label.toUpperCase(),
      line: prolonged(line),
      tint: wayColour(index),
    })),
    ...view.readings.map(({ line }, index) => ({
      text: isQuestion ? `${index + 1}` : "GOAL",
      line,
      tint: wayColour(index),
    })),
  ].filter(({ line }) => line.length > 0);
  for (const { line, tint } of ways.toReversed()) painter.shape(line, { stroke: tint, width: 7, dash: [1, 13] });
  const tags = ways.map(({ text, line, tint }) => painter.tag(line[line.length - 1], text, tint, size));

  painter.dots(view.people, 0.25 * scale + 3, "card");
  painter.dots(view.people, 0.25 * scale, "person");
  painter.dots(view.people, 0.1 * scale, "card");
  if (floor && onMap) {
    painter.frame = onMap;
    painter.names(floor.building, 0.75 * size);
    painter.frame = ahead;
  }
  painter.chair(view.outline);
  for (const draw of tags) draw();
}
