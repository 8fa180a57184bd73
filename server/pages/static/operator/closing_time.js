// A tender that follows another, or is copied from it, needs a closing time of its own.

import { field, h } from "../lib/dom.js";
import { wallTime, withOffset } from "./create/particulars.js";

export function noonTomorrow() {
  const noon = new Date(Date.now() + 86_400_000);
  noon.setHours(12, 0, 0, 0);
  return wallTime(noon.toISOString());
}

/**
 * @param {string} [planned] It is offered again if it is still to come.
 * @returns {[unknown, () => string]} The control, and a function that reads it.
 */
export function closingField(planned = "") {
  const value = Date.parse(planned) > Date.now() ? wallTime(planned).slice(0, 16) : noonTomorrow();
  const soonest = wallTime(new Date(Date.now() + 60_000).toISOString()).slice(0, 16);
  const box = h("input", { type: "datetime-local", value, min: soonest, required: true });
  return [field("Bidding closes at", box, "In your own time zone."), () => withOffset(box.value)];
}
