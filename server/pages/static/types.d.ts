// What the pages need of a kind of question, and as much of the API's documents as the kinds read.
// `Q` is the kind's question, and `A` an answer to it.

import type { Places } from "./forms/places.js";
import type { Api } from "./lib/api.js";
import type { money } from "./lib/money.js";
import type { memory } from "./lib/memory.js";
import type { Best } from "./sets/best.js";

export interface Kind<Q, A> {
  // The seat's page.

  form(question: Q, desk: Desk): Form;
  /** Makes the chart for the `drawing` that the form's view gives. */
  formChart?(): Chart;
  /** Whether the form reads `desk.history`, which is then fetched first. */
  needsHistory?: boolean;
  /** Whether an answer can say that a `person` gave it, which keeps the automatic step steady. */
  paced?: boolean;
  /** Whether the form shows each good's values beside it. If not, they stand above it. */
  linesShowValues?: boolean;
  /** Whether the form shows the prices, so that the board beside it need not. */
  listsPrices?: boolean;
  /** What came of the seat's last round, from the `last_round` of its state. It stands above the question. */
  lastRound?(news: any, places: Places): Content | null;
  /** Whether, by the same news, the seat will be asked nothing more. */
  isOut?(news: any, places: Places): boolean;
  /** The answer that a valuation on the device gives. It needs `retell` and `stake`. */
  fromValues?(question: Q, valuation: Valuation, desk: Desk): Suggestion;
  /** An answer as one sentence, for the bidder to confirm. */
  retell?(question: Q, answer: A, places: Places): string;
  /** The most that an answer can cost. Below 0, the least that it brings in. */
  stake?(question: Q, answer: A, places: Places): Exact | null;
  /** A warning, if by this valuation the answer loses money or takes more than can be used. */
  regret?(question: Q, answer: A, places: Places, valuation: Valuation): string | undefined;
  /** Sentences on parts of an answer that the house would accept, but that cannot count as they are written. */
  warnings?(question: Q, answer: A, places: Places): string[];
  /** `[name, text]` for what the seat holds, under the prices. */
  facts?(question: Q, places: Places): [string, Content][];
  /** The prices that play values are set against, or null for none. By default, the question's `prices`. */
  pricesAsked?(question: Q): Prices | null;
  /** Where a good's price ends, if prices move within the round. */
  endPrice?(question: Q, good: string, rules: Rules): Amount | Exact;

  // The monitor and the projector.

  /** What bidders are doing. A whole room may read it, so it tells nothing private. */
  asking: string;
  /** For the operator alone, in place of `asking`. `pressure` says where demand misses supply. */
  askingSince?(pressure: string): string;

  // The charts of the monitor and the replay.

  /** Captions for the prices and the demand of an auction that opens with this kind. */
  captions?: { prices: string; demand: string };
  /** A card drawn from a round in full. It is hidden when `data` gives null. */
  drawing?: {
    title: string;
    caption?: string;
    chart(): Chart;
    data(round: Round<Q, A>, rules: Rules): object | null;
  };

  // The replay.

  /** What the round asked, and why. `before` is the report of the round before it. */
  lede(round: Round<Q, A>, before: Report, rules: Rules): string;
  /** What came of the round. By default, where demand misses supply after it. */
  aftermath?(report: Report, pressure: string, rules: Rules): string | null;
  /** One bidder's answer, line by line. Lines past `context.most` are not shown, and may be left out. */
  answerLines(question: Q, answer: A, context: { rules: Rules; round: Round<Q, A>; most: number; bidder: string }): Content[];
  /** How many lines the whole answer has, if `answerLines` leaves some out. */
  lineCount?(answer: A): number;
}

/** As `questionCard` in seat/question.js uses it. `view` gives what `liveForm` draws. */
export interface Form {
  title: string;
  /** The prices asked about, in a line, for above an answer from values. */
  setting?: string;
  blank(): object;
  view(entries: Entries, draft: any): object;
  verify?(answer: any): Promise<unknown>;
  /** The draft for a valuation read from a file. With it, the card offers to read one. */
  fromFile?(valuation: any): object;
}

/** A `remark` stands beside the answer. With a `caution` it is never sent without the person's word. */
export interface Suggestion {
  answer: any;
  remark?: string;
  /** The whole answer, if one sentence cannot hold it. */
  lines?: string[];
  caution?: { title: string; body: string; action: string };
}

/** A set that an answer declares best at some prices, which are given for each place, in ticks. */
export interface Moment {
  ticks: Exact[];
  best: Best;
}

/** As much of seat/desk.js as the forms use. */
export interface Desk {
  api: Api;
  state: { auction: any; seat: any; last_round?: any; answered?: any; leaving: "struck" | "held" | "final" | null };
  update(state: Desk["state"]): void;
  places: Places;
  history: { items: { round: number; question: any; answer: any }[] };
  /** The bidder's valuation, if the page knows it. */
  known: Valuation | null;
  kept: {
    read(): { valuation?: Valuation | null; unattended?: boolean };
    suggest(question: any, desk: Desk): Suggestion | null;
  };
  /** The stops that lay beyond the end of their leg, or the draft that answered the last window. */
  stops: ReturnType<typeof memory>;
  editValues(): void;
  setUnattended(unattended: boolean): void;
  leave(): void;
}

