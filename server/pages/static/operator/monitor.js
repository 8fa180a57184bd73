// Where a running auction stands.

import { kindOf } from "../kinds/index.js";
import { h } from "../lib/dom.js";
import { showMoney } from "../lib/money.js";
import { timeWords } from "../lib/times.js";
import { listed } from "../lib/words.js";
import { figures } from "./labels.js";
import { pressureWords } from "./market.js";
import { solvingWords } from "./packages.js";

/** What is going on, in a sentence that tells nothing private. */
export function phaseWords({ status, settlement, kind, ranked, closes_at: closes }) {
  if (status === "closed") return "Bidding has closed, and the award is still to be made.";
  if (closes && status === "running") return `Bidders can send and amend their bids until ${timeWords(closes)}.`;
  if (closes) return "Paused. Bidding still closes on time, but nothing is worked out.";
  if (ranked) return status === "paused" ? "Paused." : "Working out the places.";
  if (status === "paused")
    return "Paused. Bidders can still answer, but no round closes and the clock stands still.";
  if (settlement && kind === "packages") return "The winners are final. Settlement rounds now work out what each pays.";
  if (settlement) return "The prices are final. A few settlement rounds now work out each winner’s discount.";
  return kindOf({ kind }).asking ?? "Working out the next round.";
}

export function standing(state) {
  if (state.ranked) return h("p.lede", phaseWords(state));
  const { askingSince } = kindOf(state);
  const pressure =
    state.status === "running" && !state.settlement && askingSince && pressureWords(state.report ?? {});
  return [
    figures(
      [state.settlement ? "Settlement round" : "Round", showMoney(state.round)],
      ["Answered", `${showMoney(state.answered)} of ${showMoney(state.asked)}`],
      state.report.gap && ["Best total", showMoney(state.report.best, 1)],
      state.report.gap && ["Gap", showMoney(state.report.gap, 1)],
    ),
    h(
      ".stack.tight",
      h("p.lede", state.solving ? solvingWords(state.solving) : pressure ? askingSince(pressure) : phaseWords(state)),
      h(
        "p.hint",
        state.waiting_for.length
          ? `${state.closes_at ? "Nothing yet from" : "Waiting for"} ${listed(state.waiting_for, "and", 6)}.`
          : "Everyone has answered.",
      ),
    ),
  ];
}
