// Puts the check of the rooms, and a sentence's resolution, into words and into marks for the plan.

import { make } from "./dom.js";
import { wayColour } from "./scene.js";

const OUTCOMES = {
  go: "The chair is sure",
  ask: "The chair would ask",
  refuse: "The chair would refuse",
  answer: "No ride is meant",
};

/** @param {number} share */
const percent = (share) => `${Math.round(100 * share)} %`;

/** @param {Hindrance} hindrance */
function reason(hindrance) {
  switch (hindrance.why) {
    case "too_narrow":
      return `the way narrows to about ${Math.round(100 * hindrance.width)} cm, and this chair needs ${Math.round(100 * hindrance.needed)} cm`;
    case "kept_out":
      return "a keep-out zone is in the way";
    case "no_opening":
      return "no opening leads there that is wide enough; if a door is drawn shut, erase it";
    case "no_room_to_turn":
      return "the way is wide enough, but there is no room to turn in or to stand there";
  }
}

/** @type {(rooms: Room[]) => [HTMLElement[], Marks]} */
export function reportRooms(rooms) {
  const shut = rooms.flatMap(({ name, position, hindrance }) => (hindrance ? [{ name, position, hindrance }] : []));
  const all = rooms.filter((room) => room.is_room);
  const reached = all.filter((room) => !room.hindrance);
  const summary = make("p", {}, make("strong", {}, `The chair reaches ${reached.length} of ${all.length} rooms.`));
  const moved = rooms.flatMap(({ name, parks_at }) => (parks_at ? [{ name: name ?? "", at: parks_at }] : []));
  const misfits = moved.map(({ name }) =>
    make("li", {}, make("strong", {}, name), ": the chair does not fit in its parking pose, and stops at this number."),
  );
  const marked = [...shut.map(({ position }) => position), ...moved.map(({ at }) => at)];
  const items = shut.map(({ name, hindrance }) =>
    make("li", {}, make("strong", {}, name ?? "A room with no name"), `: ${reason(hindrance)}.`),
  );
  return [
    [summary, make("ol", { className: "report" }, ...items, ...misfits)],
    {
      lines: shut.flatMap(({ position, hindrance }) => ("at" in hindrance ? [[position, hindrance.at]] : [])),
      tags: marked.map((at, index) => ({ at, text: `${index + 1}`, colour: "way-1" })),
    },
  ];
}

/** @type {(explanation: Explanation) => [HTMLElement[], Marks]} */
export function reportSentence({ crd, steps, readings, outcome, confidence, reply }) {
  const letter = (/** @type {number} */ index) => String.fromCharCode(65 + index);
  const fits = readings.map(({ text, score }, index) =>
    make("p", {}, make("strong", {}, letter(index)), ` fits ${percent(score)}: ${text}`),
  );
  const verdict = `${OUTCOMES[outcome]}${readings.length > 0 ? ` (${percent(confidence)})` : ""}: `;
  const ends = steps.flatMap(([, at], index) =>
    at && index + 1 < steps.length ? [{ at, text: `${index + 1}`, colour: "accent" }] : [],
  );
  return [
    [
      make("p", {}, "Read as ", make("code", {}, crd)),
      make("ol", { className: "report" }, ...steps.map(([step]) => make("li", {}, make("code", {}, step)))),
      ...fits,
      make("p", {}, make("strong", {}, verdict), `“${reply}”`),
    ],
    {
      lines: readings.map(({ line }) => line),
      tags: [
        ...readings.map(({ line }, index) => ({
          at: line[line.length - 1],
          text: letter(index),
          colour: wayColour(index),
        })),
        ...ends,
      ],
    },
  ];
}
