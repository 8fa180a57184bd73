"""The formats and payment rules that are compared when none is named: those that apply to the market."""

from auctioneer.engine.admission import read_scenario
from auctioneer.market.brief import rules_in
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.study.other_rules import under

_FOR_SUBSTITUTES = ("ausubel", "descending", "product-mix")
_USUAL_PAYMENTS = ("vickrey", "clearing", "as-bid")
_CLOCK = "spectrum-clock"
_FOR_PACKAGES = ("sealed-packages", "package-rounds", "combinatorial-clock", _CLOCK)


def default_pairings(scenario: Scenario) -> list[tuple[str, str]]:
    """Where no format applies, the scenario's own is there to say why."""
    own = scenario.format
    if not FORMATS[own].packages and not rules_in(scenario):
        usual = _applying(scenario, own, *_FOR_SUBSTITUTES, _CLOCK)
        if set(usual).intersection(_FOR_SUBSTITUTES):
            rules = dict.fromkeys((scenario.payments, *_USUAL_PAYMENTS))
            return [(name, rule) for name in usual for rule in rules]
    # Sealed lists may be far too long for rounds, and the sizes of blocks would be lost in another format.
    is_alone = FORMATS[own].sealed and FORMATS[own].packages
    names = [own] if is_alone else _applying(scenario, own, *_FOR_PACKAGES)
    pairings = [(own, scenario.payments)] * (own in names or not names)
    for name in names:
        # The rounds take long, so an auction in rounds runs under all its rules only if it is the scenario's.
        offered = FORMATS[name].payments
        pairings += [
            (name, rule) for rule in (offered if name == own or FORMATS[name].sealed else offered[:1])
        ]
    return list(dict.fromkeys(pairings))


def _applying(scenario: Scenario, *names: str) -> list[str]:
    return [
        name
        for name in dict.fromkeys(names)
        if any(_admits(scenario, name, rule) for rule in FORMATS[name].payments)
    ]


def _admits(scenario: Scenario, name: str, rule: str) -> bool:
    try:
        read_scenario(under(scenario, name, rule))
    except WalrasError:
        return False
    return True
