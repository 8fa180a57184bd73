// The sections of the create form. Each shows only what the chosen format has a use for.

import { h } from "../../lib/dom.js";
import { FORMATS, PAYMENT_RULES, traitsOf } from "../../lib/formats.js";
import { count } from "../../lib/words.js";
import { paymentTitle } from "../labels.js";
import { askEntry } from "./asking.js";
import { draftGood, draftTrade, givenNames, keepsValues, keptNames, seatCount, seatNames } from "./draft.js";
import { houseRulesSection } from "./house_rules.js";
import { limitsFold } from "./limits.js";
import { optionEntries } from "./options.js";
import { particularsSection, roundTimeHint } from "./particulars.js";
import { HELP_ENTRY, topValueEntry } from "./people.js";
import { beginning, purposeCards } from "./purposes.js";
import { placesForm, ranksWanted } from "./ranked.js";
import { riskEntry } from "./risk.js";
import { isNamed, namedAuctions, rooms } from "./shapes.js";
import { isPlainTender, tenderSection } from "./tender.js";
import { unitHeadings } from "./units.js";

const MOST_CHOICES = 200;
const NUMBER = { inputmode: "decimal" };
const ENDS = [
  ["lowest", "The lowest that clear the market"],
  ["highest", "The highest that clear the market"],
];

const section = (title, ...content) =>
  h("section.card.stack", { "aria-label": title, key: title }, h("h2", title), content);

/** A select's options; none if there are so many names that typing one is easier. */
const choices = (names) =>
  names.length > MOST_CHOICES ? null : [["", "Choose…"], ...names.map((name) => [name, name])];

/** `controls` are from `controlsFor`. While `fresh`, folds open if the draft has something in them. */
export function sections(draft, controls, fresh) {
  const fold = (title, used, ...content) =>
    h("details", { key: title, open: fresh && used }, h("summary", title), h(".stack", content));
  const form = { draft, applies: traitsOf(draft.format).fields, fold, ...controls };
  if (draft.ranked) return section("The places", placesForm(form));
  const purpose = section("What it is for", purposeCards(form));
  if (draft.purpose === "places") return [purpose, section("The ranks", ranksWanted())];
  draft.hadParticulars ||= Boolean(draft.currency || draft.terms || draft.opens_at || draft.goods.some((good) => good.description || good.unit));
  const isPlain = draft.shape === "rent" || draft.purpose === "class";
  const particulars = (draft.hadParticulars || !isPlain) && particularsSection(form);
  if (draft.shape === "rent") {
    return [purpose, section("The rooms", rooms(form, keepsValues(draft))), bidders(form), particulars];
  }
  const how = isPlainTender(draft) ? [] : [rules(form), pace(form)];
  return [purpose, goods(form), bidders(form), draft.isTender && tenderSection(form), how, houseRulesSection(form, seatNames(draft)), particulars];
}

function goods({ draft, applies, entry, rows, fold }) {
  const locked = keepsValues(draft);
  const { needs_complements: needsComplements } = traitsOf(draft.format);
  const complements =
    applies.complement &&
    (needsComplements || draft.showComplements || draft.goods.some((good) => good.complement));
  const renamed = (before, now) =>
    [...draft.sellers, ...draft.curve, ...draft.limits].forEach(
      (row) => row.good === before && (row.good = now),
    );
  const buying = draft.shape === "buy";
  const ceilings =
    applies.selling && (buying || draft.sellers.length > 0 || draft.goods.some((good) => good.ceiling));
  const inRates = draft.quote === "rate";
  const { quantity, price } = unitHeadings(draft);
  const columns = [
    { name: "name", label: "Name", heading: "Good", readonly: locked, after: renamed },
    { name: "supply", label: "Quantity", heading: quantity, ...NUMBER },
    inRates && { name: "ceiling", label: "Highest rate", placeholder: "no limit", ...NUMBER },
    !buying && !inRates && { name: "reserve", label: "Reserve", heading: price("Reserve"), placeholder: "no floor", ...NUMBER },
    ceilings && !inRates && { name: "ceiling", label: "Ceiling", heading: price("Ceiling"), placeholder: buying ? "" : "none", ...NUMBER },
    applies.start && {
      name: "start",
      label: "Start",
      heading: price("Start"),
      placeholder: buying ? "automatic" : applies.start_required ? "" : "reserve",
      ...NUMBER,
    },
    applies.points && { name: "points", label: "Points", placeholder: "1", ...NUMBER },
    complements && { name: "complement", label: "Complement", check: true },
  ];
  const curve = [
    { name: "good", label: "Good", options: choices(draft.goods.map((good) => good.name.trim())) },
    { name: "quantity", label: "Quantity", heading: quantity, ...NUMBER },
    { name: "price", label: "Least price", heading: price("Least price"), ...NUMBER },
  ];
  const help = [
    inRates && "The quantity is the amount that you place. No bid above the highest rate wins.",
    !buying && !inRates && "The reserve is the least that one unit may sell for.",
    ceilings &&
      !inRates &&
      `The ceiling is the most that a seller is paid for one unit. At that price ${buying ? "the house does without" : "buyers share what there is"}.`,
    applies.start_required && !buying && "A price that falls needs a start above anything a bidder would pay.",
    complements && "A complement is wanted together with the other goods, as a gate is with a landing slot.",
    applies.points && "Each lot that a bidder holds uses so many points of its eligibility.",
    locked && "The names are fixed while the bidders’ values refer to them.",
  ];
  return section(
    buying ? "What the house buys" : "What is for sale",
    entry({ name: "name", label: "Name of the auction" }),
    rows("goods", "good", columns, draftGood, { locked }),
    h(
      "p.hint",
      draft.goods.length
        ? help.filter(Boolean).join(" ")
        : "The house offers nothing itself: there are only the trades below.",
    ),
    applies.complement &&
      draft.goods.length > 1 &&
      !needsComplements &&
      (draft.showComplements || !complements) &&
      entry({
        name: "showComplements",
        label: "Some goods are complements of the others",
        check: true,
        after: () => draft.goods.forEach((good) => (good.complement = false)),
      }),
    applies.supply_curve &&
      !buying &&
      fold(
        "A supply curve for the house",
        draft.curve.length > 0,
        h(
          "p.hint",
          "Each step is a part of the supply that the house keeps unless the price reaches that much.",
        ),
        rows("curve", "step", curve, () => ({ good: "", quantity: "1", price: "" })),
      ),
  );
}

