// Talks to the chair.

import { part, sentence, write } from "./dom.js";

const RECONNECT_MS = 1000;
/** A picture of the ride that is older than this must not pass for the present. */
const STALE_MS = 2500;

/** The token arrives once in the link, and is then taken out of sight. */
function pair() {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given && /^\w+$/.test(given)) {
    localStorage.setItem("token", given);
    history.replaceState(null, "", location.pathname);
  }
  return localStorage.getItem("token") ?? "none";
}

/** This connection's number, and the stop count last shown. With them the chair can refuse an order that comes late. */
const seen = { page: 0, presses: 0 };
let token = pair();
addEventListener("hashchange", () => (token = pair()));

/**
 * @param {string} route
 * @param {unknown} [body] With one, it is a POST.
 * @returns {Promise<any>}
 */
export async function call(route, body) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const request = body === undefined ? { headers } : { headers, method: "POST", body: JSON.stringify(body) };
  const response = await fetch(`api/${route}`, request).catch(() => {
    throw new Error("the chair does not answer");
  });
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (!response.ok) throw new Error(answer.error, { cause: response.status });
  return answer;
}

/** @param {string} text */
const alarm = (text) => write(part("alarm"), text);

/**
 * @param {string} route
 * @param {unknown} body
 */
export function order(route, body) {
  call(route, body).then(
    () => alarm(""),
    (error) => alarm(sentence(error)),
  );
}

export function stop() {
  call("stop", {}).catch(() => alarm("STOP did not reach the chair. Say stop, or use its switch."));
}

/** @param {string} text */
export const say = (text) => order("say", { text, ...seen });

async function explainSilence() {
  const isUnpaired = await call("pairing").then(
    () => false,
    (error) => error.cause === 401,
  );
  alarm(
    isUnpaired
      ? "This screen is not paired, so only STOP works. Open the link that Sayway showed when it started."
      : "No contact with the chair. Trying again.",
  );
}

/** @param {(view: View | null) => void} show It gets null when the contact is lost. */
export function watch(show) {
  if (document.hidden) return document.addEventListener("visibilitychange", () => watch(show), { once: true });
  [seen.page] = crypto.getRandomValues(new Uint32Array(1));
  const socket = new WebSocket(`ws://${location.host}/api/view/${seen.page}`, ["sayway", `token.${token}`]);
  let isFirst = true;
  let timer = setTimeout(giveUp, 4 * STALE_MS);
  function giveUp() {
    clearTimeout(timer);
    socket.onclose = socket.onmessage = null;
    socket.close();
    show(null);
    explainSilence().then(() => setTimeout(() => watch(show), RECONNECT_MS));
  }
  socket.onclose = giveUp;
  socket.onmessage = (message) => {
    // The answer tells the chair that its rider still has a STOP button.
    if (document.hidden) return giveUp();
    socket.send("next");
    clearTimeout(timer);
    timer = setTimeout(giveUp, STALE_MS);
    if (isFirst) alarm("");
    isFirst = false;
    const view = JSON.parse(message.data);
    seen.presses = view.presses;
    show(view);
  };
}
