// Starts the program with its screen, and a headless Chromium on it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";

import axe from "axe-core";
import { chromium } from "playwright-core";

const PROGRAM = resolve(process.env.SAYWAY ?? "target/release/sayway");
/** Only a hang takes this long. */
export const PATIENCE_MS = 60_000;
export const TABLET = { width: 1180, height: 820 };
export const PHONE = { width: 390, height: 844 };

export async function until(holds) {
  for (const began = Date.now(); !(await holds()); await new Promise((resume) => setTimeout(resume, 50))) {
    assert.ok(Date.now() - began < PATIENCE_MS, `never: ${holds}`);
  }
}

/** All that it stores goes into a folder of its own. */
export async function startChair(test, options = ["demo", "--people", "0"]) {
  const folder = mkdtempSync(join(tmpdir(), "sayway-"));
  const common = ["--keyboard", "--mute", "--screen", "127.0.0.1:0", "--trace", "trace.jsonl"];
  const child = spawn(PROGRAM, [...options, ...common], {
    cwd: folder,
    env: { XDG_DATA_HOME: folder },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const lines = [];
  for (const stream of [child.stdout, child.stderr]) createInterface(stream).on("line", (line) => lines.push(line));
  test.after(async () => {
    child.kill("SIGKILL");
    await until(() => child.signalCode !== null || child.exitCode !== null);
    rmSync(folder, { recursive: true });
  });
  await until(() => lines.includes("chair: Ready.") || child.exitCode !== null);
  const link = lines.join("\n").match(/http:\S+/)?.[0];
  assert.ok(link, lines.join("\n"));
  const poses = () =>
    readFileSync(join(folder, "trace.jsonl"), "utf8")
      .split("\n")
      .slice(-12, -1)
      .map((line) => JSON.parse(line).pose);
  const isStill = () => new Set(poses().map(String)).size === 1;
  return { link, url: new URL(link), token: link.split("=")[1], folder, lines, pose: () => poses().at(-1), isStill };
}

function findChromium() {
  const places = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser"].map((name) => join(folder, name)),
  );
  return process.env.CHROMIUM ?? places.find(existsSync);
}

/** The test fails if the page has an error, or asks for anything but the chair's own files. */
export async function openPage(test, link, options = {}) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage({ viewport: TABLET, ...options });
  const faults = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
  page.on(
    "request",
    (request) =>
      /^(data|blob):/.test(request.url()) ||
      new URL(request.url()).origin === new URL(link).origin ||
      faults.push(request.url()),
  );
  test.after(async () => {
    await browser.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(link);
  page.tapOn = (name) => page.getByRole("button", { name, exact: true }).click();
  page.shows = (id, text) => page.locator(`#${id}`).filter({ hasText: text }).waitFor();
  page.say = async (words) => {
    await page.getByLabel("Or type").fill(words);
    await page.tapOn("Say");
  };
  return page;
}

/** WCAG 2.2 AA as far as axe-core can tell, targets of 64 px, no sideways scrolling, and STOP in view. */
export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
    const { violations } = await globalThis.axe.run({ runOnly: tags, preload: false });
    const controls = [...document.querySelectorAll("button, input, select, summary, a")].filter((control) =>
      control.checkVisibility(),
    );
    const isSmall = (control) => Math.min(control.offsetWidth, control.offsetHeight) < 64;
    const { left, right, top, bottom } = document.getElementById("stop").getBoundingClientRect();
    return [
      ...violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`),
      ...controls.filter(isSmall).map((control) => `small: ${control.id} ${control.textContent}`),
      ...(document.documentElement.scrollWidth > innerWidth ? ["scrolls sideways"] : []),
      ...(document.elementFromPoint((left + right) / 2, (top + bottom) / 2)?.id === "stop" ? [] : ["STOP is hidden"]),
    ];
  });
  assert.deepEqual(faults, []);
}
