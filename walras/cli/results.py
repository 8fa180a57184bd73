"""The end of an auction, for people to read."""

from collections import Counter
from collections.abc import Iterator, Mapping

from pydantic_core import to_json

from auctioneer.market.purchases import house_purchases, only_buys
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from walras.cli.bundles import describe_bundle, quantity_of
from walras.cli.packages import explanation, winning_bids
from walras.cli.rankings import describe_places, without_money
from walras.cli.tenders import cut_offs, describe_rates, is_tender, notice_of_results
from walras.cli.terminal import count, show, table

_MOST_IDLE_ROWS = 10
_MOST_PLAIN_GOODS = 20


def conclude(scenario: Scenario, result: Result, as_json: bool) -> None:
    """Print the result, and refuse to call an auction that did not finish a success."""
    if as_json:
        # To indent, the standard library leaves its encoder in C, and a result may list 100,000 awards.
        print(to_json(result_json(scenario, result), indent=2, ensure_ascii=True).decode(), flush=True)
    elif result.status == "finished":
        show(*describe(scenario, result))
    require_finished(result.status, result.reason)


def result_json(scenario: Scenario, result: Result) -> Json:
    return without_money(scenario, result) if scenario.ranked else result.to_json()


def require_finished(status: str, reason: str | None) -> None:
    if status != "finished":
        ending = "failed" if status == "failed" else f"was {status}"
        raise WalrasError(f"the auction {ending}" + (f": {reason}" if reason else ""))


def describe(scenario: Scenario, result: Result) -> Iterator[str]:
    if result.status != "finished":
        yield f"{scenario.name}: {result.status} after {count(result.rounds, 'round')} ({result.reason})"
        return
    if scenario.ranked:
        yield from describe_places(scenario, result)
        return
    course = f"{result.format}, {count(result.rounds, 'round')}" if result.rounds else "solved directly"
    if result.settlement_rounds:
        course += f" ({result.settlement_rounds:,} for settlement)"
    currency = f", in {scenario.currency}" if scenario.currency else ""
    if scenario.total is not None:
        yield f"{scenario.name}: {course}, {write_money(scenario.total)} divided{currency}"
        yield from _division(scenario, result)
        return
    if scenario.in_rates:
        rule = "each at its own rate" if scenario.payment_rule.as_bid else "at one rate"
        yield f"{scenario.name}: {course}, {rule}"
        yield from describe_rates(scenario, result)
        return
    yield f"{scenario.name}: {course}, {scenario.payments} payments{currency}"
    notice = [notice_of_results(scenario, result)] if is_tender(scenario, result) else []
    bidders = [_bidders(scenario, result)]
    if result.gap is not None:
        side = -1 if _is_paying_all(scenario, result) else 1
        bidders = [winning_bids(scenario, result, side), explanation(scenario, result)]
    for section in (_goods(scenario, result), *notice, *bidders, _totals(scenario, result)):
        yield ""
        yield from section


def _goods(scenario: Scenario, result: Result) -> Iterator[str]:
    bought: Counter[str] = Counter()
    for bundle in result.allocation.values():
        for good, lots in bundle.items():
            if lots > 0:
                bought[good] += lots
    purchases = house_purchases(scenario.goods, result.unmet)
    columns: dict[str, Mapping[str, int]] = {"Bought": bought, "Unsold": result.unsold}
    if only_buys(scenario.goods):
        columns = {"Bidders bought": bought, "Left over": result.unsold}
        columns = {"House bought": purchases} | {heading: lots for heading, lots in columns.items() if lots}
    elif purchases:
        columns["House bought"] = purchases
    if result.unmet:
        columns["Unmet"] = result.unmet
    shown = {"Cut-off": cut_offs(result)} if is_tender(scenario, result) else {"Price": result.prices}
    if not result.prices:
        shown = {}
    goods = [each.name for each in scenario.all_goods]
    if not shown and len(goods) > _MOST_PLAIN_GOODS:
        # With no prices to list, only what is left over or unmet is news.
        goods = [good for good in goods if good in result.unsold or good in result.unmet]
    rows = (
        (
            good,
            *(write_money(prices[good]) if good in prices else "" for prices in shown.values()),
            *(write_money(lots.get(good, 0) * scenario.lot) for lots in columns.values()),
        )
        for good in goods
    )
    if goods:
        yield from table(("Good", *shown, *columns), rows, words={0})
    if others := len(scenario.all_goods) - len(goods):
        yield f"{'The other' if goods else 'All'} {count(others, 'good')} are awarded in full."


