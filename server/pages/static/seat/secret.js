// Secrets that this browser makes up, and that no link carries.

import { memory } from "../lib/memory.js";

export const secret = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );

/** The `Walras-Key`, by which this browser can read back what it sent, and the operator's copy of the link cannot. */
export function ownKey() {
  const kept = memory("key", { lasting: true });
  if (!kept.read()) kept.write(secret());
  return kept.read();
}
