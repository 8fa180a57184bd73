"""Break a set with cancels into independent terms, so that each minimisation stays small."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence, Set

from auctioneer.market.demand.choice import Choice
from auctioneer.market.demand.difference import Difference, as_bids
from auctioneer.market.demand.facets import cover, negative_facet
from auctioneer.market.demand.term import Term
from auctioneer.scenario.errors import WalrasError

_Copies = Counter[Choice]
"""Choices as shapes, each with its number of copies."""


def split(choices: Sequence[Choice], cancels: Sequence[Choice]) -> tuple[Term, ...]:
    """Terms that add up to `choices` less `cancels`.

    Most cancels can be given a few choices of their own. The others are gathered into groups that have
    no tie in common, each with every choice that it may depend on.
    """
    spare = Counter(dict(choice.multiple for choice in choices))
    own = _own_choices(spare, cancels)
    sharing = [cancel for cancel in cancels if cancel not in own]
    shapes, terms = [choice.multiple[0] for choice in choices], list[Term]()
    while sharing:
        group, joining = list[Choice](), sharing[:1]
        while joining:
            group += joining
            for cancel in joining:
                spare += own.pop(cancel, Counter())
            sharing = [cancel for cancel in sharing if cancel not in joining]
            needed = _needed(shapes, group)
            reach = {place for choice in (*group, *needed) for place in choice.places}
            joining = [cancel for cancel in sharing if len(reach.intersection(cancel.places)) > 1]
            joining += [cancel for cancel in own if any(shape in own[cancel] for shape in needed)]
        terms += _smallest([shape.times(spare.pop(shape)) for shape in needed if spare[shape]], group)
    return (*terms, *(Difference(_summed(own[cancel]), [cancel]) for cancel in own), *_summed(spare))


def _own_choices(spare: _Copies, cancels: Sequence[Choice]) -> dict[Choice, _Copies]:
    """Take from `spare`, for as many cancels as possible, choices with which each is a demand set."""
    own: dict[Choice, _Copies] = {}
    for side in (1, -1):
        taken = [cancel for cancel in cancels if cancel.is_bid(side) and cancel not in own]
        offered = [choice for choice in _summed(spare) if choice.is_bid(side)]
        for row, shares in (cover(*as_bids(offered, taken)) if taken else {}).items():
            cancel = taken[row - len(offered)]
            own[cancel] = Counter({offered[index].multiple[0]: copies for index, copies in shares.items()})
            spare -= own[cancel]
    return own


def _needed(shapes: Sequence[Choice], group: Sequence[Choice]) -> list[Choice]:
    """The shapes that these cancels may depend on: bids within their coordinates, and others that overlap."""
    touched: Set[int] = {place for cancel in group for place in cancel.places}
    sides = [side for side in (1, -1) if all(cancel.is_bid(side) for cancel in group)]
    return [
        shape
        for shape in shapes
        if len(touched & set(shape.places)) >= (len(shape.places) if any(map(shape.is_bid, sides)) else 2)
    ]


def _smallest(choices: Sequence[Choice], cancels: Sequence[Choice]) -> list[Term]:
    """A difference, and the choices that it turns out to do without: the narrowest, if any."""
    whole = Difference(choices, cancels)
    if whole.is_small or not any(all(each.is_bid(side) for each in (*choices, *cancels)) for side in (1, -1)):
        return [whole]
    widest = sorted(choices, key=lambda choice: -len(choice.places))
    enough = bisect_left(range(len(widest)), True, key=lambda n: _suffice(widest[:n], cancels))
    return [Difference(widest[:enough], cancels), *widest[enough:]]


def _suffice(choices: Sequence[Choice], cancels: Sequence[Choice]) -> bool:
    # Splitting only saves time, and also runs on answers long since accepted, so it must not refuse.
    try:
        return not negative_facet(*as_bids(choices, cancels))
    except WalrasError:
        return False


def _summed(copies: _Copies) -> list[Choice]:
    return [shape.times(count) for shape, count in copies.items()]
