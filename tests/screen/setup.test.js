import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";

import { assertAccessible, openPage, startChair } from "./support.js";

/** 10 by 7 m at 80 pixels a metre: two rooms above a hall, with a stray bar across the left door and a narrow right one. */
const PLAN = `<svg xmlns="http://www.w3.org/2000/svg" width="880" height="640"><g transform="translate(40 40) scale(80)" fill="none" stroke="#222">
  <path stroke-width="0.15" d="M0 0H10V7H0ZM5 0V4.6M0 4.6H2M3.1 4.6H7M7.65 4.6H10"/><path stroke-width="0.04" d="M2 4.6H3.1"/></g></svg>`;
const NAME = "<script>alert(1)</script>";

/** Clicks a point given in metres from the plan's top-left corner. The picture fills 92 % of the canvas. */
async function clickAt(page, ...points) {
  for (const [x, y] of points) {
    const { width, height } = await page.locator("#plan").boundingBox();
    const scale = 0.92 * Math.min(width / 11, height / 8);
    await page
      .locator("#plan")
      .click({ position: { x: width / 2 + (x - 5) * scale, y: height / 2 + (y - 3.5) * scale } });
  }
}

async function name(page, point, names) {
  await clickAt(page, point);
  await page.getByLabel("Names").fill(names);
  await page.tapOn("Keep the name");
  await page.locator("#place").waitFor({ state: "hidden" });
}

async function loadPlan(page) {
  await page
    .locator("#picture")
    .setInputFiles({ name: "flat.svg", mimeType: "image/svg+xml", buffer: Buffer.from(PLAN) });
  await page.shows("hint", "whose distance you know");
  await clickAt(page, [0, 7], [10, 7]);
  await page.getByLabel("Metres between").fill("10,0");
  await page.tapOn("Use this plan");
  await page.shows("outcome", "Places: 0.");
}

test("a building is set up from a picture, and the chair rides to a room that has just been named", async (t) => {
  const chair = await startChair(t);
  const page = await openPage(t, chair.link);
  await page.tapOn("Set up");
  await page.shows("outcome", "Doors: 15.");
  await loadPlan(page);

  await name(page, [2.5, 2], "studio, painting room");
  await name(page, [7.5, 2], NAME);
  await page.tapOn("Put the chair");
  await clickAt(page, [6, 5.8], [1, 5.8]);
  await page.getByText("Check the rooms").click();
  await page.tapOn("Plan a ride to every room");
  await page.shows("rooms", "studio: no opening leads there");
  await page.shows("rooms", `${NAME}: the way narrows to about`);

  await page.tapOn("Erase");
  await clickAt(page, [2, 4.3], [3.1, 4.9]);
  await page.tapOn("Draw a wall");
  await clickAt(page, [4, 4.6], [4, 7]);
  await page.tapOn("Undo");
  await page.tapOn("Keep-out zone");
  await clickAt(page, [8.5, 4.7], [10, 4.7], [10, 7], [8.5, 7]);
  await page.tapOn("Finish the zone");
  await page.getByText("Try a sentence").click();
  await page.getByLabel("Sentence").fill("go to the painting room");
  await page.tapOn("Try");
  await page.shows("explanation", "The chair is sure");
  await assertAccessible(page);
  await page.tapOn("Save and use");
  await page.shows("outcome", "building-1.yaml. The chair uses it now.");
  const saved = JSON.parse(readFileSync(join(chair.folder, "sayway/maps/building-1.landmarks.json"), "utf8"));
  assert.deepEqual([saved.landmarks.map(({ names }) => names[0]), saved.zones.length], [["studio", NAME], 1]);

  await page.tapOn("Ride");
  await page.tapOn("Places");
  await page.tapOn(NAME);
  await page.shows("reply", NAME);
  for (const choice of ["No", "Places", "studio", "Yes"]) await page.tapOn(choice);
  await page.shows("reply", "We are at the studio.");
  const [x, y] = chair.pose();
  assert.ok(x > 0.5 && x < 5.5 && y > 2.9, `${x}, ${y}`);
  assert.equal(await page.locator("script").count(), 1);
});