def _division(scenario: Scenario, result: Result) -> Iterator[str]:
    rows = ((name, *bundle, write_money(result.payments[name])) for name, bundle in result.allocation.items())
    yield ""
    yield from table(("Bidder", "Gets", "Pays"), rows, words={0, 1})
    yield ""
    if len(set(result.discounts.values())) > 1:
        odd = write_money(scenario.tick * scenario.lot)
        yield f"Nobody would gain more than {odd} by taking another's place: some had to pay that odd amount."
    else:
        yield "Nobody would rather have another's lot at that one's payment."
    for name, payment in result.payments.items():
        if payment < 0:
            yield f"{name} pays less than nothing: it gets {write_money(-payment)} for taking that lot."
    if result.id:
        yield f"Auction: {result.id}"


def _bidders(scenario: Scenario, result: Result) -> Iterator[str]:
    idle = {bidder for bidder, bundle in result.allocation.items() if not (bundle or result.payments[bidder])}
    left_out = idle - set(result.withdrawn) if len(idle) > _MOST_IDLE_ROWS else set()
    discounted = any(result.discounts.values()) and not scenario.payment_rule.as_bid
    # Where the house only buys, the sums read better from the sellers' side.
    side = -1 if _is_paying_all(scenario, result) else 1
    rows = []
    for bidder, bundle in result.allocation.items():
        if bidder not in left_out:
            payment, discount = result.payments[bidder], result.discounts.get(bidder, 0)
            amounts = (
                (side * (payment + discount), discount, side * payment) if discounted else (side * payment,)
            )
            gets = "withdrew" if bidder in result.withdrawn else describe_bundle(bundle, scenario.lot)
            rows.append((bidder, gets, *map(write_money, amounts)))
    less, paid = ("Discount", "Pays") if side > 0 else ("Bonus", "Receives")
    headings = ("At these prices", less, paid) if discounted else (paid,)
    yield from table(("Bidder", "Gets", *headings), rows, words={0, 1})
    if left_out:
        yield f"The other {count(len(left_out), 'bidder')} get nothing and pay nothing."


def _is_paying_all(scenario: Scenario, result: Result) -> bool:
    return only_buys(scenario.goods) and all(payment <= 0 for payment in result.payments.values())


def _totals(scenario: Scenario, result: Result) -> Iterator[str]:
    if any(payment < 0 for payment in result.payments.values()) and not _is_paying_all(scenario, result):
        yield "A negative payment is money that the bidder receives."
    for good in scenario.goods:
        if lots := result.unmet.get(good.name):
            if result.manual_award and good.name in result.manual_award.supply:
                yield f"The award leaves {quantity_of(good.name, lots * scenario.lot)} unbought."
                continue
            yield f"At its ceiling, {quantity_of(good.name, lots * scenario.lot)} is still wanted."
            if (lacking := (lots - max(0, -good.supply)) * scenario.lot) > 0:
                yield (
                    f"Buyers share what there is, and go without {write_money(lacking)}."
                    if good.rationed
                    else f"Of that, the house owes {write_money(lacking)} to bidders."
                )
    if only_buys(scenario.goods) and result.house_balance <= 0:
        got = {good: lots for good, lots in house_purchases(scenario.goods, result.unmet).items() if lots}
        spent = write_money(-result.house_balance)
        is_long = not result.prices and len(got) > _MOST_PLAIN_GOODS
        bought = (
            f"{write_money(sum(got.values()) * scenario.lot)} in all"
            if is_long
            else describe_bundle(got, scenario.lot)
        )
        yield f"The house bought {bought}, and spent {spent}."
    elif result.house_balance < 0:
        deficit = write_money(-result.house_balance)
        yield f"The house runs a deficit of {deficit}: it pays out more than it collects."
    else:
        yield f"The house collects {write_money(result.house_balance)}."
    if result.left:
        yield f"Left, or stopped by the house, and held to their bids: {', '.join(result.left)}."
    if result.at_budget:
        yield f"Held back by their budget: {', '.join(result.at_budget)}."
    if result.unsettled and result.gap is None:
        yield f"Settlement was cut short, so these payments are bounds: {', '.join(result.unsettled)}."
    if result.welfare is not None:
        yield f"Welfare: {write_money(result.welfare)}"
    if result.effort:
        yield f"The method {result.effort}."
    if result.rounds and result.seed is not None:
        yield f"Seed for ties: {result.seed}"
    if result.id:
        yield f"Auction: {result.id}"
