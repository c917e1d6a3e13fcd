import assert from "node:assert/strict";
import { test } from "node:test";

import { assertAccessible, openPage, PHONE, startChair, TABLET, until } from "./support.js";

const IN_THE_CORRIDOR = ["drive", "--map", "demo", "--from", "1.8,10.1,0"];

/** Presses the switch in the page itself the moment that a choice is lit, so that a slow machine cannot miss it. */
async function switchOn(page, text) {
  await page.waitForFunction((text) => {
    const lit = document.querySelector(".lit");
    if (lit?.textContent.includes(text))
      return lit.dispatchEvent(new KeyboardEvent("keydown", { key: " ", bubbles: true })) || true;
  }, text);
}

test("one switch picks an offer and a place, and stops the chair", async (t) => {
  const chair = await startChair(t, IN_THE_CORRIDOR);
  const page = await openPage(t, chair.link);
  for (const name of ["Options", "Fast", "Ride"]) await page.tapOn(name);
  await switchOn(page, "Where can I go?");
  await switchOn(page, "the door on your left");
  await page.shows("heard", "bravo");
  await until(() => chair.pose()[1] > 11.3);
  await page.shows("motion", "as far as that way goes");
  for (const text of ["Places", "bathroom …", "day room"]) await switchOn(page, text);
  await page.shows("reply", "Go to the day room.");
  await switchOn(page, "Yes");
  await until(() => !chair.isStill());
  await page.keyboard.press("Space");
  await page.shows("motion", "Standing still.");
  await until(chair.isStill);
});

test("STOP works by touch and by key, also on a screen that is not paired", async (t) => {
  const chair = await startChair(t, IN_THE_CORRIDOR);
  const page = await openPage(t, chair.link);
  const stranger = await openPage(t, chair.url.origin);
  assert.ok(!page.url().includes(chair.token));
  await stranger.shows("alarm", "not paired");
  await page.say("go to the library");
  let go = "Yes";
  for (const stop of [() => page.tapOn("STOP"), () => page.keyboard.press("Escape"), () => stranger.tapOn("STOP")]) {
    await page.tapOn(go);
    await until(() => !chair.isStill());
    await stop();
    await page.shows("motion", "Standing still.");
    await until(chair.isStill);
    go = "Go on";
  }
});

test("the map turns so that ahead is up, and a question shows its rivals", async (t) => {
  const chair = await startChair(t, IN_THE_CORRIDOR);
  const page = await openPage(t, chair.link);
  /** Whether there is corridor floor 3 m up the screen from the chair, and 3 m to its right. */
  const floor = () =>
    page.evaluate(() => {
      const canvas = document.getElementById("scene");
      const metre = Math.min(canvas.width, canvas.height) / 11;
      const at = (right, up) =>
        canvas
          .getContext("2d")
          .getImageData(canvas.width / 2 + right * metre, canvas.height / 2 + (1.98 - up) * metre, 1, 1).data;
      return String([at(0, 3), at(3, 0)].map((pixel) => pixel.every((part) => part === 255)));
    });
  await until(async () => (await floor()) === "true,false");
  await page.say("turn left");
  await page.tapOn("Yes");
  await page.shows("reply", "We are there.");
  await until(async () => (await floor()) === "false,true");

  await page.say("turn right and take the door by the water cooler");
  await page.getByRole("button", { name: /^2 / }).click();
  await page.shows("reply", "Shall I go?");
});

test("every view is accessible in every theme, on a tablet, a phone and zoomed far in", async (t) => {
  const chair = await startChair(t, IN_THE_CORRIDOR);
  const page = await openPage(t, chair.link);
  await page.tapOn("Options");
  await page.tapOn("Show the link and its QR code");
  await page.getByAltText("QR code").waitFor();
  await page.tapOn("Set up");
  for (const name of ["Load a building", "Places and zones", "Check the rooms", "Try a sentence"])
    await page.getByText(name).click();
  await page.tapOn("kitchen");
  for (const [theme, size] of [
    ["Light", TABLET],
    ["Dark", PHONE],
    ["High contrast", TABLET],
    ["Light", { width: 320, height: 256 }],
  ]) {
    await page.setViewportSize(size);
    for (const steps of [["Options", theme], ["Ride", "Where can I go?"], ["Set up"]]) {
      for (const name of steps) await page.tapOn(name);
      if (steps[0] === "Ride") await page.shows("choices", "alfa");
      await assertAccessible(page);
    }
  }
});

test("flicker is off by default, and a page that is closed stops the ride that it began", async (t) => {
  const chair = await startChair(t, IN_THE_CORRIDOR);
  const page = await openPage(t, chair.link);
  const isFlickering = () =>
    page.evaluate(async () => {
      const { showLights } = await import("./lights.js");
      showLights({ are_lights_on: true, lights: [13, 14, 15, 16] });
      return !document.getElementById("lights").hidden;
    });
  assert.equal(await isFlickering(), false);
  for (const name of ["Options", "Allow on this screen", "Ride"]) await page.tapOn(name);
  assert.equal(await isFlickering(), true);
  await page.locator("#lights").waitFor({ state: "hidden" });
  await page.say("go to the library");
  await page.tapOn("Yes");
  await until(() => !chair.isStill());
  await page.close();
  await until(() => chair.lines.includes("chair: Standing still.") && chair.isStill());
});
