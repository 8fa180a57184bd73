"""The registry of formats: a row for each that comes with Walras, and for each entry point `walras.formats`.

It lies this low because a scenario is checked against it. It imports next to nothing, and a built-in row
names its code as text, so that a command starts quickly and loads only the format that it runs.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from auctioneer.scenario import limits
from auctioneer.scenario.errors import WalrasError

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


@dataclass(frozen=True, kw_only=True)
class Traits:
    """All that the rest of Walras knows of a format. The defaults promise the least."""

    summary: str
    """One plain sentence for someone choosing a format."""
    code: object
    """Its `Format`. This and the next two may be named as `module:name`, to be loaded when they are used."""
    questions: object
    """A tuple of the kinds of `Question` that it asks."""
    options: tuple[object, ...] = ()
    """Its own `Options`."""
    payments: tuple[str, ...] = ("as-bid",)
    """The rules on offer. The first is the default."""

    priced: bool = False
    """The outcome has a price for each good."""
    exact: bool = False
    """Sincere bidders end at an equilibrium. Otherwise lots may be left over, and any table will do."""
    selling: bool = False
    """Bidders may sell, and the house may buy."""
    one_lot: bool = False
    """Each bidder takes at most one lot."""
    on_ticks: bool = True
    """Prices and values are whole ticks."""
    posts_prices: bool = False
    """Bidders answer at prices that the house posts."""
    stepped: bool = False
    """The scenario's `step` bounds how far prices move in a round."""
    sealed: bool = False
    """There is one round, of bids."""
    packages: bool = False
    """Bids may be all or nothing, and a solver finds the winners."""
    falling: bool = False
    """Prices start high and fall, which reveals what winners' bundles are worth to them."""
    always_binding: bool = True
    """Bids bind by the format's own rules, so a `budget` needs no `binding`."""
    most_goods: int = limits.GOODS

    title: str = ""
    """What the pages call it."""
    common: bool = False
    """The create page offers it first."""
    only_rises: bool = False
    """A buyer who starts with nothing can never ask for more."""
    needs_complements: bool = False
    """The create page always asks which goods are complements."""
    explained: tuple[str, ...] = ()
    """Paragraphs for bidders on how bidding goes. `{name}` stands for the option of that name."""
    pays_price: str = ""
    """If each winner pays just its price under any payment rule: a sentence that says why."""
    valuations: tuple[str, ...] | None = None
    """The kinds of valuation that the pages offer, if they do not follow from the market."""


def loaded(part: object) -> Any:
    """A row's `code`, its `questions` or one of its `options`."""
    return resolve_name(part) if isinstance(part, str) else part


def _row(code: str, title: str, summary: str, **traits: Any) -> Traits:
    """A format that finds an equilibrium by a clock, but for what `traits` say."""
    usual = Traits(
        title=title,
        summary=summary,
        code=f"auctioneer.formats.{code}",
        questions=f"auctioneer.formats.{code.partition('.')[0]}.questions:KINDS",
        payments=_ALONG_A_PATH,
        priced=True,
        exact=True,
        selling=not traits.get("one_lot"),
        posts_prices=True,
        stepped=True,
        always_binding=False,
    )
    return replace(usual, **traits)


def _leg_row(phases: str, title: str, summary: str, **traits: Any) -> Traits:
    usual = {"questions": "auctioneer.formats.legs.window_question:KINDS", "options": _options("Asking")}
    return _row(f"legs.phases:{phases}", title, summary, **usual | traits)


def _options(*names: str) -> tuple[str, ...]:
    return tuple(f"auctioneer.scenario.options:{name}" for name in names)


def _package_row(code: str, title: str, summary: str, *options: str, **traits: Any) -> Traits:
    """A folder has its questions in a file of their own."""
    folder, _, file = code.partition(".")
    usual = Traits(
        title=title,
        summary=summary,
        code=f"auctioneer.formats.packages.{code}:FORMAT",
        questions=f"auctioneer.formats.packages.{folder}{'.questions' if file else ''}:KINDS",
        options=(_SOLVER_SECONDS, *options),
        payments=("core", "vickrey", "as-bid"),
        packages=True,
        most_goods=limits.MOST_GOODS,
    )
    return replace(usual, **traits)


