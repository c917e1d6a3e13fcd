// The ride view: what the chair sees, heard and means to do.

import { call, say, watch } from "./api.js";
import { showChoices } from "./choices.js";
import { find, onSubmit, part, write } from "./dom.js";
import { showLights } from "./lights.js";
import { Floor, Painter } from "./painter.js";
import { noteDriving } from "./scanning.js";
import { cameraFor, drawScene } from "./scene.js";

const LOW_BATTERY = 30;
const wantsStillness = matchMedia("(prefers-reduced-motion: reduce)");
const canvas = find("scene", HTMLCanvasElement);

/** @type {{ version: number, floor: Floor | null, isLoading: boolean }} */
const building = { version: 0, floor: null, isLoading: false };
let metres = 11;
/** @type {{ metres: number, centre: Point } | null} */
let camera = null;
let replies = -1;

async function loadBuilding() {
  building.isLoading = true;
  try {
    const answer = await call("building");
    building.floor = answer.building && (await Floor.of(answer.building));
    building.version = answer.version;
  } catch {
    // The next view tries again, and a lost contact has its own alarm.
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  building.isLoading = false;
}

/** @param {View} view */
function showWords(view) {
  const listening = {
    no_microphone: "No microphone",
    deaf: "The microphone has failed",
    asleep: "Asleep",
    for_its_name: `Say “${view.wake_word}”`,
    open: "Listening",
    talking: "Talking",
  };
  write(part("listening"), listening[view.listening]);
  part("listening").className = `chip ${view.listening === "deaf" ? "warning" : view.listening}`;
  write(
    part("battery"),
    view.battery === null ? (view.is_simulated ? "Simulated chair" : "") : `Battery ${view.battery} %`,
  );
  part("battery").classList.toggle("warning", view.battery !== null && view.battery <= LOW_BATTERY);
  const isBlocked = view.is_driving && view.stopped_because !== null;
  write(part("motion"), view.stopped_because ?? (view.is_driving ? "Driving" : "Standing still"));
  part("motion").className = `motion ${isBlocked ? "warning" : view.is_driving ? "driving" : ""}`;
  write(part("heard"), view.heard);
  if (view.replies !== replies) {
    // A new node is announced even when the words are the same.
    part("reply").replaceChildren(view.reply || "Ready. Where shall we go?");
    part("reply").classList.toggle("long", view.reply.length > 90);
    if (!part("ride").hidden && !(document.activeElement instanceof HTMLInputElement))
      part("reply").parentElement?.scrollTo(0, 0);
    replies = view.replies;
  }
}

/** @param {View | null} view */
function show(view) {
  if (view && view.building !== building.version && !building.isLoading) loadBuilding();
  const floor = view?.building === building.version ? building.floor : null;
  showChoices(view, floor?.building.places ?? []);
  showLights(view);
  // With no contact the chair may be moving for all we know.
  noteDriving(view?.is_driving ?? true);
  if (!view) {
    building.version = 0;
    for (const id of ["listening", "battery", "motion"]) write(part(id), "");
    return void new Painter(canvas);
  }
  showWords(view);
  const [wanted, share] = [cameraFor(view, metres), wantsStillness.matches ? 1 : 0.4];
  const { metres: span, centre } = camera ?? wanted;
  /** @type {(from: number, to: number) => number} */
  const eased = (from, to) => from + share * (to - from);
  camera = {
    metres: eased(span, wanted.metres),
    centre: [eased(centre[0], wanted.centre[0]), eased(centre[1], wanted.centre[1])],
  };
  if (!part("ride").hidden && !document.hidden) drawScene(canvas, view, floor, camera);
}

export function startRide() {
  const words = find("words", HTMLInputElement);
  onSubmit("say", () => {
    say(words.value);
    words.value = "";
  });
  part("scene-in").addEventListener("click", () => (metres = Math.max(metres / 1.4, 4)));
  part("scene-out").addEventListener("click", () => (metres = Math.min(metres * 1.4, 90)));
  watch(show);
}
