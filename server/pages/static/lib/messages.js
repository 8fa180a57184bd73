// The server's refusals, flags and notes on a page. Whatever a page must know of one comes as data beside its
// sentence, so here a sentence only gets the reader's quotation marks and the reader's marks in numbers.

import { localMarks } from "./money.js";
import { capitalised, own, sentence } from "./words.js";

const NOUNS = { bids: "bid", entries: "entry", curves: "curve", goods: "good", trades: "trade", bidders: "bidder" };
// A page has no box of these names.
const UNSEEN = ["name", "valuation", "bids", "changes", "after", "demand", "bundles", "prices"];
const PIECE = /"(?:[^"\\]|\\.)*"|\w+(?:[.,]\w+)*/g;
const NUMBER = /^(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+\.\d+)$/;

/** `text` as a sentence. */
export const plainly = (text) => sentence(capitalised(text.replace(PIECE, typeset)));

/** What is at fault in a refusal, and why. `nameOf(list, index)` may name a good, a trade or a bidder. */
export function refusalWords({ problem = {}, message }, nameOf = () => null) {
  const { cause = message, path = [] } = problem;
  const subject = path.flatMap((step, at) => {
    if (typeof step === "string")
      return typeof path[at + 1] === "number" || UNSEEN.includes(step) ? [] : step.replaceAll("_", " ");
    const [noun, name] = [own(NOUNS, path[at - 1]), nameOf(path[at - 1], step)];
    return noun ? `${noun} ${name ? `“${name}”` : step + 1}` : [];
  });
  const why = cause.replace(PIECE, typeset);
  return sentence(capitalised(subject.length ? `${subject.join(", ")}: ${why}` : why));
}

function typeset(piece) {
  if (!piece.startsWith('"')) return NUMBER.test(piece) ? localMarks(piece) : piece;
  try {
    return `“${JSON.parse(piece)}”`;
  } catch {
    return piece;
  }
}
