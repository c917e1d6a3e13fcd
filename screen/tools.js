// The set-up tools. Each takes clicks and never a drag, so that all work by touch, mouse and keys.

/**
 * @typedef {object} Tool
 * @property {string} label
 * @property {string[]} hints What to do for each click; the last holds from then on.
 * @property {number} clicks How many make the edit. A zone takes any number.
 * @property {(points: Point[]) => Point[]} [preview]
 * @property {(points: Point[]) => object} [edit]
 */

/** @type {(kind: string, label: string, what: string) => Tool} */
const zone = (kind, label, what) => ({
  label,
  hints: [
    `Click a corner of ${what}.`,
    "Click the next corner.",
    "Click the next corner.",
    "Click more corners, or finish the zone.",
  ],
  clicks: Infinity,
  preview: (points) => [...points, points[0]],
  edit: (corners) => ({ edit: "zone", zone: { kind, corners } }),
});

/** @satisfies {Record<string, Tool>} */
export const TOOLS = {
  name: { label: "Name a place", hints: ["Click a room or a thing to name it, or a name to change it."], clicks: 1 },
  position: {
    label: "Put the chair",
    hints: ["Click where the middle of the chair’s rear axle is.", "Now click something that the chair faces."],
    clicks: 2,
    edit: ([[x, y], [toX, toY]]) => ({
      edit: "position",
      pose: [x, y, (Math.atan2(toY - y, toX - x) * 180) / Math.PI],
    }),
  },
  erase: {
    label: "Erase",
    hints: [
      "Click a corner of what is really free floor: text, furniture, a door’s swing.",
      "Click the opposite corner.",
    ],
    clicks: 2,
    preview: ([[x, y], [toX, toY]]) => [
      [x, y],
      [toX, y],
      [toX, toY],
      [x, toY],
      [x, y],
    ],
    edit: ([from, to]) => ({ edit: "erase", from, to }),
  },
  wall: {
    label: "Draw a wall",
    hints: ["Click where the wall begins.", "Click where it ends."],
    clicks: 2,
    edit: ([from, to]) => ({ edit: "wall", from, to }),
  },
  door: {
    label: "Door or no door",
    hints: ["Doors are dotted. Click an opening to add or remove one."],
    clicks: 1,
    edit: ([at]) => ({ edit: "door", at }),
  },
  space: {
    label: "Room or corridor",
    hints: ["Rooms are tinted. Click a space to make it the other kind."],
    clicks: 1,
    edit: ([at]) => ({ edit: "space", at }),
  },
  keepOut: zone("keep-out", "Keep-out zone", "where the chair must never go, such as stairs"),
  slow: zone("slow", "Slow zone", "where the chair must go slowly, such as a ramp"),
  look: { label: "Look around", hints: ["Click a spot to bring it to the middle."], clicks: 1 },
};

/** For a picture that has just been loaded. @type {Tool} */
export const SCALING = {
  label: "Scale",
  hints: ["Click two points whose distance you know: the first.", "Now the second.", "Enter the distance."],
  clicks: 2,
};
