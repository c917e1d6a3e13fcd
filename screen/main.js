// Starts the views, and keeps STOP working in all of them.

import { stop } from "./api.js";
import { part } from "./dom.js";
import { startOptions } from "./options.js";
import { startRide } from "./ride.js";
import { openSetup, startSetup } from "./setup.js";

// A finger that lands and slides off has still asked for a stop.
part("stop").addEventListener("pointerdown", stop);
part("stop").addEventListener("click", stop);
addEventListener("keydown", (event) => event.key === "Escape" && stop());

const tabs = [...document.querySelectorAll("nav button")].filter((tab) => tab instanceof HTMLElement);

/** @param {HTMLElement} chosen */
function showView(chosen) {
  for (const tab of tabs) {
    tab.ariaCurrent = tab === chosen ? "page" : null;
    part(tab.dataset.view ?? "").hidden = tab !== chosen;
  }
  document.title = `${chosen.textContent} · Sayway`;
  if (chosen.dataset.view === "setup") openSetup();
}

for (const tab of tabs) tab.addEventListener("click", () => showView(tab));
showView(tabs[0]);
startOptions();
startRide();
startSetup();
