// One-switch scanning: the choices light up in turn, and Space or Enter picks the lit one.
//
// While the chair drives, the switch stops it. After each press nothing is lit for one step, so a tremor picks nothing.

import { stop } from "./api.js";
import { part } from "./dom.js";

let stepMs = 0;
let lit = -1;
let timer = 0;
let isDriving = false;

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
  const isTyping = document.activeElement instanceof HTMLInputElement;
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
  if (!isOn() || ![" ", "Enter"].includes(event.key) || (event.target instanceof HTMLInputElement && !isDriving))
    return;
  const isOnAnotherControl = event.target instanceof HTMLButtonElement && !part("choices").contains(event.target);
  if (isOnAnotherControl && !isDriving) return;
  event.preventDefault();
  if (event.type === "keyup" || event.repeat) return;
  const chosen = buttons()[lit];
  light(-1);
  if (isDriving) stop();
  else chosen?.click();
}

addEventListener("keydown", onKey);
addEventListener("keyup", onKey);
part("choices").addEventListener("change", () => light(-1));
