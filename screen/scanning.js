// One-switch scanning: the choices light up in turn, and Space or Enter picks the lit one.
//
// While the chair drives, the switch stops it. After each press nothing is lit for one step, so a tremor picks nothing.

import { stop } from "./api.js";
import { part } from "./dom.js";

const TYPING_MS = 10_000;

let stepMs = 0;
let lit = -1;
let timer = 0;
let isDriving = false;
let typedAt = 0;

const isOn = () => stepMs > 0 && !part("ride").hidden;
const buttons = () => [...part("choices").querySelectorAll("button")];

/** @param {number} index */
function light(index) {
  lit = index;
  clearTimeout(timer);
  buttons().forEach((button, own) => button.classList.toggle("lit", own === lit));
  buttons()[lit]?.focus();
  if (stepMs > 0) timer = setTimeout(step, stepMs);
}

function step() {
  // A stray touch on the text field must not shut the switch out for good.
  const isTyping = document.activeElement instanceof HTMLInputElement && performance.now() - typedAt < TYPING_MS;
  light(isOn() && !isDriving && !isTyping ? (lit + 1) % Math.max(buttons().length, 1) : -1);
}

/** @param {number} seconds 0 turns it off. */
export function setScanning(seconds) {
  stepMs = 1000 * seconds;
  light(-1);
}

/** @param {boolean} driving */
export function noteDriving(driving) {
  isDriving = driving;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (stepMs === 0 || ![" ", "Enter"].includes(event.key)) return;
  const isOnAnotherControl =
    event.target !== document.body && !part("choices").contains(/** @type {Node} */ (event.target));
  if (!isDriving && (!isOn() || isOnAnotherControl)) return;
  event.preventDefault();
  if (event.type === "keyup" || event.repeat) return;
  const chosen = buttons()[lit];
  light(-1);
  if (isDriving) stop();
  else chosen?.click();
}

addEventListener("keydown", onKey);
addEventListener("keyup", onKey);
part("words").addEventListener("focus", () => (typedAt = performance.now()));
part("words").addEventListener(
  "input",
  (event) => /** @type {InputEvent} */ (event).data !== " " && (typedAt = performance.now()),
);
part("choices").addEventListener("change", () => light(-1));
