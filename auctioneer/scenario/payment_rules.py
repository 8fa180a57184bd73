"""The payment rules. `market/payments.py` applies one to what a format or a solver has learnt."""

from typing import TYPE_CHECKING, Literal, NamedTuple

Knowledge = Literal["prices", "discounts", "groups", "values", "cut-off", "ledger"]

_KNOWLEDGE: dict[Knowledge, str] = {
    "prices": "a final price for each good",
    "discounts": "what the others could have had without each winner",
    "groups": "what each group of bidders bid for packages",
    "values": "what a winner would have paid at most",
    "cut-off": "the worst bid that was accepted",
    "ledger": "what each bidder gained or lost along a path of prices from the start",
}


class PaymentRule(NamedTuple):
    name: str
    title: str
    needs: Knowledge
    """What a format must learn in order to charge by this rule."""
    summary: str
    """For whoever chooses a rule."""
    explained: str
    """For bidders."""
    warning: str = ""
    """For the operator, before the start."""
    from_start: bool = False
    """The worth of the supply at the starting prices is charged too."""

    @property
    def truthful(self) -> bool:
        """Winners pay the final prices less a discount, which settlement finds."""
        return self.needs == "discounts"

    @property
    def by_rivals(self) -> bool:
        """Winners pay what it takes to beat the others' bids."""
        return self.needs in ("discounts", "groups")

    @property
    def as_bid(self) -> bool:
        return self.needs == "values"

    @property
    def at_cut_off(self) -> bool:
        return self.needs == "cut-off"

    @property
    def by_path(self) -> bool:
        """Payments add up along the path of prices. They have no bound, and losers pay too."""
        return self.needs == "ledger"

    @property
    def at_prices(self) -> bool:
        return self.needs == "prices"

    @property
    def requirement(self) -> str:
        return f"{self.name} payments need {_KNOWLEDGE[self.needs]}"


def _by_path(name: str, title: str, summary: str, *, from_start: bool = False) -> PaymentRule:
    return PaymentRule(
        name,
        title,
        "ledger",
        summary,
        "What you pay depends on the path that prices take. You may pay or be paid even if you get nothing.",
        f"Under {name} payments a bidder who wins nothing may still pay or be paid. Leaving "
        "can then beat honesty, and one bidder who lies can make the others pay any amount. Use this "
        "rule for study, and vickrey for a sale.",
        from_start,
    )


_RULES = (
    PaymentRule(
        "vickrey",
        "Vickrey",
        "discounts",
        "Each winner pays what its lots would have been worth to the others, so honesty pays best.",
        "Winners pay the final prices, less a discount. What remains is what the others would have paid for "
        "the same goods, so your own answers decide what you get, but not its price.",
    ),
    PaymentRule(
        "clearing",
        "Clearing",
        "prices",
        "Everyone pays the final prices: simple, but a large bidder can gain by asking for less.",
        "Everyone trades at the final prices.",
    ),
    PaymentRule(
        "as-bid",
        "As-bid",
        "values",
        "Each winner pays what it bid. Honesty does not pay: a bid of the full value gains nothing.",
        "Winners pay what they bid, so a bid of your full value gains you nothing.",
        "Paying as bid does not reward honesty: a bidder gains only by bidding less than its values, or "
        "asking more than its costs. Bots and proxies bid their full values.",
    ),
    PaymentRule(
        "cut-off",
        "One price at the cut-off",
        "cut-off",
        "Every winner pays the worst price accepted, even where less is bid than is offered.",
        "All winners trade at one price: that of the worst bid accepted.",
    ),
    PaymentRule(
        "core",
        "Core",
        "groups",
        "Winners pay the least with which no group of losers offers the house more.",
        "Winners pay the least that still beats what any group of other bids offers, and never more than "
        "they bid.",
    ),
    _by_path(
        "drexl-kleiner",
        "Drexl–Kleiner",
        "A rule for study: honesty pays best, but the start matters and losers pay too.",
    ),
    _by_path(
        "ausubel",
        "Ausubel",
        "A rule for study: as drexl-kleiner, plus the worth of the supply at the starting prices.",
        from_start=True,
    ),
)
PAYMENT_RULES = {rule.name: rule for rule in _RULES}

if TYPE_CHECKING:
    PaymentName = str
else:
    PaymentName = Literal[tuple(PAYMENT_RULES)]
