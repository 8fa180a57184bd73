"""The one table of formats.

It lies this low because a scenario is checked against it. A format's code is the `FORMAT` of the module
`formats/FAMILY/NAME.py`, which the engine loads on demand.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

from auctioneer.scenario import limits


class Traits(NamedTuple):
    """What the rest of Walras may know of a format."""

    family: str
    one_lot: bool = False
    """Each bidder takes at most one lot."""
    on_ticks: bool = True
    """Prices and values are whole ticks."""
    stepped: bool = True
    """The scenario's `step` bounds how far prices move in a round."""
    sealed: bool = False
    """There is one round, of bids."""
    falling: bool = False
    """Prices start high and fall, which reveals what winners' bundles are worth to them."""
    always_binding: bool = False
    """Bids bind by the format's own rules, so a `budget` needs no `binding`."""
    own_fields: tuple[str, ...] = ()
    """Fields of the scenario, a good or a bidder that the other formats refuse."""
    exact: bool = True
    """Sincere bidders end at an equilibrium. Otherwise lots may be left over, and any table will do."""
    most_goods: int = limits.GOODS


FORMATS = {
    "ausubel": Traits("legs"),
    "descending": Traits("legs", falling=True),
    "two-phase": Traits("legs", own_fields=("first_target",)),
    "steepest-descent": Traits("legs"),
    "vickrey-english": Traits("legs", one_lot=True),
    "vickrey-dutch": Traits("legs", one_lot=True, falling=True),
    "vickrey-english-dutch": Traits("legs", one_lot=True),
    "double-track": Traits("legs"),
    "singleton": Traits("single_bundle"),
    "cutting-plane": Traits("single_bundle", stepped=False),
    "serial-vickrey": Traits(
        "serial_vickrey", one_lot=True, on_ticks=False, stepped=False, own_fields=("compulsory",)
    ),
    "product-mix": Traits(
        "sealed", stepped=False, sealed=True, always_binding=True, own_fields=("supply_curve",)
    ),
    "spectrum-clock": Traits(
        "spectrum_clock",
        always_binding=True,
        own_fields=("activity", "points", "eligibility"),
        exact=False,
        most_goods=limits.MOST_GOODS,
    ),
}

if TYPE_CHECKING:
    FormatName = str
else:
    FormatName = Literal[tuple(FORMATS)]
