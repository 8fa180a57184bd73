// The notice of results, on a sheet of its own. It names no bidder, so it can be published as it is.

import { address } from "../lib/address.js";
import { $, fill, h } from "../lib/dom.js";
import { useCurrency } from "../lib/money.js";
import { inRates, NO_CASH, noticeTables } from "../lib/notice.js";
import { paymentWords } from "../lib/results.js";
import { printButton } from "../lib/statement.js";
import { timeWords } from "../lib/times.js";
import { saveFile } from "./downloads.js";
import { actionButton, auctionPath as path, observerToken, operatorPage } from "./session.js";

operatorPage(async (/** @type {import("../lib/api.js").Api} */ api) => {
  const [state, scenario] = await Promise.all([api.get(path), api.get(`${path}/scenario`)]);
  const statistics = state.result?.statistics;
  const save = (/** @type {string} */ kind) => () => saveFile(api, { ...state, name: `${state.name} notice` }, kind, "statistics");
  useCurrency(state.currency);
  document.title = `Notice of results · ${state.name}`;
  fill(
    $("#tools"),
    h("a.button", { href: address(`${path}${observerToken ? `#${observerToken}` : ""}`) }, "Back to the auction"),
    statistics && h(".row", actionButton("button", "CSV", save("csv")), actionButton("button", "Excel", save("xlsx")), printButton("Print")),
  );
  const sheet = () =>
    h(
      "article.statement",
      { "aria-label": "Notice of results" },
      h(
        "header.stack.tight",
        h("p.eyebrow", "Notice of results"),
        h("h2", state.name),
        h("p.hint", `Auction ${state.id}`, state.closes_at && ` · bidding closed ${timeWords(state.closes_at)}`),
      ),
      noticeTables(statistics, scenario),
      h("p.small", paymentWords(scenario), inRates(scenario) && ` ${NO_CASH}`),
    );
  fill($("#statements"), statistics ? sheet() : h("p.notice", "There is a notice of results once a sealed auction has finished."));
});
