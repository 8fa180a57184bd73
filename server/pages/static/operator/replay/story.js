// What a round asked and why, and what came of it, in words.

import { kindOf } from "../../kinds/index.js";
import { showLots, showMoney } from "../../lib/money.js";
import { listed } from "../../lib/words.js";
import { pressureWords } from "../market.js";

/** `{ lede, details }` for the logged `round`. `before` is the report of the round before it, if any. */
export function story(round, before, rules) {
  const { report } = round;
  const clinches = (report.clinches ?? []).map(
    ({ bidder, lots, price }) =>
      `${bidder} won ${showLots(lots, rules.lot)} at ${showMoney(price, rules.tick)}`,
  );
  const details = [
    !round.settlement && aftermath(round, rules),
    clinches.length &&
      `The others no longer wanted enough to take everything, so ${listed(clinches, "and", 8)}.`,
  ];
  return {
    lede: round.settlement ? settlement(round) : kindOf(round).lede(round, before ?? {}, rules),
    details: details.filter(Boolean),
  };
}

function settlement(round) {
  const names = (round.legs ?? [round]).flatMap(({ context }) => context.without).filter((name) => typeof name === "string");
  const without = listed([...new Set(names)], "or", 4) || "a winner";
  if (round.kind === "packages")
    return `Settlement: the winners are final, and this round looked for the best allocation without ${without}. That sets its payment.`;
  return `Settlement: the prices are final, and this round asked where they would have ended without ${without}. That sets its discount.`;
}

function aftermath({ kind, report }, rules) {
  const pressure = pressureWords(report);
  const told = kindOf({ kind }).aftermath;
  if (told) return told(report, pressure, rules);
  if (!report.over_demanded) return null;
  return pressure ? `Now ${pressure}.` : "Now demand can meet supply for every good.";
}
