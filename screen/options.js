// The options view: colours, scanning, and pairing another screen. The choices stay with this browser.

import { call } from "./api.js";
import { fillOptions, make, part, sentence } from "./dom.js";
import { setScanning } from "./scanning.js";

const THEMES = { auto: "As the device", light: "Light", dark: "Dark", contrast: "High contrast" };
const SCANNING = { off: "Off", slow: "Slow", medium: "Medium", fast: "Fast" };
const FLICKER = { off: "Never", on: "Allow on this screen" };
/** @type {Record<string, number>} */
const SECONDS = { slow: 3, medium: 1.8, fast: 0.9 };
const wantsDark = matchMedia("(prefers-color-scheme: dark)");
const wantsContrast = matchMedia("(prefers-contrast: more)");

/** @param {string} key */
const stored = (key) => localStorage.getItem(key) ?? (key === "theme" ? "auto" : "off");

function apply() {
  const usual = wantsContrast.matches ? "contrast" : wantsDark.matches ? "dark" : "light";
  document.documentElement.dataset.theme = stored("theme") === "auto" ? usual : stored("theme");
  setScanning(SECONDS[stored("scan")] ?? 0);
}

async function showPairing() {
  const { link, qr, is_local: isLocal } = await call("pairing");
  const code = make("img", { src: `data:image/svg+xml,${encodeURIComponent(qr)}`, alt: "The link as a QR code" });
  const note = isLocal
    ? [make("p", {}, "It only works on this computer, unless Sayway is started with --screen 0.0.0.0:7429.")]
    : [];
  part("pairing").replaceChildren(code, make("code", {}, link), ...note);
}

export function startOptions() {
  for (const [key, labels] of Object.entries({ theme: THEMES, scan: SCANNING, flicker: FLICKER })) {
    fillOptions(part(key), /** @type {Record<string, string>} */ (labels), stored(key), (value) => {
      localStorage.setItem(key, value);
      apply();
    });
  }
  for (const wish of [wantsDark, wantsContrast]) wish.addEventListener("change", apply);
  part("pair").addEventListener("click", () =>
    showPairing().catch((error) => part("pairing").replaceChildren(sentence(error))),
  );
  apply();
}
