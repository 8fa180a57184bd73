"""The exact auction for bidders who want one lot each and whose budgets matter."""

from contextlib import suppress
from itertools import islice

from auctioneer.formats.serial_vickrey import rules, stages
from auctioneer.formats.serial_vickrey.audit import audit, conclude
from auctioneer.formats.serial_vickrey.bot import indifference_bot
from auctioneer.formats.serial_vickrey.sale import ContradictionError, Sale
from auctioneer.market.result import Outcome
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, DepartureError, Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import is_compulsory


def serial_vickrey(sale: Sale) -> Conversation[Outcome]:
    """Introduce the lots one by one, going from the lowest prices for k lots to those for k + 1.

    Zhou and Serizawa (2019), section 4.5.
    """
    proceedings = sale.proceedings
    # With one lot more than there are bidders, a good is at its reserve, and further lots change nothing.
    lots = (
        good.name for good in proceedings.market.goods for _ in range(min(good.supply, len(sale.bidders) + 1))
    )
    if is_compulsory(proceedings.scenario):
        yield from stages.seat_everyone(sale, list(islice(lots, len(sale.bidders))))
    for good in lots:
        if (yield from stages.offer_lot(sale, good)) and (unconnected := stages.unconnected_goods(sale)):
            yield from stages.lower_prices(sale, unconnected)
    for unsupplied in proceedings.market.goods:
        if not unsupplied.supply:
            yield from stages.price_good(sale, unsupplied.name)
    return (yield from conclude(sale))


def _conduct(proceedings: Proceedings) -> Conversation[Outcome]:
    """No bidder's contradictions may cost the others their result. A new sale asks only what is new."""
    sale = Sale(proceedings)
    while True:
        held = list(sale.held)
        try:
            outcome = yield from serial_vickrey(sale)
            over = [
                name for name, most in proceedings.budgets.items() if outcome.payments.get(name, 0) > most
            ]
            if not over:
                return outcome
            yield from stages.hear_offers(sale, list(filter(proceedings.is_within_budget, over)))
            for bidder in over:
                if proceedings.is_within_budget(bidder):
                    proceedings.note(
                        f"{quoted(bidder)} cannot pay that, so its offers are cut to its budget."
                    )
                else:
                    proceedings.stop_at_budget(bidder)
            sale.held += over
        except DepartureError:
            pass
        except ContradictionError:
            with suppress(DepartureError):
                if (unfit := (yield from stages.overrule(sale))) is None:
                    raise
                sale.overruled.append(unfit)
        sale = Sale(proceedings, sale.overruled, sale.held)
        for bidder in sale.held[len(held) :]:
            offers = sale.said[bidder].level(sale.opening)
            holding = {"good": sale.opening[0], "payment": write_money(sale.opening[1])}
            prices = {good: write_money(offers[good]) for good in sale.reserves}
            proceedings.answer_for(bidder, {"holding": holding, "goods": list(prices)}, {"prices": prices})


FORMAT = Format(_conduct, audit, indifference_bot, rules.check, rules.warnings)
