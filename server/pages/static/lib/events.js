// Follow a resource by server-sent events, through fetch since EventSource cannot send a token.
//
// A browser allows six connections to a host for all its tabs together. So a hidden tab lets go of its
// stream, and of the visible ones only the few used most recently keep theirs; the others poll. Tabs
// agree on that by BroadcastChannel, since Web Locks are missing over plain HTTP on a classroom network.

import { ApiError } from "./api.js";
import { $, patch } from "./dom.js";

const MOST_STREAMS = 3;
const POLL_MS = 1500;
const LONGEST_RETRY_MS = 4000;
// The server speaks more often than this, so a longer silence is a connection that died unannounced.
const SILENCE_MS = 45_000;

export const hasEnded = ({ status }) => ["finished", "cancelled", "failed"].includes(status);

/**
 * Call `onUpdate(view)` with each event of the route `stream`, or with each reply of the route `poll`,
 * which gives the same view. The same view may come twice. Lost connections are shown and retried for
 * ever. It ends with the auction, or with a refusal, which goes to `onError`. Returns a function that stops.
 */
export function follow(api, { stream, poll, onUpdate, onError }) {
  const tabs = new BroadcastChannel("walras-streams");
  const me = Math.random();
  let newer = new Set();
  let attempt = new AbortController();
  let stopped = false;
  let failures = 0;

  const crowded = () => newer.size >= MOST_STREAMS;

  function deliver(view) {
    failures = 0;
    patch($("#connection"));
    try {
      if (!stopped) onUpdate(view);
    } catch (error) {
      reportError(error);
    }
    if (hasEnded(view)) stop();
  }

  async function run({ signal }) {
    while (!signal.aborted) {
      try {
        if (crowded() || document.hidden) {
          deliver(await api.json("GET", poll, { signal }));
          // A hidden tab still looks now and then, so that its title can call for attention.
          await sleep(document.hidden ? 4 * POLL_MS : POLL_MS);
        } else {
          await readEvents(api, stream, signal, deliver);
          await sleep(POLL_MS / 3);
        }
      } catch (error) {
        if (signal.aborted) return;
        if (error instanceof ApiError && !error.passing) {
          stop();
          return onError(error);
        }
        if (failures++) patch($("#connection"), "The connection is lost. Trying again…");
        await sleep(Math.min(LONGEST_RETRY_MS, 200 * 2 ** failures) * (0.5 + Math.random() / 2));
      }
    }
  }

  function restart() {
    attempt.abort();
    if (!stopped) run((attempt = new AbortController()));
  }

  function wake() {
    if (!document.hidden) {
      newer = new Set();
      tabs.postMessage(me);
    }
    restart();
  }

  function stop() {
    stopped = true;
    attempt.abort();
    listening.abort();
    tabs.close();
    patch($("#connection"));
  }

  tabs.onmessage = ({ data }) => {
    if (!crowded() && newer.add(data) && crowded()) restart();
  };
  const listening = new AbortController();
  const { signal } = listening;
  document.addEventListener("visibilitychange", wake, { signal });
  addEventListener("online", wake, { signal });
  addEventListener("focus", () => crowded() && wake(), { signal });
  wake();
  return stop;
}

async function readEvents(api, path, signal, deliver) {
  const response = await api.request("GET", path, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (;;) {
    const watchdog = setTimeout(() => reader.cancel(), SILENCE_MS);
    const { value, done } = await reader.read().finally(() => clearTimeout(watchdog));
    if (done || signal.aborted) return;
    const events = (pending + value.replaceAll("\r", "")).split("\n\n");
    pending = events.pop();
    // Each event is a whole view, so of several that came together only the last matters.
    const latest = events.map(dataOf).findLast(Boolean);
    if (latest) deliver(JSON.parse(latest));
  }
}

function dataOf(event) {
  const lines = event.split("\n").filter((line) => line.startsWith("data:"));
  return lines.map((line) => line.slice("data:".length)).join("\n");
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
