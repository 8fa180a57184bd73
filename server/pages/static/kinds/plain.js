// Any kind of question that has no module of its own, such as a plug-in's.

/** @import { Kind } from "../types.js" */

import { plainLines } from "../lib/plain_words.js";
import { count } from "../lib/words.js";
import { plainQuestion } from "../questions/plain.js";

/** @type {Kind<object, object>} */
export const plain = {
  form: plainQuestion,
  asking: "Bidders are answering.",
  lede: ({ question, answers }, _, rules) =>
    `${[`${count(Object.keys(answers).length, "bidder")} answered`, ...plainLines(question, rules)].join(". ")}.`,
  answerLines: (_, answer, { rules }) => plainLines(answer, rules),
};
