// The server's refusals are written for programs and files. Here they are put in the words of the page.

import { bundleWords, capitalised, sentence } from "../lib/words.js";

const NOUNS = { bids: "bid", entries: "entry", curves: "curve" };
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const BUNDLE = String.raw`\{(?:${QUOTED}: -?\d+(?:, )?)*\}`;

export function plainly(error, rules) {
  if (error.status === 0) return error.message;
  const told = error.message
    .replace(/^(name|round \d+): /, "")
    .replace(/ \(entries\[\d+\], [^)]*\)/g, "")
    .replace(/; if the goods are worth more together.*$/, "")
    .replace(
      new RegExp(String.raw`${BUNDLE}|${QUOTED}|\b(bids|entries|curves)\[(\d+)\]|\bmay_sell\b`, "g"),
      (text, list, index) => {
        if (list) return `${NOUNS[list]} ${Number(index) + 1}`;
        if (text === "may_sell") return "your right to sell";
        return text.startsWith("{") ? inWords(text, rules) : `“${text.slice(1, -1)}”`;
      },
    );
  return sentence(capitalised(told));
}

function inWords(written, rules) {
  try {
    return `“${bundleWords(JSON.parse(written), rules)}”`;
  } catch {
    return written;
  }
}
