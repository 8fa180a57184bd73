// The public HTTP API, as the pages call it.

import { address } from "./address.js";

const ROOT = address("/api/v1");
const RETRY_MS = 1000;
// Long enough to upload a large file, or to audit a long auction.
const LONG_WAIT_MS = 300_000;

/** A refusal, with the server's `problem` document. `status` is 0 if the server could not be reached. */
export class ApiError extends Error {
  constructor(status, problem) {
    const { detail } = problem;
    super(typeof detail === "string" ? detail : `The server answered with status ${status}.`);
    this.status = status;
    this.problem = problem;
  }

  /** Whether the same request may well succeed in a moment. */
  get passing() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

/** The token in a link. A fragment is never sent to a server, so it stays out of logs. */
export function linkToken(link = location.href) {
  const fragment = link.split("#").slice(1).join("#");
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

/** For a bidder, whose round may close while a request hangs. */
export const SHORT_WAIT_MS = 5000;

export class Api {
  #timeouts = new Map();

  /** A request is given up after `patience` milliseconds, or twice as many each time that it is tried again. */
  constructor(token, patience = LONG_WAIT_MS, headers = {}) {
    this.token = token;
    this.headers = headers;
    this.patience = patience;
  }

  /**
   * The response to a request, or an ApiError. `body` is sent as it is if it is a Blob, else as JSON.
   * An array in `query` repeats its parameter. What `read(response)` does counts towards the time limit.
   */
  async request(method, path, { signal, ...options } = {}, read = (response) => response) {
    const limit = new AbortController();
    const patience = options.body instanceof Blob ? LONG_WAIT_MS : this.patience;
    const asked = `${method} ${path}`;
    const timeouts = this.#timeouts.get(asked) ?? 0;
    const timer = setTimeout(() => limit.abort(), Math.min(patience * 2 ** timeouts, 4 * LONG_WAIT_MS));
    // A signal serves one request at a time. AbortSignal.any is too new for many phones.
    if (signal) signal.onabort = () => limit.abort();
    try {
      const reply = await read(await this.#send(method, path, { ...options, signal: limit.signal }));
      this.#timeouts.delete(asked);
      return reply;
    } catch (error) {
      if (!limit.signal.aborted || signal?.aborted) throw error;
      this.#timeouts.set(asked, timeouts + 1);
      throw new ApiError(0, {
        detail: "The server did not reply in time. Check your connection, then try again.",
      });
    } finally {
      clearTimeout(timer);
    }
  }

  async #send(method, path, { body, query = {}, signal }) {
    if (!/^[\x20-\x7e\xa0-\xff]*$/.test(this.token))
      throw new ApiError(401, { detail: "This link is damaged." });
    const headers = { ...this.headers, Authorization: `Bearer ${this.token}` };
    if (body !== undefined)
      headers["Content-Type"] = body instanceof Blob ? "application/octet-stream" : "application/json";
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value ?? []].flat().map((each) => [name, each]),
    );
    const url = `${ROOT}${path}${pairs.length ? `?${new URLSearchParams(pairs)}` : ""}`;
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(url, { method, headers, body: sent, signal, cache: "no-store" }).catch(
      unreachable,
    );
    if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
    return response;
  }

  json(method, path, options) {
    const read = (response) => (response.status === 204 ? null : response.json().catch(unreachable));
    return this.request(method, path, options, read);
  }

  get(path, query) {
    return this.json("GET", path, { query });
  }

  post(path, body, query) {
    return this.json("POST", path, { body, query });
  }

  put(path, body, query) {
    return this.json("PUT", path, { body, query });
  }

  delete(path) {
    return this.json("DELETE", path);
  }
}

/** Text that nobody can guess. */
export const secret = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** `api`, for a request that takes effect once however often it is sent with this `key`. */
export const keyed = (api, key) => new Api(api.token, api.patience, { ...api.headers, "Idempotency-Key": key });

/** The reply to `request()`, however long the server is away. */
export async function persist(request) {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!error.passing) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

function unreachable(error) {
  if (error.name === "AbortError") throw error;
  throw new ApiError(0, { detail: "The server cannot be reached. Check your connection, then try again." });
}
