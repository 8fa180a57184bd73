// An auction's files. They need the token, so they are fetched and then handed to the browser to save.

import { h } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { actionButton } from "./session.js";

const FILES = [
  ["Excel workbook", "xlsx"],
  ["CSV", "csv"],
  ["Price chart (SVG)", "svg"],
  ["Log", "jsonl"],
];
const KEPT_MS = 60_000;

export function downloads(api, { id, name, status, ranked, format }) {
  async function save(kind) {
    const table = kind !== "csv" ? null : status === "finished" ? "result" : ranked ? "ranks" : "rounds";
    const [route, query] = kind === "jsonl" ? ["log", {}] : ["export", { as: kind, table }];
    const response = await api.request("GET", `/auctions/${id}/${route}`, { query });
    const href = URL.createObjectURL(await response.blob());
    h("a", {
      href,
      download: `${name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || id}.${kind}`,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
  }

  const { priced, posts_prices } = traitsOf(format);
  const files = FILES.filter(([, kind]) => kind !== "svg" || priced || posts_prices);
  return [
    h("h2", "Download"),
    h(
      ".row",
      files.map(([label, kind]) => actionButton("button", ranked && kind === "svg" ? "Chart (SVG)" : label, () => save(kind))),
    ),
  ];
}
