"""The steps of the Serial Vickrey auction, as in section 4 of the paper."""

from collections import Counter
from collections.abc import Sequence

from auctioneer.formats.serial_vickrey.questions import shown
from auctioneer.formats.serial_vickrey.reassignment import Reassignment
from auctioneer.formats.serial_vickrey.sale import Sale
from auctioneer.protocol.proceedings import Conversation
from auctioneer.scenario.documents import a_few, quoted


def offer_lot(sale: Sale, good: str) -> Conversation[bool]:
    """Stage 1 (Definition 5): an equilibrium with one more lot. Says whether anybody takes it.

    The highest offer wins at the second highest. The lot that the winner leaves goes to the bidder who set
    its price, and so on down the connections, which leaves each of them as well off as before.
    """
    if good in sale.prices:
        # Whoever set the price has the highest offer, and the holders of the other lots match it.
        winner = sale.setters[good]
    else:
        winner = yield from price_good(sale, good)
        if winner is None:
            sale.proceedings.note(
                f"Stage 1: {quoted(good)} is introduced, and nobody offers more than its reserve."
            )
        else:
            _best_offer(sale, good, [bidder for bidder in sale.bidders if bidder != winner])
            sale.proceedings.note(
                f"Stage 1: {quoted(good)} is introduced. {quoted(winner)} offers most, and holds it at the "
                f"next offer or the reserve, {shown(sale.prices[good])}."
            )
    taker = winner
    while taker is not None:
        left, sale.holds[taker] = sale.holds[taker], good
        if left is None:
            break
        good, taker = left, sale.setters[left]
    return winner is not None


def price_good(sale: Sale, good: str) -> Conversation[str | None]:
    """Introduce `good` at the highest offer, where nobody needs a lot of it, and return who made that."""
    sale.prices[good] = sale.reserves[good]
    yield from sale.learn(sale.bidders, [good], stage=1)
    _best_offer(sale, good, sale.bidders)
    return sale.setters[good]


def _best_offer(sale: Sale, good: str, bidders: Sequence[str]) -> None:
    sale.prices[good] = reserve = sale.reserves[good]
    sale.prices[good], sale.setters[good] = sale.best_offers(bidders, [good]).get(good, (reserve, None))


def unconnected_goods(sale: Sale) -> list[str]:
    """Stage 2 (Definition 6): the goods whose price nothing holds up. With none, the prices are lowest."""
    sale.setters = sale.connect()
    return [good for good in sale.prices if good not in sale.setters]


def lower_prices(sale: Sale, goods: Sequence[str]) -> Conversation[None]:
    """Stage 3: the lowest prices of `goods`. The other goods and their holders stay as they are."""
    if len(sale.prices) > 1:
        sale.proceedings.note(
            f"Stage 2: nothing connects {a_few(goods)} to a reserve or to a bidder without a lot. "
            "Stage 3 finds how far those prices can fall."
        )
    yield from Reassignment(sale, goods, {good: sale.prices[good] for good in goods}).settle()


def reprice(sale: Sale) -> Conversation[None]:
    """Run stage 3 on every good that is sold out, which sheds the errors that the steps have piled up."""
    sold = Counter(sale.holds.values())
    goods = [good.name for good in sale.proceedings.market.goods if sold[good.name] == good.supply]
    sale.proceedings.note("Rounding has added up to more than the tolerance, so all prices are found afresh.")
    yield from Reassignment(sale, goods, {}).settle()


def hear_offers(sale: Sale, bidders: Sequence[str]) -> Conversation[None]:
    """See that the opening curves of these bidders are whole."""
    known = {bidder: sale.said[bidder].level(sale.opening) for bidder in bidders}
    unknown = {bidder: [good for good in sale.reserves if good not in known[bidder]] for bidder in bidders}
    yield from sale.ask(
        {bidder: (sale.opening, goods) for bidder, goods in unknown.items() if goods}, stage=1
    )


def overrule(sale: Sale) -> Conversation[str | None]:
    """Pick the bidder who contradicts itself most, if any does, and see that its opening curve is whole."""
    bidder = max(sale.bidders, key=lambda each: sale.said[each].discord())
    if not sale.said[bidder].discord():
        return None
    yield from hear_offers(sale, [bidder])
    sale.proceedings.flag(
        bidder,
        "Its answers contradict each other so much that no prices fit them. The auction begins again, and "
        "holds this bidder to its opening offers, as if its budget did not matter.",
    )
    return bidder


def seat_everyone(sale: Sale, lots: Sequence[str]) -> Conversation[None]:
    """Give each bidder one of `lots`, at the lowest prices that leave no envy (Remark 6).

    Nobody can stay out, so stage 1 has nothing to start from, and stage 3 runs on all these goods at once.
    """
    from scipy.optimize import linear_sum_assignment

    goods = list(dict.fromkeys(lots))
    sale.prices = {good: sale.reserves[good] for good in goods}
    start = goods[0], sale.prices[goods[0]]
    unknown = {
        bidder: [good for good in goods if good not in sale.said[bidder].level(start)]
        for bidder in sale.bidders
    }
    yield from sale.ask({bidder: (start, wanted) for bidder, wanted in unknown.items() if wanted}, stage=1)
    # The assignment that is best if budgets do not matter is a good first try. Floats choose only that.
    levels = [sale.said[bidder].level(start) for bidder in sale.bidders]
    scale = max(abs(level[good]) for level in levels for good in goods) or 1
    rows = [{good: float(level[good] / scale) for good in goods} for level in levels]
    _, columns = linear_sum_assignment([[row[good] for good in lots] for row in rows], maximize=True)
    sale.holds.update(zip(sale.bidders, (lots[column] for column in columns.tolist()), strict=True))
    sale.proceedings.note(f"Everyone must take a lot, so stage 3 begins with {a_few(goods)} all at once.")
    yield from Reassignment(sale, goods, {}).settle()