function seatsHint(draft) {
  const named = keptNames(draft).size;
  const open = seatNames(draft).length - named;
  if (!named) return "Anyone with the room link can take one. A few too many is no harm.";
  return `${named} kept for named bidders, and ${open || "none"} open to the room link.`;
}

function bidders(form) {
  const { draft, applies, entry, cards, rows, fold } = form;
  const sharing = draft.shape === "rent";
  const seats = choices(seatNames(draft));
  const sellers = [
    { name: "bidder", label: "Bidder", options: seats },
    { name: "good", label: "Good", options: choices(draft.goods.map((good) => good.name.trim())) },
    { name: "lots", label: "Largest quantity", ...NUMBER },
  ];
  const trades = [
    { name: "name", label: "Name", heading: "Trade" },
    { name: "seller", label: "Seller", options: seats },
    { name: "buyer", label: "Buyer", options: seats },
    { name: "lots", label: "Quantity", ...NUMBER },
    applies.start && { name: "start", label: "Start", placeholder: "0", ...NUMBER },
  ];
  const uses = [
    draft.purpose === "class"
      ? { value: "bots", title: "Bots bid them", text: "The auction runs by itself, for you to watch." }
      : { value: "bots", title: "Take them as bids", text: "The server bids them as they stand. Nobody need be there." },
    { value: "play", title: "People play them", text: "As a class. Each seat sees its own values, in private." },
    { value: "none", title: "Leave them out", text: "People bid what the goods are worth to them." },
  ];
  const named = () => {
    const now = givenNames(draft).length;
    // A class has room for more than are named.
    if (!draft.seatsTyped && draft.purpose !== "class") draft.seats = String(now || beginning(draft).seats);
    else if (now > Number(draft.seats)) draft.seats = String(now);
  };
  const used = () => {
    draft.roles = draft.values === "play";
    if (draft.roles) draft.purpose = "class";
  };
  const valued = seatNames(draft).filter((name) => draft.valuations.has(name)).length;
  const selling = draft.sellers.length + draft.trades.length > 0;
  return section(
    sharing ? "Who shares" : "Who bids",
    sharing
      ? h("p", { key: "people" }, `${count(seatCount(draft), "person", "people")}, as many as the rooms hold.`)
      : h(
          ".grid",
          entry({
            name: "seats",
            label: "Number of seats",
            hint: seatsHint(draft),
            inputmode: "numeric",
            after: () => (draft.seatsTyped = true),
          }),
        ),
    draft.valuations.size > 0 &&
      h(
        ".stack.tight",
        { key: "values" },
        h("h3", `${count(valued, "seat comes", "seats come")} with values`),
        cards("values", "What to do with the values", uses, used),
      ),
    h(
      "div",
      fold(
        "Name the seats",
        false,
        entry({
          name: "names",
          label: "Names, one on each line",
          hint: "A named seat opens only by its personal link. To invite by mail, write: North Ltd <bids@north.example>",
          lines: 5,
          after: named,
        }),
        entry({
          name: "roles",
          label: "The names are only roles: anyone with the room link may take one that has no address",
          check: true,
        }),
      ),
      !sharing && limitsFold(form, seats),
      applies.selling &&
        !sharing && [
          fold(
            "Sellers",
            draft.sellers.length > 0,
            h(
              "p.hint",
              draft.shape === "buy"
                ? "Unless you name sellers here, every seat may offer all that the house buys."
                : "Bidders who may sell a good to the others. If only they supply it, give that good a quantity of 0 above.",
            ),
            rows("sellers", "seller", sellers, () => ({
              bidder: "",
              good: draft.goods[0]?.name.trim() ?? "",
              lots: "1",
            })),
          ),
          fold(
            "Trades between two bidders",
            draft.trades.length > 0,
            h(
              "p.hint",
              "For supply chains and other networks: only its seller can sell a trade, and only its buyer can buy it.",
            ),
            rows("trades", "trade", trades, draftTrade),
          ),
        ],
    ),
    !applies.selling &&
      h(
        "p",
        { class: selling ? "notice warn" : "hint" },
        `In this format ${traitsOf(draft.format).one_lot ? "each bidder buys at most one lot" : "only the house sells"}, so ${selling ? "the sellers and trades are left out" : "there are no sellers or trades"}.`,
      ),
  );
}

