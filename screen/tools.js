// The set-up tools. Each takes clicks and never a drag, so that all work by touch, mouse and keys.

/**
 * @typedef {object} Tool
 * @property {string} label
 * @property {string[]} hints What to do for each click; the last holds from then on.
 * @property {number} clicks How many make the edit. A zone or an outline takes any number.
 * @property {string} [finish] The words of the button that ends such a shape.
 * @property {(points: Point[]) => Point[]} [preview]
 * @property {(points: Point[]) => object} [edit]
 */

/** @type {(label: string, what: string, shape: string, edit: (corners: Point[]) => object) => Tool} */
const polygon = (label, what, shape, edit) => ({
  label,
  hints: [
    `Click a corner of ${what}.`,
    "Click the next corner.",
    "Click the next corner.",
    `Click more corners, or finish the ${shape}.`,
  ],
  clicks: Infinity,
  finish: `Finish the ${shape}`,
  preview: (points) => [...points, points[0]],
  edit,
});

/** @type {(kind: string, label: string, what: string) => Tool} */
const zone = (kind, label, what) =>
  polygon(label, what, "zone", (corners) => ({ edit: "zone", zone: { kind, corners } }));

/** @type {(points: Point[]) => Pose} */
const poseOf = ([[x, y], [toX, toY]]) => [x, y, Math.round((Math.atan2(toY - y, toX - x) * 1800) / Math.PI) / 10];

/** Null removes what it stands for. @type {(old: Place, change: object) => object} */
export const placeEdit = (old, change) => ({ edit: "place", old, new: { ...old, ...change } });

/** Each is for one place, and is put down once it has been used. @type {Record<"outline" | "parking", (place: Place) => Tool>} */
export const PLACE_TOOLS = {
  outline: (place) => polygon("Outline", `“${place.names[0]}”`, "outline", (outline) => placeEdit(place, { outline })),
  parking: (place) => ({
    label: "Parking",
    hints: [
      `Click where the middle of the rear axle should be at “${place.names[0]}”.`,
      "Now click something that the chair should face.",
    ],
    clicks: 2,
    edit: (points) => placeEdit(place, { parking: poseOf(points) }),
  }),
};

/** @satisfies {Record<string, Tool>} */
export const TOOLS = {
  name: { label: "Name a place", hints: ["Click a room or a thing to name it, or a name to change it."], clicks: 1 },
  position: {
    label: "Put the chair",
    hints: ["Click where the middle of the chair’s rear axle is.", "Now click something that the chair faces."],
    clicks: 2,
    edit: (points) => ({ edit: "position", pose: poseOf(points) }),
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
