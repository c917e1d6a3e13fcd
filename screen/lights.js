// The four lights of the brain-computer input. They flicker only while the chair says so and this screen allows it.

import { part } from "./dom.js";

/** @type {number[]} */
let hertz = [];
let frame = 0;

/** A sampled sine gives any frequency below half the display's rate. @param {number} milliseconds */
function flicker(milliseconds) {
  for (const [index, light] of [...part("lights").children].entries()) {
    const brightness = 0.5 + 0.5 * Math.sin((2 * Math.PI * hertz[index] * milliseconds) / 1000);
    if (light instanceof HTMLElement) light.style.backgroundColor = `hsl(0 0% ${100 * brightness ** (1 / 2.2)}%)`;
  }
  frame = requestAnimationFrame(flicker);
}

/** @param {View | null} view */
export function showLights(view) {
  hertz = (view?.are_lights_on && localStorage.getItem("flicker") === "on" && view.lights) || [];
  const isOn = hertz.length > 0;
  if (isOn !== part("lights").hidden) return;
  part("lights").hidden = !isOn;
  cancelAnimationFrame(frame);
  if (isOn) frame = requestAnimationFrame(flicker);
}
