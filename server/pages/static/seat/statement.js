// The page of a seat's own statement.

import { address } from "../lib/address.js";
import { Api, linkToken } from "../lib/api.js";
import { $, fill, h } from "../lib/dom.js";
import { memory } from "../lib/memory.js";
import { refusalWords } from "../lib/messages.js";
import { printButton, statementSheets } from "../lib/statement.js";

// A browser prints the page's address in the margin, and the token must not go out with a statement.
const kept = memory("statement");
if (linkToken()) kept.write(linkToken());
history.replaceState(null, "", location.pathname);

const token = kept.read() ?? "";
const onclick = () => location.assign(address(`/seat#${token}`));
const back = h("button", { type: "button", onclick }, "Back to your seat");

addEventListener("hashchange", () => location.reload());
new Api(token).get("/seat/statement").then(
  (sale) => {
    document.title = `Statement · ${sale.name}`;
    fill($("#tools"), back, printButton("Print"));
    fill($("#statements"), statementSheets(sale, sale.statements));
  },
  (error) => {
    const refused = [401, 403].includes(error.status);
    fill($("#tools"), !refused && back);
    fill($("#statements"), h("p.notice.bad", error.status === 403 ? "This link does not open a seat." : refusalWords(error)));
  },
);
