// The one sealed round: hand in a list of bids.

import { keptPackages } from "../forms/packages/kept.js";
import { blankDraft, draftOf, editorOf, listOf } from "../forms/values/kinds.js";
import { h } from "../lib/dom.js";
import { paymentRule } from "../lib/formats.js";
import { inRates, MANUAL_AWARD } from "../lib/notice.js";
import { hasTotal } from "../lib/tenders.js";
import { timeWords } from "../lib/times.js";
import { sharesQuestion } from "./shares.js";

export function bidsQuestion(question, desk) {
  const { places, values } = desk;
  if (hasTotal(places.rules)) return sharesQuestion(desk);
  const asBid = paymentRule(places.rules.payments).as_bid;
  const { closes_at: closes } = desk.state.auction;
  const sent = question.bids?.length > 0 && { kind: "bids", bids: question.bids };
  const kept = keptPackages(desk);
  const saved = kept.read().length > 0 && { kind: "bids", bids: kept.read() };
  const given = sent || saved || (values && desk.helps && !asBid && listOf(places).from(values));
  return {
    title: question.amends ? "Amend your bids." : "Hand in your bids.",
    blank: () => (given ? draftOf(places, given) : blankDraft(places, "bids")),
    view(entries, draft) {
      const { body, value, ...rest } = editorOf(draft).view(entries, draft);
      const none = value.bids.length === 0;
      const isKept = JSON.stringify(value.bids) === JSON.stringify(kept.read());
      const keep = () => void kept.write(value.bids);
      return {
        ...rest,
        // A list of packages may take days to work out, and a draft lasts only as long as its tab.
        more:
          draft.packages &&
          !none &&
          (isKept
            ? h("p.hint", { key: "kept", role: "status" }, "This list is kept on this device. It counts only once you send it.")
            : entries.button("button.quiet", "Keep on this device, to send later", keep)),
        sent: () => draft.packages && kept.write([]),
        body: [
          h(
            "p.hint",
            closes
              ? `Nobody sees your bids until bidding closes, on ${timeWords(closes)}. Until then you can amend them, or take them back.`
              : "There is one round, and nobody sees your bids until it closes. Once sent, they cannot be changed.",
            places.rules.award === "manual" && ` ${MANUAL_AWARD}`,
          ),
          question.amends &&
            h(
              "p.notice",
              question.bids ? "" : "Only the browser that sent your list can show it. ",
              "What you send here takes the place of your whole list. Until then, that list stands.",
            ),
          asBid &&
            !inRates(places.rules) &&
            h(
              "p.notice.warn",
              "Each bid that wins is settled at its own price. If you bid just what it is worth to you, you gain nothing by winning it.",
            ),
          body,
        ],
        action: question.amends ? "Send the amended list" : "Send my bids",
        value: { bids: value.bids, revision: question.amends && question.amends + 1 },
        caution: none && {
          title: "Send no bids?",
          body: "You will get nothing and pay nothing.",
          action: "Send no bids",
        },
      };
    },
    verify: (answer) => desk.api.post(`/seat/answers/${question.round}/check`, answer),
    fromFile: (valuation) => draftOf(places, valuation),
  };
}
