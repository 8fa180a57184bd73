"""The scenario that a book of bids stands for: its supply, lot, tick and format follow from the data."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm

from auctioneer.files.reading.book import SOLE_GOOD, Book
from auctioneer.files.reading.job import round_amounts
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import (
    Answer,
    OpenPoint,
    answer,
    counted,
    fault,
    listing,
    proposing,
    refusal,
)
from auctioneer.files.reading.procurement import Offer, indispensable, shortfall
from auctioneer.files.reading.supply import given_supply
from auctioneer.files.reading.table import read_name
from auctioneer.files.reading.ticks import stated_tick
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.money import common_step, read_money, write_money
from auctioneer.scenario.written_bids import MARKET

_MOST_OWN_CAPS = 100


def build_scenario(book: Book, options: Options, rules: Json, notes: list[str]) -> Json:
    """`rules` are the fields that the caller will set, of which the sheet then decides nothing."""
    # A file that names no good takes the name that its supply is given under.
    if book.listed and not book.layout.all("good"):
        for name in [name for each in options.supply if (name := each.rpartition("=")[0].strip())][:1]:
            book.rename({SOLE_GOOD: read_name(name, "good")})
    names = _names(book)
    sold = {good for bid in book.bids if bid.side == "sell" for good in bid.values}
    supply = _supply(book, options, sold, notes)
    tied = book.tied or options.most_winners is not None or rules.get("format") == "sealed-packages"
    lot, tick = _lot(book, supply, limits.PACKAGE_LOTS if tied else limits.LOTS), _tick(book, options, rules)
    if lot > 1 and options.tick is None:
        # A package's amount is counted for each unit of a lot.
        tick = common_step([tick, *(bid.price / lot for bid in book.bids if bid.bundle)])
    unit_demand = book.one_each and not sold
    format_name = "vickrey-english" if unit_demand else "steepest-descent" if sold else "ausubel"
    has_market_bids = book.listed and MARKET in book.amounts
    if (
        has_market_bids
        or options.quote == "rate"
        or options.noncompetitive
        or rules.get("payments") == "cut-off"
    ):
        format_name = "product-mix"
    if tied:
        format_name = "sealed-packages"
    bids = "" if book.one_each else f" with {counted(len(book.bids), 'bid')}"
    notes.append(f"Found {counted(len(names), 'bidder')}{bids}, and {counted(len(book.goods), 'good')}.")
    if options.numbers == "ranks" and tied:
        raise fault("with ranks there are no packages, and no rules on winners")
    if options.numbers == "ranks":
        return {"format": format_name, **_by_ranks(book, supply, tick, options.most_each or 1)}
    notes.append(f"The tick is {write_money(tick)}, and the lot is {write_money(lot)}.")
    most = None if options.most_each is None else int(options.most_each / lot)
    reserves = book.reserves | dict.fromkeys(_floorless(book, options, sold, notes))
    by_bidder: dict[str, list[Json]] = {name: [] for name in names}
    for bid, written in zip(book.bids, book.written(lot), strict=True):
        by_bidder[bid.bidder].append(written)
    wanted = {good for good in supply if supply[good] < 0}
    bidders = [_bidder(name, own, unit_demand, most, wanted) for name, own in by_bidder.items()]
    # Less may be placed than is offered, as less may be bought under a ceiling.
    needs_offers = "ceiling" not in rules and options.quote != "rate"
    payments = _payments(book, options, supply, lot, tied, rules, notes) if needs_offers else {}
    if tied and wanted and "payments" not in rules and not _have_ceilings(wanted, rules):
        notes.append("Without a ceiling other payments may have no bound, so sellers are paid as bid.")
        payments = {"payments": "as-bid"}
    return {
        "format": format_name,
        **payments,
        **({"rules": _caps(book, lot)} if book.capacities else {}),
        "tick": write_money(tick),
        "lot": write_money(lot),
        "goods": [
            {"name": good, "supply": int(supply[good] / lot)}
            | ({"reserve": reserves[good]} if good in reserves else {})
            for good in book.goods
        ],
        "bidders": bidders,
    }


def _have_ceilings(goods: set[str], rules: Json) -> bool:
    flags = [flag.rpartition("=") for flag in rules.get("ceiling", ())]
    given = {name for name, _, amount in flags if amount.lower() not in ("none", "null")}
    return "" in given or goods <= given


def _caps(book: Book, lot: Fraction) -> list[Json]:
    """One for each bidder, so that each can be left out by itself. Of very many, like ones share a rule."""
    alike: dict[tuple[int, str], list[str]] = {}
    for bidder, capacity in book.capacities.items():
        own = bidder if len(book.capacities) <= _MOST_OWN_CAPS else ""
        alike.setdefault((read_money(capacity) // lot, own), []).append(bidder)
    return [{"kind": "cap", "bidders": bidders, "most": most} for (most, _), bidders in alike.items()]


def _names(book: Book) -> list[str]:
    names = list(dict.fromkeys(bid.bidder for bid in book.bids))
    if len(names) > limits.BIDDERS and (book.layout.all("bidder") or not book.listed):
        row = next(bid.row for bid in book.bids if bid.bidder == names[limits.BIDDERS])
        raise fault(f"past the limit of {limits.BIDDERS:,} bidders", row)
    return names


def _floorless(book: Book, options: Options, sold: set[str], notes: list[str]) -> list[str]:
    """The goods whose prices may fall below 0."""
    if not sold:
        return []
    if options.numbers == "costs":
        # At a floor of 0 the house would take all that costs nothing, needed or not.
        return [
            good for bid in book.bids for good, cost in bid.values.items() if cost == "0" or cost[0] == "-"
        ]
    below = {good for bid in book.bids for good, text in bid.values.items() if text[0] == "-"}
    bought = {good for bid in book.bids if bid.side == "buy" for good in bid.values} if below else set()
    if free := sorted(below & sold & bought - book.reserves.keys()):
        notes.append(f"Some prices are negative, so there is no reserve for {listing(free)}.")
    return free


def _bidder(name: str, written: list[Json], unit_demand: bool, most: int | None, wanted: set[str]) -> Json:
    """`wanted` are the goods that the house buys, which a bidder buys only with leave."""
    if unit_demand:
        return {"name": name, "valuation": {"kind": "unit-demand", "values": written[0]["values"]}}
    rights: dict[str, Counter[str]] = {"may_sell": Counter(), "may_buy": Counter()}
    for bid in written:
        if (sells := "side" in bid) or most or wanted:
            own, bundle = rights["may_sell" if sells else "may_buy"], bid.get("bundle")
            for good in bundle or bid["values"]:
                if sells or most or good in wanted:
                    own[good] += bundle[good] if bundle else bid["quantity"]
    for bid in (each for each in written if most and "side" in each and each.get("quantity", 0) > most):
        bid["caps"] = dict.fromkeys(bid["values"], most)
    limited = {
        right: {good: min(lots, most or lots) for good, lots in (+own).items()}
        for right, own in rights.items()
        if +own
    }
    return {"name": name, **limited, "valuation": {"kind": "bids", "bids": written}}


def _by_ranks(book: Book, supply: dict[str, Fraction], tick: Fraction, most: int) -> Json:
    """Clearing payments spare the rounds that would settle payments that nobody makes."""
    if odd := [good for good, lots in supply.items() if lots < 0 or lots.denominator > 1]:
        raise fault(f"the supply of {listing(odd)} must be a whole number of places")
    bidders = []
    for bid in book.bids:
        several = {"max_lots": int(bid.quantity)} if bid.quantity else {}
        once = {"may_buy": dict.fromkeys(bid.values, most)} if int(bid.quantity or 1) > most else {}
        bidders.append({"name": bid.bidder, "ranks": bid.values} | several | once)
    return {
        "payments": "clearing",
        **({"tick": write_money(tick)} if tick < 1 else {}),
        "goods": [{"name": good, "supply": int(supply[good])} for good in book.goods],
        "bidders": bidders,
    }


def _payments(
    book: Book,
    options: Options,
    supply: dict[str, Fraction],
    lot: Fraction,
    tied: bool,
    rules: Json,
    notes: list[str],
) -> Json:
    """Clearing payments, where the house buys at least cost and cannot do without some seller."""
    needs = {good: int(-amount / lot) for good, amount in supply.items() if amount < 0}
    if options.numbers != "costs" or not needs:
        return {}
    lots = book.lots(lot)
    offers = [Offer(b.bidder, max(0, lots[b.quantity]), list(b.values)) for b in book.bids if not b.bundle]
    offers += [
        Offer(b.bidder, lots[x], [good]) for b in book.bids if b.bundle for good, x in b.bundle.items()
    ]
    if missing := shortfall(offers, needs):
        costs = (text for bid in book.bids if not bid.at_market for text in bid.values.values())
        dearest = max(map(abs, map(read_money, costs)), default=0)
        meaning = "the house does without what it cannot get for this price"
        answers = [Answer(meaning, {"ceiling": ["AMOUNT"]}, "AMOUNT", str(int(2 * dearest) + 1))]
        answers += [answer("the numbers are rates, and less is placed", quote="rate")] * book.listed
        if not book.listed and book.one_each and options.one_each is None:
            answers.append(answer("a bidder may sell several of the goods", one_each=False))
            answers += [answer("the rows are the goods", shape="transposed")] * (not options.shape)
        short, bought = write_money(missing * lot), write_money(sum(needs.values()) * lot)
        cause = f"the offers fall {short} short of the {bought} that the house buys"
        if not book.bids[0].quantity and max(needs.values()) > 1:
            # A ceiling would hide that prices for any amount were read as offers of one lot.
            place = "row called Supply" if book.layout.shape == "transposed" else "column of quantities"
            cause += f", since each is for one lot. If bidders can sell more, say how much in a {place}"
            raise refusal(OpenPoint(cause, "Or else?", answers))
        raise refusal(proposing(cause, "What then?", *answers))
    if "payments" in rules or tied or not (seller := indispensable(offers, needs)):
        return {}
    notes.append(
        f"The house cannot do without {quoted(seller)}, whose Vickrey payment has no bound, so "
        "clearing payments are used."
    )
    return {"payments": "clearing"}


def _supply(book: Book, options: Options, sold: set[str], notes: list[str]) -> dict[str, Fraction]:
    known = {good: read_money(text) for good, text in book.supply.items()}
    known |= given_supply(options.supply, list(book.goods))
    costs, default = options.numbers == "costs", 1
    if missing := [good for good in book.goods if good not in known]:
        which = listing(missing) if known else "each good"
        places, people = len(missing) + sum(known.values()), len(book.bids)
        if sold and any(bid.side == "buy" for bid in book.bids):
            default = 0
        elif options.numbers == "ranks" and 3 * places <= 2 * people and people - places > 2:
            cause = f"with one place in {which} there are {places} places, for {people:,} people"
            raise refusal(_how_much(cause, "How many places has each?", "so many in each"))
        elif (book.listed and not book.one_each and (book.bids[0].quantity or not costs)) or (
            sold and not costs
        ):
            asked = "How much of each good does the house sell, or with costs buy?"
            meaning = "so much, in the file's units; 0 where the bidders sell to each other"
            raise refusal(_how_much("nothing gives the supply", asked, meaning))
        notes.append(f"The house {'buys' if costs else 'offers'} {default} of {which}.")
    supply = {good: known.get(good, Fraction(default)) for good in book.goods}
    if not costs and all(bid.side == "sell" for bid in book.bids) and min(supply.values()) >= 0:
        raise fault("every row sells and nobody buys, so the numbers are costs")
    if not sold and options.numbers != "ranks" and min(supply.values()) < 0:
        raise fault("with a supply below 0 the house buys, so the numbers are costs")
    return {good: -abs(amount) for good, amount in supply.items()} if costs else supply


def _how_much(cause: str, question: str, meaning: str) -> OpenPoint:
    return proposing(cause, question, Answer(meaning, {"supply": ["N"]}, "N", "1"))


def _lot(book: Book, supply: dict[str, Fraction], most: int) -> Fraction:
    """One unit, unless the quantities need less, or are so large that they need more."""
    written = {read_money(text): text for text in book.quantities}
    quantities = [*written, *supply.values()]
    lot, largest = common_step([*quantities, Fraction(1)]), max(map(abs, quantities))
    if not written and lot != 1:
        raise fault("the supply must be a whole number of lots")
    if written and largest > most * lot:
        lot = common_step(quantities)
    if largest > most * lot:
        cause = f"{write_money(largest)} in lots of {write_money(lot)} is past the limit of {most:,} lots"
        worst = written.get(max(quantities, key=_awkwardness))
        row = next((bid.row for bid in book.bids if worst in bid.quantities), None)
        raise fault(
            f"{cause}; round the quantities, such as {worst or 'the supply'}, or use a larger unit", row
        )
    return lot


def _tick(book: Book, options: Options, rules: Json) -> Fraction:
    """The one that is given, or else the largest that fits 1 and every amount."""
    given = stated_tick(options)
    if options.round and given:
        round_amounts(book, given)
    amounts = {*book.amounts, *book.reserves.values()}
    written = [*amounts - {MARKET}] or ["0"]
    for each in [] if given else [options.total, *options.ceiling]:
        with suppress(ValueError):
            written.append(write_money(read_money(each and each.rpartition("=")[2])))
    traits = FORMATS.get(rules.get("format", ""))
    if given and (not traits or traits.on_ticks) and (odd := [x for x in written if read_money(x) % given]):
        cause = f"{min(odd)} is not a multiple of the tick {write_money(given)}"
        raise refusal(_rounding(book, min(odd), cause, round=True))
    if given:
        return given
    # Whole parts have no bearing on the tick, and without them few amounts differ.
    parts = {text if "/" in text else text[text.find(".") :] for text in written if not text.isdecimal()}
    tick = Fraction(1, lcm(*(read_money(part).denominator for part in parts)))
    if MARKET in amounts:
        # Market bids may pay an average, which is to be rounded to the sheet's decimals and not to fifths.
        tick = common_step([tick, Fraction(1, 10 ** len(write_money(tick).partition(".")[2]))])
    if 10 ** max(map(len, written), default=0) <= limits.TICKS * tick:
        return tick
    prices = {text: read_money(text) for text in written}
    largest = max(map(abs, prices.values()))
    if largest > limits.TICKS * tick:
        tick *= gcd(*(price.numerator for price in prices.values()))
    if largest > limits.TICKS * tick:
        worst = max(sorted(prices), key=lambda text: _awkwardness(prices[text]))
        cause = f"{worst} has too many digits: prices may span {limits.TICKS:,} ticks at most"
        coarse = write_money(Fraction(10) ** (len(str(int(largest))) - 9))
        raise refusal(_rounding(book, worst, cause, tick=coarse, round=True))
    return tick


def _rounding(book: Book, amount: str, cause: str, **options: object) -> OpenPoint:
    cells = (
        (bid.row, book.goods[g].label)
        for bid in book.bids
        for g, text in bid.values.items()
        if text == amount
    )
    row, column = next(cells, (None, None))
    rounded = answer(f"round them to {options.get('tick', 'the tick')}", **options)
    return proposing(cause, "May the amounts be rounded?", rounded, row=row, column=column)


def _awkwardness(amount: Fraction) -> int:
    """Large for an amount that is huge or has many decimals."""
    return max(abs(amount.numerator), amount.denominator)
