// Nobody else drives the chair.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "node:test";

import { startChair, until } from "./support.js";

const UPGRADE = {
  Connection: "Upgrade",
  Upgrade: "websocket",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": "c2F5d2F5IHRlc3Qga2V5IQ==",
};

/** The status, or for a WebSocket that was let in, its socket. */
function ask(chair, path, headers, body) {
  return new Promise((resolve, reject) => {
    const all = { "Content-Type": "application/json", ...headers };
    const asked = request({
      host: "127.0.0.1",
      port: chair.url.port,
      path,
      method: body ? "POST" : "GET",
      headers: all,
      agent: false,
    });
    asked
      .on("response", (response) => resolve(response.resume().statusCode))
      .on("upgrade", (_, socket) => resolve(socket));
    asked.on("error", reject).end(body && JSON.stringify(body));
  });
}

const paired = (chair) => ({ Authorization: `Bearer ${chair.token}` });
const watching = (chair) => ({ ...UPGRADE, "Sec-WebSocket-Protocol": `sayway, token.${chair.token}` });

async function setOff(chair) {
  for (const text of ["go to the library", "yes"])
    assert.equal(await ask(chair, "/api/say", paired(chair), { text }), 200);
  await until(() => !chair.isStill());
}

test("no token, a foreign Origin and a foreign Host are each refused", async (t) => {
  const chair = await startChair(t);
  const [words, origin, host] = [
    { text: "go to the kitchen" },
    { Origin: "http://other.example" },
    { Host: `other.example:${chair.url.port}` },
  ];
  for (const path of ["/api/say", "/api/pick", "/api/setup", "/api/setup/save", "/api/setup/try"]) {
    assert.equal(await ask(chair, path, {}, words), 401, path);
  }
  for (const path of ["/api/building", "/api/pairing", "/api/setup", "/api/setup/rooms"])
    assert.equal(await ask(chair, path, {}), 401, path);
  assert.equal(await ask(chair, "/api/say", { Authorization: `Bearer ${"0".repeat(32)}` }, words), 401);
  assert.equal(await ask(chair, "/api/view/7", UPGRADE), 401);
  for (const foreign of [
    origin,
    host,
    { Origin: "null" },
    { Origin: "http://127.0.0.1:1" },
    { ...host, Origin: `http://${host.Host}` },
  ]) {
    assert.equal(await ask(chair, "/api/say", { ...paired(chair), ...foreign }, words), 403);
    assert.equal(await ask(chair, "/api/view/7", { ...watching(chair), ...foreign }), 403);
  }
  assert.equal(await ask(chair, "/", host), 403);
  assert.equal(
    await ask(chair, "/api/say", { ...paired(chair), Origin: chair.url.origin }, { text: "where am I" }),
    200,
  );
  await until(() => chair.lines.includes("chair: We are in my room."));
  assert.ok(!chair.lines.some((line) => line.includes("kitchen")));
  assert.equal(statSync(join(chair.folder, "sayway/pairing.json")).mode & 0o077, 0);
});

test("sizes and rates are limited, but STOP needs no token and always gets in", async (t) => {
  const chair = await startChair(t);
  assert.equal(await ask(chair, "/api/say", paired(chair), { text: "x".repeat(20_000) }), 413);
  assert.equal(await ask(chair, "/api/say", paired(chair), { words: 1 }), 422);
  await until(async () => (await ask(chair, "/api/building", {})) === 429);
  await setOff(chair);
  await until(async () => (await ask(chair, "/api/pairing", paired(chair))) === 429);
  assert.equal(await ask(chair, "/api/stop", {}, {}), 200);
  await until(() => chair.lines.includes("chair: Standing still.") && chair.isStill());
});

test("a screen that hangs holds nothing up, stops the ride that it began, and its late orders are void", async (t) => {
  const chair = await startChair(t);
  const socket = await ask(chair, "/api/view/7", watching(chair));
  t.after(() => socket.destroy());
  for (const text of ["go to the library", "yes"]) await ask(chair, "/api/say", paired(chair), { text, page: 7 });
  await until(() => chair.lines.includes("chair: Standing still.") && chair.isStill());
  const stopped = chair.pose();
  assert.ok(stopped[1] < 13.3 && !chair.lines.some((line) => line.includes("keep up")), chair.lines.join("\n"));
  assert.equal(await ask(chair, "/api/say", paired(chair), { text: "go on", page: 7 }), 409);
  await ask(chair, "/api/say", paired(chair), { text: "go on", presses: 0 });
  await until(() => chair.lines.includes("rider: go on"));
  await new Promise((resume) => setTimeout(resume, 1500));
  assert.deepEqual(chair.pose(), stopped);
  assert.ok(!chair.lines.includes("chair: Going on."), chair.lines.join("\n"));
});