_RULES, _CREDIT, _SOLVER_SECONDS, _BLOCKS = (
    f"auctioneer.scenario.rules:{name}" for name in ("AllocationRules", "Credit", "SolverSeconds", "Blocks")
)
_ALONG_A_PATH = ("vickrey", "clearing", "drexl-kleiner", "ausubel")

BUILT_IN = {
    "ausubel": _leg_row(
        "ASCENDING",
        "Rising prices",
        "Prices start low and rise on whatever is over-demanded, until demand meets supply.",
        common=True,
        only_rises=True,
    ),
    "descending": _leg_row(
        "DESCENDING",
        "Falling prices",
        "Prices start high and fall on whatever is left over, until demand meets supply.",
        falling=True,
        payments=(*_ALONG_A_PATH, "as-bid"),
    ),
    "two-phase": _leg_row(
        "TWO_PHASE",
        "Rising, then falling",
        "Prices start at your best guess, rise where they are too low, then fall where they are too high.",
        options=_options("Asking", "TwoPhaseOptions"),
    ),
    "steepest-descent": _leg_row(
        "STEEPEST",
        "Up and down, from any start",
        "Prices start anywhere and move up or down, whichever closes the larger gap; suits markets with "
        "sellers.",
    ),
    "vickrey-english": _leg_row(
        "ASCENDING",
        "One lot each, rising",
        "Each bidder takes at most one lot, and prices rise until everyone can have a first choice.",
        one_lot=True,
        common=True,
        only_rises=True,
    ),
    "vickrey-dutch": _leg_row(
        "DESCENDING",
        "One lot each, falling",
        "Each bidder takes at most one lot, and prices fall until any lower would start a quarrel.",
        one_lot=True,
        falling=True,
        payments=(*_ALONG_A_PATH, "as-bid"),
    ),
    "vickrey-english-dutch": _leg_row(
        "TWO_PHASE",
        "One lot each, rising then falling",
        "Each bidder takes at most one lot; prices start at your best guess, rise, then fall.",
        one_lot=True,
    ),
    "double-track": _leg_row(
        "ASCENDING",
        "Double track",
        "For goods that go together, like slots and gates: one class's prices rise while the other's fall.",
        needs_complements=True,
    ),
    "singleton": _row(
        "single_bundle.singleton:FORMAT",
        "Name one bundle",
        "Bidders name one bundle at a time, and prices move up or down from any start until the market "
        "clears.",
    ),
    "cutting-plane": _row(
        "single_bundle.cutting_plane:FORMAT",
        "Search on total demand",
        "Bidders name one bundle at a time, and each round's total demand rules out half of the possible "
        "prices.",
        stepped=False,
        payments=("vickrey", "clearing"),
    ),
    "serial-vickrey": _row(
        "serial_vickrey.serial_vickrey:FORMAT",
        "One lot each, with budgets",
        "Bidders take one lot at most and say what would be just as good; exact when budgets matter.",
        options=_options("SerialOptions"),
        payments=("vickrey", "clearing"),
        one_lot=True,
        on_ticks=False,
        posts_prices=False,
        stepped=False,
        common=True,
        pays_price="Each winner pays the price of what it gets: the lowest at which nobody envies anyone.",
        valuations=("unit-demand", "indifference-curves", "income"),
    ),
    "product-mix": _row(
        "sealed.product_mix:FORMAT",
        "Sealed bids",
        "Everyone hands in sealed bids once, each for any of several goods; quick, and as central banks do "
        "it.",
        options=_options("SupplyCurve"),
        payments=("vickrey", "clearing", "as-bid", "cut-off"),
        posts_prices=False,
        stepped=False,
        sealed=True,
        always_binding=True,
        common=True,
    ),
    "spectrum-clock": _row(
        "spectrum_clock.spectrum_clock:FORMAT",
        "Spectrum clock",
        "Bidders name a quantity for each good as prices rise, as regulators sell spectrum; easy, but not "
        "exact.",
        options=(
            *_options("ActivityRule", "Points", "Eligibility"),
            "auctioneer.scenario.rules:AllocationRules",
        ),
        payments=("clearing",),
        exact=False,
        selling=False,
        always_binding=True,
        most_goods=limits.MOST_GOODS,
        explained=(
            "Prices rise until bidders want no more than there is. In each round you keep what you hold, or "
            "say from which price you want more or less of a good.",
            "Bids cannot be taken back. A cut applies only while the others want all that you give up, so a "
            "switch may apply only in part.",
            "What you hold uses points, up to your eligibility. Use less than {activity} of it in a round, "
            "and it falls for good.",
        ),
        pays_price="Everyone pays the final prices for what they hold.",
    ),
    "sealed-packages": _package_row(
        "sealed",
        "Sealed package bids",
        "Everyone hands in sealed bids once, each for all of a package or none; for goods that complete each "
        "other.",
        _RULES,
        _CREDIT,
        selling=True,
        sealed=True,
        common=True,
        valuations=("bids",),
        explained=(
            "A package wins whole or not at all. Of bids that you put in one group, at most one wins.",
            "The winners are the bids that fit together and come to the best total.",
        ),
    ),
    "package-rounds": _package_row(
        "rounds.package_rounds",
        "Packages, round by round",
        "Bidders bid on a few packages a round, until the best allocation is proved; exact with any values.",
        _RULES,
        payments=("vickrey", "core", "as-bid"),
        valuations=("table", "bids"),
        explained=(
            "Each round shows prices. Bid your value on the few packages that would leave you most at those "
            "prices, of those that you have not bid on yet, even if they would leave you nothing.",
            "The prices only guide the search. Every bid stands to the end, and at most one of yours wins.",
            "If you name fewer packages than you are asked for, you say that you want no other.",
        ),
    ),
    "combinatorial-clock": _package_row(
        "clock.combinatorial_clock",
        "Combinatorial clock",
        "Bidders name one package as prices rise, and then hand in further bids, as many regulators do it.",
        _RULES,
        *_options("Points", "Eligibility"),
        posts_prices=True,
        stepped=True,
        valuations=("table", "bids"),
        explained=(
            "In each round you name one package, which is a bid of what it costs. Prices rise on whatever is "
            "over-demanded, until nothing is.",
            "A package has points. You can return to more points only for a package that has become no "
            "dearer, against those that you named when you gave points up.",
            "Then you may hand in further bids, within caps that your clock bids set. At most one of all "
            "your bids wins, and it need not be the last.",
        ),
    ),
    "contiguous-blocks": _package_row(
        "contiguous_blocks",
        "Blocks side by side",
        "Each bidder has won some blocks, and bids once for where in the band they lie.",
        _BLOCKS,
        sealed=True,
        valuations=("bids",),
        explained=(
            "You get your blocks side by side, whatever you bid. Bid the extra that each place is worth to "
            "you; one without a bid counts as 0.",
        ),
    ),
}


class _Registry(Mapping[str, Traits]):
    """Looks through the installed packages only for a name that is not built in, or for a list of all."""

    def __getitem__(self, name: str) -> Traits:
        if name in BUILT_IN:
            return BUILT_IN[name]
        entry = self._plug_ins[name]
        try:
            traits = entry.load()
        except Exception as error:
            raise WalrasError(f"the format {name} cannot be loaded from {entry.value}: {error!r}") from error
        if not isinstance(traits, Traits):
            raise WalrasError(f"the format {name} cannot be loaded, since {entry.value} is no Traits")
        return traits

    def __contains__(self, name: object) -> bool:
        return name in BUILT_IN or name in self._plug_ins

    def __iter__(self) -> Iterator[str]:
        yield from BUILT_IN
        yield from sorted(self._plug_ins)

    def __len__(self) -> int:
        return len(BUILT_IN) + len(self._plug_ins)

    @cached_property
    def _plug_ins(self) -> dict[str, "EntryPoint"]:
        from importlib.metadata import entry_points

        return {each.name: each for each in entry_points(group="walras.formats") if each.name not in BUILT_IN}


FORMATS = _Registry()