/** The controls of forms/entries.js. */
export interface Entries {
  places: Places;
  rules: Rules;
  slips: object[];
  form: { edited(focus?: string): void };
  slip(id: string, message: string): Element | false;
  quantity(lots: number): string;
  button(selector: string, label: string, edit: () => string, attributes?: object): Element;
  remover(list: unknown[], index: number, what: string, focus: string): Element;
  choice(holder: object, key: string, spec: object): Element;
  amount(holder: object, key: string, spec: object): { node: Element; value?: Exact };
  lots(holder: object, key: string, spec: object): { node: Element; value?: number };
  perGood(
    cells: object,
    id: string,
    blank: (good: Good) => unknown,
    control: (good: Good) => object,
  ): { entries: { good: Good; node?: Element; value?: any }[]; nodes: Content[] };
}

export interface Chart {
  element: Element;
  draw(data: any): void;
}

/** Children, as `h` takes them. */
export type Content = Node | string | Content[];

export type Amount = string | number;
export type Exact = ReturnType<typeof money>;
export type Prices = Record<string, Amount>;
export type Bundle = Record<string, number>;

export interface Choice {
  goods: Record<string, number[]>;
  total?: number[];
}

export interface DemandSet {
  bundles?: Bundle[];
  base?: Bundle;
  choices?: Choice[];
  cancels?: Choice[];
  within?: Choice;
}

/** A good as forms/places.js gives it. */
export interface Good {
  name: string;
  place: number;
  sign: number;
  fewest: number;
  most: number;
  supply: number;
  secret_reserve?: boolean;
  reserve: Amount | null;
  start: Amount | null;
}

export interface WrittenBid {
  quantity: number;
  values: Prices;
  caps: Bundle | undefined;
  side: string | undefined;
}

/** A bid in a format of packages: all of a `bundle` for its `value`, or else an ordinary one. */
export interface ListedBid extends Partial<WrittenBid> {
  bundle?: Bundle;
  value?: Amount;
  min_quantity?: number;
  group?: string | string[];
}

/** A valuation of any kind, with the fields of its own. */
export interface Valuation {
  kind: string;
  values?: Record<string, Amount | Amount[]>;
  limit?: number | null;
  bids?: WrittenBid[];
  entries?: { bundle: Bundle; value: Amount }[];
  curves?: { nothing: Amount; prices: object }[];
  income?: Amount;
  alpha?: Amount;
  quality?: Prices;
}

export interface Leg {
  round: number;
  settlement: boolean;
  prices: Prices;
  direction: Record<string, number>;
  ticks: number;
  within_budget?: boolean;
  standing: DemandSet;
}

export interface Window {
  round: number;
  settlement: boolean;
  low: Prices;
  high: Prices;
  prices: Prices;
  within_budget?: boolean;
  standing?: DemandSet;
}

export interface LegAnswer {
  changes: { after: number; demand: DemandSet }[];
}

export interface Holding {
  good: string | null;
  payment: Amount;
}

/** A scenario, or a seat's brief. */
export interface Rules {
  format: string;
  // Both are amounts, but tsc infers from the defaults in lib/money.js that it takes only numbers.
  tick: any;
  lot: any;
  total?: Amount | null;
  payments?: string;
  quote?: string;
  goods: { name: string }[];
  trades: { name: string }[];
  rules?: AllocationRule[];
  credit?: string;
  budget?: Amount | null;
}

/** One of the house's rules on who may win what. `most` and `least` may be shares, such as "40%". */
export interface AllocationRule {
  kind: "cap" | "minimum" | "winners";
  bidders?: string[];
  goods?: string[];
  weights?: Record<string, Amount>;
  most?: string | number;
  least?: string | number;
  fewest?: number;
}

/** A logged round. `question` has what all were asked, and `seats` the rest, for each bidder. */
export interface Round<Q, A> {
  context: Record<string, unknown>;
  question: Partial<Q>;
  seats: Record<string, Partial<Q>>;
  answers: Record<string, A>;
  /** Where a leg ended early. The answers stop there. */
  ended?: number;
  /** The rounds that the house ran inside a window. */
  legs?: (Round<any, any> & { kind: string })[];
  report: Report;
}

export interface Report {
  prices?: Prices;
  demand?: Record<string, [number, number]>;
  /** In package-rounds: the best total of the bids so far, and the most by which it could be beaten. */
  best?: Amount;
  gap?: Amount;
  over_demanded?: string[];
  under_demanded?: string[];
  /** By bidder: the points held and the eligibility, and the news for its seat alone. */
  eligibility?: Record<string, [number, number | null]>;
  private?: Record<string, any>;
  connections?: Connection[];
  assignment?: Record<string, string | null>;
}

/** `bidder`, who holds `holding`, likes `good` just as well at `price`. With no bidder, it is the reserve. */
export interface Connection {
  bidder: string | null;
  holding: string | null;
  good: string;
  price: Amount;
}
