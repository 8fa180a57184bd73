// The operator's controls over an auction that has not ended.

import { field, h } from "../lib/dom.js";
import { splitDuration } from "../lib/times.js";
import { typedMoney } from "../lib/typing.js";
import { actButton, confirmAct } from "./acts.js";
import { actionButton } from "./session.js";

/** @param {import("./acts.js").Desk} desk */
export function controls(desk) {
  const { pause, resume } = desk.state.acts;
  const cancelling = { title: "Cancel this auction?", action: "Cancel the auction", dismiss: "Keep it", route: "cancel" };
  return [
    pause && actionButton("button", "Pause", () => desk.command("pause"), { key: "pause" }),
    resume && actionButton("button.primary", "Resume", () => desk.command("resume"), { key: "pause" }),
    actButton(desk, "cancel", "button.danger", "Cancel", cancelling),
  ];
}

/** @param {import("./acts.js").Desk} desk It stands beside the countdown, and shows and hides with it. */
export function extendButton(desk) {
  /** @type {import("./acts.js").Dialog} */
  const dialog = {
    title: "More time for this round",
    action: "Add",
    route: "extend",
    fields() {
      const seconds = h("input", { value: 60, required: true });
      const read = () => {
        const [number, size] = splitDuration(seconds.value);
        return { seconds: typedMoney(number).times(size).toNumber() };
      };
      return [field("Seconds to add", seconds, "Or with a unit, such as 2 hours."), read];
    },
  };
  return actionButton("button.small", "Give more time", () => confirmAct(desk, () => desk.state.acts.extend, dialog));
}
