// The set-up view. The draft lives in the chair; this sends it edits and shows what comes back.

import { call } from "./api.js";
import { drawChanges, listChanges } from "./changes.js";
import { fillOptions, find, make, onSubmit, part, sentence, write } from "./dom.js";
import { openPicture, pictureEdit, rosEdit } from "./loading.js";
import { Floor, frameOf } from "./painter.js";
import { Plan } from "./plan.js";
import { reportRooms, reportSentence } from "./reports.js";
import { wayColour } from "./scene.js";
import { PLACE_TOOLS, placeEdit, SCALING, TOOLS } from "./tools.js";

/** A click within this many pixels of a place means that place. */
const NEAR = 28;
/** While its scale is not known, a picture is shown at a metre a pixel. */
const UNSCALED = new DOMMatrix().scale(1, -1);

const plan = new Plan(draw, click);
const names = find("names", HTMLInputElement);
const kind = find("kind", HTMLSelectElement);

/** @type {Draft | null} */
let draft = null;
/** @type {Floor | null} */
let floor = null;
/** @type {HTMLCanvasElement | null} */
let picture = null;
/** @type {import("./tools.js").Tool} */
let chosenTool = TOOLS.name;
/** It takes the chosen tool's place for one edit. @type {import("./tools.js").Tool | null} */
let placeTool = null;
/** @type {Point[]} */
let clicks = [];
/** The place being named, and what it was before. @type {{ at: Point, old?: Place } | null} */
let naming = null;
/** @type {Marks} */
let marks = { lines: [], tags: [] };
let queue = Promise.resolve();

const tool = () => (picture ? SCALING : (placeTool ?? chosenTool));

/** @param {import("./painter.js").Painter} painter */
function draw(painter) {
  const onMap = painter.frame;
  if (picture) painter.picture(picture, UNSCALED);
  else if (floor && draft) {
    painter.floor(floor);
    painter.extents(floor.building, draft.outline);
    marks.lines.forEach((line, index) => painter.shape(line, { stroke: wayColour(index), width: 5, dash: [1, 9] }));
    const tags = marks.tags.map(({ at, text, colour }) => painter.tag(at, text, colour, 16));
    if (find("differences", HTMLDetailsElement).open) tags.push(...drawChanges(painter, draft.changes));
    if (draft.position) {
      painter.frame = onMap.multiply(frameOf(draft.position));
      painter.chair(draft.outline);
      painter.frame = onMap;
    }
    painter.names(floor.building, 15);
    for (const drawTag of tags) drawTag();
  }
  const points =
    plan.pointer && clicks.length > 0 && clicks.length < tool().clicks ? [...clicks, plan.pointer] : clicks;
  if (points.length > 1) painter.shape(tool().preview?.(points) ?? points, { stroke: "focus", width: 3 });
  painter.dots(naming ? [naming.at] : clicks, 7, "focus");
}

function refresh() {
  const { hints } = tool();
  write(
    part("hint"),
    picture || floor
      ? hints[Math.min(clicks.length, hints.length - 1)]
      : "Load a floor-plan picture or a ROS map to begin.",
  );
  part("scale").hidden = !picture;
  part("place").hidden = !naming;
  part("unname").hidden = !naming?.old;
  part("finish").hidden = tool().clicks !== Infinity || clicks.length < 3;
  write(part("finish"), tool().finish ?? "");
  part("put-down").hidden = !placeTool;
  part("set-outline").hidden = naming?.old?.kind !== "room";
  part("set-parking").hidden = !naming?.old;
  part("clear-outline").hidden = !naming?.old?.outline;
  part("clear-parking").hidden = !naming?.old?.parking;
  const enabled = {
    undo: draft?.can_undo || clicks.length > 0,
    save: draft?.has_changes,
    discard: draft !== null,
    restore: draft?.has_previous,
    check: floor,
  };
  for (const [id, isEnabled] of Object.entries(enabled)) find(id, HTMLButtonElement).disabled = !isEnabled;
  plan.redraw();
}

/**
 * Jobs run in the order in which they were asked for, and each tells how it went.
 * @param {() => Promise<string>} job
 */
function attempt(job) {
  queue = queue.then(async () => {
    write(part("outcome"), "Working…");
    const [text, hasFailed] = await job().then(
      (done) => /** @type {const} */ ([done, false]),
      (error) => /** @type {const} */ ([sentence(error), true]),
    );
    write(part("outcome"), text);
    part("outcome").classList.toggle("warning", hasFailed);
    if (hasFailed) part("outcome").scrollIntoView({ block: "nearest" });
    refresh();
  });
}

/** @param {Draft} next */
async function take(next) {
  const before = floor;
  floor = next.building && (await Floor.of(next.building));
  if (placeTool) clicks = [];
  [draft, picture, naming, placeTool, marks] = [next, null, null, null, { lines: [], tags: [] }];
  const isAnother = floor?.picture.width !== before?.picture.width || floor?.picture.height !== before?.picture.height;
  if (floor && isAnother) plan.fit(floor.picture, floor.frame);
  for (const id of ["rooms", "explanation"]) part(id).replaceChildren();
  find("loading", HTMLDetailsElement).open ||= !floor;
  list(next);
  part("changes").replaceChildren(...listChanges(next.changes, send));
  const open = next.changes.filter(({ status }) => status === "seen").length;
  write(part("open-changes"), open > 0 ? `Changes to the map: ${open} to settle` : "Changes to the map");
  part("no-changes").hidden = next.changes.length > 0;
  const found = next.building ? `Doors: ${next.building.doors.length}. Places: ${next.building.places.length}.` : "";
  const warning = next.replaces ? " Saving replaces the present building, with its names and keep-out zones." : "";
  return `${found}${warning}${next.has_changes ? " Not saved yet." : ""}`;
}

