"""The one linear program behind directions, the allocation, settlement and the audit.

Each holder takes a mixture of the bundles offered for it, and the mixtures should add up to the supply.
Lots over or short are charged for, and that charge bounds each good's dual. So the duals are changes of
price: those at which the bundles known so far come nearest to clearing the market.

One lot each of goods 0 and 1, and both bidders have named good 0. The duals say to raise it and lower the
other. Once Bob has named good 1 as well, the market clears:

>>> mixture = Mixture.of([1, 1], {"Ann": {0: 1}, "Bob": {0: 1}})
>>> for good in (0, 1):
...     mixture.bound(good, -1, 1)
>>> _ = mixture.solve()
>>> print(mixture.loss, *mixture.duals)
2 1 -1
>>> mixture.offer("Bob", {1: 1})
>>> _ = mixture.solve()
>>> print(mixture.loss, *mixture.average("Bob"))
0 1
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Self

from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.demand.direction import add_to
from auctioneer.numerics.guided_simplex import GuidedTableau
from auctioneer.numerics.simplex import Number, Tableau, Variable

_MANY_GOODS = 32
"""From here on, floats save more than they cost."""


def tilt(market: Market) -> int:
    """How many parts to add to each good's supply, so that only the target prices clear the market.

    A part is 1/(2n) of a lot, for n goods: too little to make any other prices clear it.
    Paes Leme and Wong (2020), Lemma 11.
    """
    return 1 if market.rules.target == "lowest" else -1


def left_over(supply: Sequence[int], bundles: Iterable[Bundle]) -> list[int]:
    left = list(supply)
    for bundle in bundles:
        for good, lots in bundle.items():
            left[good] -= lots
    return left


def in_parts(left: Sequence[int], extra: int) -> list[int]:
    """These lots of each good in parts, with `extra` parts added to each."""
    return [2 * len(left) * lots + extra for lots in left]


class Mixture:
    def __init__(self, left: Sequence[int], held: Mapping[str, Bundle], extra: int = 0) -> None:
        """`held` is a first bundle for each holder, which gains 0, and `left` what these leave of the supply.

        `extra` parts are added to each supply.
        """
        self._held, self._parts, self._size = held, 2 * len(left), 2 * len(left)
        self._tableau = tableau = Tableau() if len(left) < _MANY_GOODS else GuidedTableau()
        self._rows: dict[str, int] = {}
        self._offers: dict[str, dict[Hashable, tuple[Bundle, Variable]]] = {}
        gaps = in_parts(left, extra)
        self._short = [tableau.slacks[tableau.equation(gap)] for gap in gaps]
        self._over = [tableau.variable({good: -1}) for good in range(len(gaps))]
        for good, gap in enumerate(gaps):
            if gap < 0:
                tableau.enter(self._over[good], good)

    @classmethod
    def of(cls, supply: Sequence[int], held: Mapping[str, Bundle], extra: int = 0) -> Self:
        return cls(left_over(supply, held.values()), held, extra)

    def offer(self, holder: str, bundle: Bundle, gain: int = 0) -> None:
        if bundle == self._held[holder]:
            return
        if (key := frozenset(bundle.items())) in self._offers.setdefault(holder, {}):
            return
        self._size += 1
        if holder not in self._rows:
            self._rows[holder] = self._tableau.equation(self._parts)
        change = dict(bundle)
        add_to(change, self._held[holder], -1)
        self._offers[holder][key] = change, self._tableau.variable(change | {self._rows[holder]: 1}, gain)

    def bound(self, good: int, low: int, high: int) -> None:
        """Keep a good's dual from `low` to `high`, which lie on either side of 0."""
        self._tableau.reprice(self._short[good], low)
        self._tableau.reprice(self._over[good], -high)

    def charge(self, market: Market, prices: Prices, penalty: int = 1) -> None:
        """Charge for every lot over or short, but for those that the house keeps at these prices."""
        for good, price in enumerate(prices):
            low, high = (sign * penalty * (price != market.held_at(good, sign)) for sign in (-1, 1))
            self.bound(good, low, high)

    def steady(self) -> None:
        """Let each good be out by a part, which makes the duals the smallest that do the job."""
        for good in range(len(self._short)):
            row = self._tableau.equation(1)
            for sign in (1, -1):
                self._tableau.variable({good: sign, row: 1})

    def solve(self) -> bool:
        """Find the best mixtures, and say whether anything changed."""
        return self._tableau.solve()

    def draw_on(self, offers: Iterable[tuple[str, Bundle, int]]) -> bool:
        """Take offers until they change the best mixtures, and say whether they did.

        Hundreds of bidders may tie where a few would do, so it stops to solve each time that it has doubled.
        """
        due = 2 * self._size
        for each in offers:
            self.offer(*each)
            if self._size >= due:
                if self.solve():
                    return True
                due *= 2
        return self.solve()

    def improve(self) -> bool:
        """As `solve`, but while it says True and there is a loss, the duals are only fit to choose probes."""
        return self._tableau.improve()

    @property
    def loss(self) -> Fraction:
        """The charges less the gains, for whole lots."""
        return Fraction(-self._tableau.gain, self._parts)

    @property
    def duals(self) -> list[Number]:
        """Within their bounds even if guessed, so that no probe goes below a reserve."""
        sides = enumerate(zip(self._short, self._over, strict=True))
        return [max(short.gain, min(self._tableau.dual(good), -over.gain)) for good, (short, over) in sides]

    @property
    def unbalanced(self) -> dict[int, int]:
        """The goods that the mixtures take too much of (1) or too little (−1)."""
        sides = ((1, self._over), (-1, self._short))
        value = self._tableau.value
        return {good: sign for sign, slacks in sides for good, slack in enumerate(slacks) if value(slack)}

    def average(self, holder: str) -> dict[int, Number]:
        """What the holder's mixture comes to."""
        lots = dict[int, Number](self._held[holder])
        for change, variable in self._offers.get(holder, {}).values():
            if parts := self._tableau.value(variable):
                for good, more in change.items():
                    lots[good] = lots.get(good, 0) + Fraction(parts * more, self._parts)
        return {good: amount for good, amount in lots.items() if amount}
