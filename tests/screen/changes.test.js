import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { assertAccessible, openPage, startChair, until } from "./support.js";

/** Two rooms of 4 by 4 m, with a door between them. */
function draw(folder, name, isShut) {
  const isDoor = (x, y) => y >= 31 && y < 49 && !(isShut && x === 81);
  const isFree = (x, y) => x >= 2 && x < 162 && y >= 2 && y < 80 && (x < 80 || x >= 84 || isDoor(x, y));
  const pixels = Array.from({ length: 164 * 82 }, (_, at) => (isFree(at % 164, Math.floor(at / 164)) ? 254 : 0));
  writeFileSync(join(folder, `${name}.pgm`), Buffer.concat([Buffer.from("P5 164 82 255\n"), Buffer.from(pixels)]));
  const keys = "resolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
  writeFileSync(join(folder, `${name}.yaml`), `image: ${name}.pgm\n${keys}`);
  return join(folder, `${name}.yaml`);
}

test("a door that the chair sees through is offered to the carer, who confirms it and takes that back", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "sayway-home-"));
  const [map, world] = [draw(folder, "home", true), draw(folder, "real", false)];
  const chair = await startChair(t, ["drive", "--map", map, "--world", world, "--from", "2,2.1,0"]);
  t.after(() => rmSync(folder, { recursive: true }));
  const book = join(folder, "home.changes.json");
  const statuses = () => JSON.parse(readFileSync(book, "utf8")).changes.map(({ status }) => status);
  const page = await openPage(t, chair.link);
  await until(() => existsSync(book));
  await page.tapOn("Set up");
  await page.shows("outcome", "Doors: 0.");
  await page.getByText("Changes to the map: 1 to settle").click();
  await page.shows("changes", "Glass would look the same.");
  await assertAccessible(page);

  await page.getByRole("button", { name: "It has gone: change 1" }).click();
  await page.shows("outcome", "Doors: 1. Places: 0. Not saved yet.");
  assert.deepEqual(statuses(), ["seen"]);
  await page.tapOn("Save and use");
  await page.shows("outcome", "The chair uses it now.");
  assert.deepEqual(statuses(), ["confirmed"]);

  await page.getByRole("button", { name: "Undo: change 1" }).click();
  await page.shows("outcome", "Doors: 0.");
  await page.tapOn("Save and use");
  await page.shows("outcome", "The chair uses it now.");
  assert.deepEqual(statuses(), ["seen"]);
});
