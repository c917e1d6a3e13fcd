// The buttons that the moment calls for. With them alone a rider gets anywhere.

import { order, say } from "./api.js";
import { make, part } from "./dom.js";
import { wayColour } from "./scene.js";

/** @typedef {{ text: string, act: () => void, tag?: string, look?: string }} Choice */
/** @typedef {{ name: string, index: number }} Entry */

/** A longer list is parted into ranges, so that any place is a few picks away. */
const LONGEST_LIST = 8;
const FINE_MOVES = {
  "Forward a bit": "forward half a metre",
  "Back a bit": "reverse half a metre",
  "Turn left": "turn left",
  "Turn right": "turn right",
  "Turn around": "turn around",
  "A bit closer": "a bit closer",
  "Back to the start": "take me back",
};

/** The submenus that are open, the innermost last. @type {Choice[][]} */
let menus = [];
/** @type {Choice[]} */
let shown = [];
let signature = "";
let replies = -1;
let refresh = () => {};

/** @type {(text: string, words?: string, look?: string) => Choice} */
const saying = (text, words = text, look = "") => ({ text, look, act: () => say(words) });

/** @type {(text: string, choices: () => Choice[], look?: string) => Choice} */
const submenu = (text, choices, look = "") => ({ text, look, act: () => void menus.push(choices()) });

/** @type {(entries: Entry[]) => Choice[]} */
function placeChoices(entries) {
  if (entries.length <= LONGEST_LIST)
    return entries.map(({ name, index }) => ({ text: name, act: () => order("pick", { place: index }) }));
  const size = Math.max(LONGEST_LIST - 2, Math.ceil(entries.length / 6));
  const ranges = Array.from({ length: Math.ceil(entries.length / size) }, (_, range) =>
    entries.slice(range * size, (range + 1) * size),
  );
  return ranges.flatMap((range) =>
    range.length === 1
      ? placeChoices(range)
      : submenu(`${range[0].name} … ${range[range.length - 1].name}`, () => placeChoices(range), "wide"),
  );
}

/** @type {(view: View, places: Place[]) => Choice[]} */
function choicesFor(view, places) {
  const offers = view.offers.map(({ label, text }, index) => ({
    ...saying(text.replace(/^.*?: /, ""), label, wayColour(index)),
    tag: label,
  }));
  if (view.is_confirming) return [saying("No"), saying("Yes", "yes", "main")];
  if (view.readings.length > 0) {
    const rivals = view.readings.map(({ text }, index) => ({
      text,
      tag: `${index + 1}`,
      look: wayColour(index),
      act: () => order("pick", { reading: index }),
    }));
    return [...rivals, saying("None of these", "cancel", "wide")];
  }
  if (view.is_driving)
    return [saying("Slower"), saying("Faster"), saying("Next left", "left"), saying("Next right", "right"), ...offers];
  if (view.listening === "asleep") return [saying("Wake up", "wake up", "wide main")];
  if (menus.length > 0)
    return [...menus[menus.length - 1], { text: "Back", look: "wide", act: () => void menus.pop() }];
  const entries = places
    .map(({ names }, index) => ({ name: names[0], index }))
    .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  const canListen = view.listening !== "no_microphone";
  const always = [
    saying("Where can I go?"),
    ...(view.pose && entries.length > 0 ? [submenu("Places", () => placeChoices(entries))] : []),
    submenu("Small moves", () => Object.entries(FINE_MOVES).map(([text, words]) => saying(text, words))),
    ...(canListen ? [{ text: "Listen to me", act: () => order("pick", "talk") }] : [saying("Where am I?")]),
    ...(view.has_head_sensor ? [saying("Steer with my head"), saying("Go where I look")] : []),
    ...(view.lights ? [saying(view.are_lights_on ? "Turn the lights off" : "Use the lights")] : []),
  ];
  // What moves the chair never comes first, where a second press of a switch would land.
  return [
    ...(view.is_held_by_its_voice ? [saying("Drive without sound", "drive without sound", "wide")] : []),
    ...(view.can_go_on ? [saying("End the ride", "cancel"), saying("Go on", "go on", "main")] : []),
    ...offers,
    ...always,
  ];
}

/** @type {(choice: Choice, index: number) => HTMLButtonElement} */
function button({ text, tag, look = "" }, index) {
  const badge = tag ? [make("span", { className: "tag" }, tag), " "] : [];
  const onclick = () => {
    shown[index].act();
    refresh();
  };
  return make("button", { className: tag ? `tagged ${look}` : look, onclick }, ...badge, make("span", {}, text));
}

/**
 * The buttons are only replaced when they mean something else, so that the focus stays.
 * @param {View | null} view
 * @param {Place[]} places
 */
export function showChoices(view, places) {
  refresh = () => showChoices(view, places);
  if (view?.replies !== replies) [menus, replies] = [[], view?.replies ?? -1];
  shown = view ? choicesFor(view, places) : [];
  const [group, meaning] = [part("choices"), JSON.stringify(shown.map(({ tag, text }) => tag ?? text))];
  if (meaning === signature) {
    shown.forEach(({ text }, index) => {
      const label = group.children[index].lastElementChild;
      if (label && label.textContent !== text) label.textContent = text;
    });
    return;
  }
  const hadFocus = group.contains(document.activeElement);
  signature = meaning;
  group.replaceChildren(...shown.map(button));
  if (hadFocus) group.focus();
  group.dispatchEvent(new Event("change"));
}