/** @param {object} edit */
const send = (edit) => attempt(async () => take(await call("setup", edit)));

/** @param {Draft} draft */
function list({ building, taught, drawn_zones, masks }) {
  /** @type {(text: string, onclick: () => void) => HTMLElement} */
  const row = (text, onclick) => make("li", {}, make("button", { onclick }, text));
  const places = building?.places.map((place, index) =>
    row(`${place.names.join(", ")}${taught[index] ? " (taught by the rider)" : ""}`, () =>
      name([place.x, place.y], place),
    ),
  );
  const zones = building?.zones
    .slice(0, drawn_zones)
    .map((zone, index) =>
      row(`Remove the ${zone.kind} zone at ${zone.corners[0].map(Math.round).join(", ")}`, () =>
        send({ edit: "remove_zone", index }),
      ),
    );
  const masked = masks.map((file) =>
    make("li", {}, `The keep-out mask ${file} also holds. Change it in its own image.`),
  );
  part("listed").replaceChildren(...(places ?? []), ...(zones ?? []), ...masked);
}

/**
 * @param {Point} at
 * @param {Place} [old]
 */
function name(at, old) {
  if (placeTool) cancel();
  naming = { at, old };
  [names.value, kind.value] = [old?.names.join(", ") ?? "", old?.kind ?? "room"];
  refresh();
  names.focus();
}

/** @param {Point} point */
function click([x, y]) {
  if (!picture && !floor) return;
  /** @type {Point} */
  const point = [Math.round(100 * x) / 100, Math.round(100 * y) / 100];
  if (tool() === TOOLS.look) return plan.centreOn(point);
  if (tool() === TOOLS.name) {
    const old = floor?.building.places.find((place) => Math.hypot(place.x - x, place.y - y) * plan.scale < NEAR);
    return name(old ? [old.x, old.y] : point, old);
  }
  clicks = [...(clicks.length < tool().clicks ? clicks : []), point];
  if (clicks.length === tool().clicks) finish();
  refresh();
}

function finish() {
  const { edit } = tool();
  if (edit) send(edit(clicks.splice(0)));
  else part("metres").focus();
}

function cancel() {
  if (picture && floor) plan.fit(floor.picture, floor.frame);
  [picture, naming, placeTool, clicks] = [null, null, null, []];
  refresh();
}

/**
 * @param {string} id
 * @param {(files: File[]) => Promise<string>} load
 */
function onFiles(id, load) {
  const input = find(id, HTMLInputElement);
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) attempt(() => load(files));
  });
}

/**
 * @param {string} id
 * @param {() => Promise<[HTMLElement[], Marks]>} ask
 */
function report(id, ask) {
  attempt(async () => {
    const [words, found] = await ask();
    part(id).replaceChildren(...words);
    part(id).scrollIntoView({ block: "nearest" });
    marks = found;
    return draft?.has_changes ? "Not saved yet." : "";
  });
}

function listenToLoading() {
  onFiles("ros", async (files) => take(await call("setup", await rosEdit(files))));
  onFiles("picture", async ([file]) => {
    [picture, naming, clicks] = [await openPicture(file), null, []];
    plan.fit(picture, UNSCALED);
    return "";
  });
  onSubmit("scale", () =>
    attempt(async () => {
      if (!picture || clicks.length < 2) throw new Error("click the two points on the picture first");
      const next = await call("setup", pictureEdit(picture, clicks, find("metres", HTMLInputElement).value));
      [clicks, floor, find("loading", HTMLDetailsElement).open] = [[], null, false];
      return take(next);
    }),
  );
  for (const edit of ["discard", "restore"]) part(edit).addEventListener("click", () => send({ edit }));
}

function listenToPlaceTools() {
  for (const key of /** @type {const} */ (["outline", "parking"])) {
    part(`set-${key}`).addEventListener("click", () => {
      [placeTool, naming, clicks] = [naming?.old ? PLACE_TOOLS[key](naming.old) : null, null, []];
      refresh();
      part("plan").focus();
    });
    part(`clear-${key}`).addEventListener("click", () => naming?.old && send(placeEdit(naming.old, { [key]: null })));
  }
  part("put-down").addEventListener("click", cancel);
}

export function startSetup() {
  const labels = Object.fromEntries(Object.entries(TOOLS).map(([key, { label }]) => [key, label]));
  fillOptions(part("tools"), labels, "name", (key) => {
    chosenTool = TOOLS[/** @type {keyof typeof TOOLS} */ (key)];
    cancel();
  });
  listenToLoading();
  part("differences").addEventListener("toggle", refresh);
  listenToPlaceTools();
  for (const id of ["scale", "place"]) part(id).addEventListener("reset", cancel);
  onSubmit("place", () => {
    const said = names.value.split(",").filter((one) => one.trim());
    if (naming)
      send({
        edit: "place",
        old: naming.old,
        new: { names: said, kind: kind.value, x: naming.at[0], y: naming.at[1] },
      });
  });
  part("unname").addEventListener("click", () => send({ edit: "place", old: naming?.old }));
  part("finish").addEventListener("click", finish);
  part("undo").addEventListener("click", () => (clicks.pop() ? refresh() : send({ edit: "undo" })));
  part("save").addEventListener("click", () =>
    attempt(async () => {
      await take(await call("setup/save", {}));
      return `Saved as ${draft?.path}. The chair uses it now.`;
    }),
  );
  part("check").addEventListener("click", () =>
    report("rooms", async () => reportRooms((await call("setup/rooms")).rooms)),
  );
  onSubmit("try", () =>
    report("explanation", async () =>
      reportSentence(await call("setup/try", { text: find("sentence", HTMLInputElement).value })),
    ),
  );
}

export const openSetup = () => attempt(async () => take(await call("setup")));
