"""Two models of spectrum values on which package auctions are tested. Each has 18 goods.

They are the global synergy model (Goeree and Holt 2010) and the local one (Scheffel and others 2012).
"""

from collections.abc import Callable, Iterable
from math import exp
from random import Random

from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money, write_money

GOODS = [f"licence {number}" for number in range(18)]
_ROWS, _COLUMNS = 3, 6


def gsvm(chance: Random) -> dict[str, Json]:
    """Goods 0 to 11 form a circle, and the rest a smaller one. Each further good adds a fifth to them all."""

    def valuation(goods: list[int], top: int) -> Json:
        values = {GOODS[good]: _uniform(chance, 0, top * (2 if 4 <= good <= 7 else 1)) for good in goods}
        return {
            "kind": "synergy",
            "values": values,
            "factors": [f"{1 + more / 5:.1f}" for more in range(len(goods))],
        }

    regions = (
        [*((2 * home + each) % 12 for each in range(4)), 12 + home, 12 + (home + 1) % 6] for home in range(6)
    )
    return _named(valuation([*range(12)], 10), [valuation(goods, 20) | {"limit": 4} for goods in regions])


def lsvm(chance: Random) -> dict[str, Json]:
    """The goods form a grid, and only neighbours complete each other."""

    def steps(one: int, other: int) -> int:
        return abs(one // _COLUMNS - other // _COLUMNS) + abs(one % _COLUMNS - other % _COLUMNS)

    def valuation(goods: list[int], top: int, gain: float, size: int) -> Json:
        return {
            "kind": "synergy",
            "values": {GOODS[good]: _uniform(chance, 3, top) for good in goods},
            "factors": [f"{1 + gain / (1 + exp(size - count)):.6f}" for count in range(1, len(goods) + 1)],
            "links": [[GOODS[a], GOODS[b]] for a in goods for b in goods if a < b and steps(a, b) == 1],
        }

    every = [*range(_ROWS * _COLUMNS)]
    regions = ([good for good in every if steps(good, home) <= 2] for home in chance.choices(every, k=5))
    return _named(valuation(every, 9, 3.2, 10), [valuation(goods, 20, 1.6, 4) for goods in regions])


MODELS: dict[str, Callable[[Random], dict[str, Json]]] = {"gsvm": gsvm, "lsvm": lsvm}


def model_market(name: str, chance: Random) -> Json:
    """A scenario with one draw of a model. `top_value` is for one good, and gives the clocks their step."""
    return {
        "name": name.upper(),
        "tick": "0.01",
        "top_value": 10,
        "goods": [{"name": good} for good in GOODS],
        "bidders": [{"name": bidder, "valuation": each} for bidder, each in _model(name)(chance).items()],
    }


def sample_model(name: str, scenario: Scenario, chance: Random) -> list[Json]:
    """One draw for a scenario's own goods and bidders, in their order, and on its tick."""
    valuations, tick = [*_model(name)(chance).values()], scenario.tick
    if (len(scenario.goods), len(scenario.bidders)) != (len(GOODS), len(valuations)):
        raise ScenarioError(
            f"{name} has {len(GOODS)} goods and {len(valuations)} bidders, and the scenario has "
            f"{len(scenario.goods):,} and {len(scenario.bidders):,}; leave it out for the model's own",
            Place("values"),
        )
    names = dict(zip(GOODS, (good.name for good in scenario.goods), strict=True))
    for each in valuations:
        each["values"] = {
            names[good]: write_money(round(read_money(value) / tick) * tick)
            for good, value in each["values"].items()
        }
        if "links" in each:
            each["links"] = [[names[good] for good in pair] for pair in each["links"]]
    return valuations


def _model(name: str) -> Callable[[Random], dict[str, Json]]:
    if name not in MODELS:
        raise ScenarioError(
            f"there is no model {quoted(str(name))}; choose {' or '.join(MODELS)}", Place("values")
        )
    return MODELS[name]


def _uniform(chance: Random, low: int, high: int) -> str:
    return f"{chance.uniform(low, high):.2f}"


def _named(national: Json, regional: Iterable[Json]) -> dict[str, Json]:
    return {"national": national} | {f"regional {number}": each for number, each in enumerate(regional)}