function rules(form) {
  const { draft, cards, entry, fold } = form;
  const own = optionEntries(draft);
  const offered = () => traitsOf(draft.format).payments;
  const [usual] = offered();
  const formats = (common) => {
    const chosen = FORMATS.filter((each) => each.common === common && (draft.shape !== "buy" || each.fields.selling));
    const options = chosen.map(({ name, title, summary }) => ({
      value: name,
      title: [title, " ", h("code", name)],
      text: summary,
    }));
    return cards(
      "format",
      common ? "Format" : "More formats",
      options,
      () => (offered().includes(draft.payments) && draft.payments !== usual) || (draft.payments = offered()[0]),
    );
  };
  const payments = PAYMENT_RULES.map(({ name, summary }) => ({
    value: name,
    title: paymentTitle(name),
    text: offered().includes(name) ? summary : "Not offered in this format.",
    disabled: !offered().includes(name),
  }));
  return [
    section(
      "How prices are found",
      formats(true),
      namedAuctions(form),
      fold("More formats", !traitsOf(draft.format).common, formats(false)),
    ),
    own.length > 0 && section("This format’s options", h(".grid", own.map(entry))),
    section("What winners pay", cards("payments", "Payment rule", payments), riskEntry(form)),
  ];
}

function pace({ draft, applies, entry, fold }) {
  const entries = (...specs) =>
    h(".grid", specs.filter((spec) => spec && applies[spec.name] !== false).map(entry));
  return section(
    "Pace and detail",
    entries(
      askEntry(draft),
      topValueEntry(draft),
      {
        name: "activity",
        label: "Activity required",
        hint: "The share of its eligibility that a bidder must use in each round to keep it all.",
        inputmode: "text",
      },
      {
        name: "round_seconds",
        label: "Seconds for each round",
        placeholder: "no deadline",
        hint: roundTimeHint(draft.round_seconds),
      },
      draft.round_seconds.trim() && {
        name: "on_timeout",
        label: "When time is up",
        options: [
          ["withdraw", draft.binding || !applies.binding ? "Go on without who is late" : "Withdraw who is late"],
          ["wait", "Keep waiting, and take late bids"],
        ],
      },
      {
        name: "disclosure",
        label: "Between rounds bidders see",
        options: [
          ["prices", "Prices only"],
          ["demand", "Prices and total demand"],
        ],
      },
    ),
    applies.binding
      ? entry({
          name: "binding",
          label: "Bids are binding: nobody can take one back, even by leaving",
          check: true,
        })
      : h("p.hint", "In this format bids are always binding."),
    entry(HELP_ENTRY),
    fold(
      "Finer settings",
      false,
      entries(
        { name: "tick", label: "Tick", hint: "The smallest price step, such as 0.01 for cents.", ...NUMBER },
        { name: "lot", label: "Size of a lot", hint: "Goods change hands in multiples of this. Prices stay per unit.", ...NUMBER },
        {
          name: "step",
          label: "Most that prices move in a round",
          hint: "auto, an amount, or a share such as 5%.",
          inputmode: "text",
        },
        !isNamed(draft) && { name: "target", label: "Final prices", options: ENDS },
        {
          name: "first_target",
          label: "Prices at which the rise stops",
          options: [["", "Automatic"], ...ENDS],
        },
        {
          name: "tolerance",
          label: "Tolerance",
          hint: "How far rounded answers may be off.",
          placeholder: "automatic",
          ...NUMBER,
        },
        {
          name: "max_rounds",
          label: "Most rounds",
          hint: "Past this the auction fails.",
          placeholder: "10000",
          ...NUMBER,
        },
        {
          name: "seed",
          label: "Seed",
          hint: "Decides ties, for a repeatable run.",
          placeholder: "random",
          ...NUMBER,
        },
      ),
      applies.compulsory &&
        entry({ name: "compulsory", label: "Everyone must take a lot, as with chores", check: true }),
    ),
  );
}
