"""Several scenarios side by side, and what each of the house's rules costs."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from auctioneer.market.brief import rules_in
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario


def side_by_side(
    scenarios: Sequence[Scenario], without_each_rule: bool, compare: Callable[..., list[Json]]
) -> list[Json]:
    """`compare` is `comparison.compare` with all but its scenario and its `what_if`.

    A row without a rule gives its change from the row with all the rules. That one gives its change from the
    first scenario's.
    """
    rows, firsts, names = list[Json](), list[Json](), Counter(each.name for each in scenarios)
    for number, scenario in enumerate(scenarios, start=1):
        rules = rules_in(scenario) if without_each_rule else []
        name = scenario.name if names[scenario.name] == 1 else f"{scenario.name} {number}"
        found = compare(scenario, what_if=[None, *range(len(rules))])
        for place, row in enumerate(found):
            if (without := row["without"]) is None:
                base = firsts[place // (len(rules) + 1)] if place // (len(rules) + 1) < len(firsts) else None
            else:
                base = found[place - without - 1]
            changes = {f"{each}_change": _change(row, base, each) for each in ("revenue", "welfare")}
            named = {"scenario": name, "without": None if without is None else str(rules[without])}
            rest = {field: value for field, value in row.items() if field not in ("without", "reason")}
            rows.append(named | rest | changes | {"reason": row["reason"]})
        firsts = firsts or found[:: len(rules) + 1]
    return rows


def _change(row: Json, base: Json | None, measure: str) -> Fraction | None:
    if base is None or None in (row[measure], base[measure]):
        return None
    return Fraction(row[measure] - base[measure])
