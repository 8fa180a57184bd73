// An auction's files. They need the token, so they are fetched and then handed to the browser to save.

import { h } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { hasCutOff } from "../lib/notice.js";
import { actionButton } from "./session.js";

const FILES = [
  ["Excel workbook", "xlsx"],
  ["CSV", "csv"],
  ["Price chart (SVG)", "svg"],
  ["Log", "jsonl"],
];
const KEPT_MS = 60_000;

/** Save the log, or an export of one `table` or of all. */
export async function saveFile(api, { id, name }, kind, table) {
  const [route, query] = kind === "jsonl" ? ["log", {}] : ["export", { as: kind, table }];
  const response = await api.request("GET", `/auctions/${id}/${route}`, { query });
  const href = URL.createObjectURL(await response.blob());
  h("a", {
    href,
    download: `${name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || id}.${kind}`,
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export function downloads(api, state) {
  const { status, ranked, format } = state;
  const table = status === "finished" ? "result" : ranked ? "ranks" : "rounds";
  const save = (kind) => saveFile(api, state, kind, kind === "csv" ? table : null);
  const { priced, posts_prices } = traitsOf(format);
  const files = FILES.filter(([, kind]) => kind !== "svg" || (priced && !hasCutOff(state)) || posts_prices);
  return [
    h("h2", "Download"),
    h(
      ".row",
      files.map(([label, kind]) => actionButton("button", ranked && kind === "svg" ? "Chart (SVG)" : label, () => save(kind))),
    ),
  ];
}
