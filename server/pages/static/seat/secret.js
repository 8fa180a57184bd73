// The secret that this browser makes up, and that no link carries.

import { secret } from "../lib/api.js";
import { memory } from "../lib/memory.js";

/** The `Walras-Key`, by which this browser can read back what it sent, and the operator's copy of the link cannot. */
export function ownKey() {
  const kept = memory("key", { lasting: true });
  if (!kept.read()) kept.write(secret());
  return kept.read();
}