test("a ROS map is loaded and a place is named by keyboard, and a bad file is explained", async (t) => {
  const chair = await startChair(t, ["drive", "--world", "demo", "--from", "1.8,10.1,0"]);
  const page = await openPage(t, chair.link);
  await page.tapOn("Set up");
  await page.shows("hint", "to begin");
  const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.locator("#ros").setInputFiles([file("m.yaml", "image: m.pgm\nresolution: fine"), file("m.pgm", "")]);
  await page.shows("outcome", "The YAML file: line 2: `resolution`");
  await page.locator("#ros").setInputFiles(["ward.yaml", "ward.png"].map((name) => resolve("maps", name)));
  await page.shows("outcome", "Places: 0.");
  await page.locator("#plan").focus();
  for (const key of ["ArrowLeft", "ArrowLeft", "ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await page.keyboard.type("sewing room\n");
  await page.shows("outcome", "Places: 1.");
  await page.tapOn("Save and use");
  await page.shows("outcome", "The chair uses it now.");
  await page.tapOn("Ride");
  await page.tapOn("Places");
  await page.tapOn("sewing room");
  await page.shows("reply", "Go to the sewing room.");
});

test("a room gets an outline and a parking pose, which outlast a new name and can be removed", async (t) => {
  const chair = await startChair(t);
  const page = await openPage(t, chair.link);
  await page.tapOn("Set up");
  await page.shows("outcome", "Doors:");
  await loadPlan(page);
  const choose = async (button) => {
    await clickAt(page, [2.5, 2]);
    await page.tapOn(button);
  };
  const saved = async () => {
    await page.locator("#place").waitFor({ state: "hidden" });
    await page.tapOn("Save and use");
    await page.shows("outcome", "The chair uses it now.");
    return JSON.parse(readFileSync(join(chair.folder, "sayway/maps/building-1.landmarks.json"), "utf8")).landmarks[0];
  };
  await name(page, [2.5, 2], "studio");
  await choose("Draw its outline");
  await clickAt(page, [0.2, 0.2], [4.8, 0.2], [4.8, 4.4], [0.2, 4.4]);
  await page.tapOn("Finish the outline");
  await page.locator("#put-down").waitFor({ state: "hidden" });
  await choose("Set where to park");
  await clickAt(page, [0.3, 1], [0.3, 3]);
  await page.shows("outcome", "The chair cannot park there: it would touch a wall");
  await clickAt(page, [1, 1], [1, 3]);
  await page.locator("#put-down").waitFor({ state: "hidden" });
  await name(page, [2.5, 2], "atelier");
  const { names, outline, parking } = await saved();
  assert.deepEqual([names, outline.length, parking[2]], [["atelier"], 4, -90]);
  assert.ok(Math.hypot(parking[0] - 1.5, parking[1] - 6.5) < 0.1, `${parking}`);

  await clickAt(page, [2.5, 2]);
  await assertAccessible(page);
  await page.tapOn("Remove the parking");
  assert.deepEqual(Object.keys(await saved()), ["kind", "names", "outline", "x", "y"]);
  await choose("Remove the outline");
  assert.deepEqual(Object.keys(await saved()), ["kind", "names", "x", "y"]);
});

test("a keep-out mask is loaded with its map, and one beside the chair's map is listed", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "sayway-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const yaml = readFileSync("maps/ward.yaml", "utf8");
  const files = {
    "keepout_mask.pgm": "P2 2 2 255 0 0 0 255\n",
    "keepout_mask.yaml": yaml
      .replace("ward.png", "keepout_mask.pgm")
      .replace("0.05", "0.5")
      .replace(/\[.*\]/, "[20, 9.2, 0]"),
    "ward.png": readFileSync("maps/ward.png"),
    "ward.yaml": yaml,
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const chair = await startChair(t, ["drive", "--map", join(folder, "ward.yaml"), "--from", "1.8,10.1,0"]);
  const page = await openPage(t, chair.link);
  await page.tapOn("Set up");
  await page.getByText("Places and zones").click();
  await page.shows("listed", "keepout_mask.yaml also holds");
  assert.equal(await page.locator("#listed button").count(), 0);
  await page.locator("#ros").setInputFiles(Object.keys(files).map((name) => join(folder, name)));
  await page.shows("listed", "Remove the keep-out zone at 21, 9");
});
