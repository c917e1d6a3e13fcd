// How the building differs from its map: the list for the carer to settle, and the marks on the plan.

import { make } from "./dom.js";

const DAY_MS = 86_400_000;
const WORDS = {
  gone: {
    seen: "The chair sees through something on the map. Glass would look the same.",
    confirmed: "Something on the map has gone.",
    denied: "Something that the chair sees through is still there.",
    answers: ["It has gone", "It is still there"],
  },
  new: {
    seen: "Something that the map lacks keeps standing here.",
    confirmed: "Something was added to the map.",
    denied: "Something that stands here is left out of the map.",
    answers: ["Add it to the map", "Leave it out"],
  },
};

/** @param {number[]} days */
function when(days) {
  const last = new Date(DAY_MS * (days.at(-1) ?? 0)).toLocaleDateString("en", { dateStyle: "medium", timeZone: "UTC" });
  return days.length > 1 ? `Seen on ${days.length} days, last on ${last}.` : `Seen on ${last}.`;
}

/**
 * @param {Change[]} changes
 * @param {(edit: object) => void} send
 */
export function listChanges(changes, send) {
  return changes.map(({ kind, status, outline, days }, index) => {
    /** @type {(text: string, status: Change["status"]) => HTMLElement} */
    const button = (text, status) =>
      make(
        "button",
        { onclick: () => send({ edit: "change", kind, outline, status }), ariaLabel: `${text}: change ${index + 1}` },
        text,
      );
    const [yes, no] = WORDS[kind].answers;
    const isOpen = status === "seen";
    const buttons = isOpen ? [button(yes, "confirmed"), button(no, "denied")] : [button("Undo", "seen")];
    const text = isOpen ? `${WORDS[kind].seen} ${when(days)}` : WORDS[kind][status];
    return make("li", {}, make("p", {}, text), make("div", { className: "pair" }, ...buttons));
  });
}

/**
 * Gives what draws their numbers, which go on top of all else.
 * @param {import("./painter.js").Painter} painter
 * @param {Change[]} changes
 */
export function drawChanges(painter, changes) {
  return changes.map(({ status, outline }, index) => {
    painter.shape(outline, { fill: "way-2", stroke: "way-2", opacity: 0.3, dash: status === "seen" ? [4, 4] : [] });
    return painter.tag(outline[0], `${index + 1}`, "way-2", 14);
  });
}
