"""The rules of a tender that a scenario and a brief both hold."""

from typing import Literal

from auctioneer.scenario.documents import unless_set
from auctioneer.scenario.optioned import Rules


class TenderTerms(Rules):
    award: Literal["automatic", "manual"] = unless_set("automatic")
    quote: Literal["price", "rate"] = unless_set("price")

    @property
    def in_rates(self) -> bool:
        """The house places an amount, the lowest rates win, and no money is worked out."""
        return self.quote == "rate"

    @property
    def pays_cut_off(self) -> bool:
        return self.payment_rule.at_cut_off

    @property
    def clears(self) -> bool:
        """Whether a result's prices are those that clear the market. Otherwise they are the cut-offs."""
        return not (self.in_rates or self.pays_cut_off)
