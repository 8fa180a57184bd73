"""The public Python API, and the page that lists it."""

import re
from fractions import Fraction

import pytest

import bidder_client
import walras
from tests.cli.command import EXAMPLES, ROOT

LICENCES = EXAMPLES / "five-licences.json"


@pytest.mark.parametrize("package", [walras, bidder_client], ids=lambda package: package.__name__)
def test_the_page_lists_exactly_the_public_names(package):
    page = (ROOT / "docs/reference/python-api.md").read_text(encoding="utf-8")
    section = page.split(f"\n## `{package.__name__}`\n")[1].split("\n## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) == sorted(package.__all__)
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
    assert not hasattr(package, "no_such_name")


def test_every_kind_of_source_is_the_same_scenario():
    scenario = walras.read_scenario(LICENCES)
    for source in (str(LICENCES), LICENCES.read_bytes(), LICENCES.read_text(), scenario.to_json(), scenario):
        assert walras.read_scenario(source) == scenario
        assert walras.simulate(source).payments == walras.solve(source).payments
    assert walras.solve(scenario).payments == {"A": 225, "B": 0, "C": 160, "D": 0, "E": 0}


def test_spreadsheet_options_are_keywords():
    data = b"n,p\n2,1.5\n2,1.25\n"
    scenario = walras.read_scenario(data, numbers="values", supply=3, column=["quantity=n", "price=p"])
    assert list(walras.solve(scenario).prices.values()) == [Fraction(5, 4)]
    with pytest.raises(walras.ScenarioError, match="suply: there is no such field"):
        walras.read_scenario(data, suply=3)


def test_an_answerer_takes_a_bots_place_and_the_log_replays():
    def wants_nothing(question):
        return {"demand": {}} if question["kind"] == "demand" else {"changes": []}

    lines = []
    result = walras.simulate(LICENCES, answerers={"A": wants_nothing}, log=lines.append)
    assert (result.prices, result.allocation["A"]) == ({"licence": 49}, {})
    assert walras.replay(lines).result == result
    assert not walras.replay(lines[:2] + lines[3:]).ok
    with pytest.raises(walras.ScenarioError, match='no bidder "Z"'):
        walras.simulate(LICENCES, answerers={"Z": wants_nothing})


def test_a_function_takes_a_valuations_place():
    def flat(bundle):
        return 200 * min(bundle.get("licence", 0), 1)

    assert walras.solve(LICENCES, valuations={"E": flat}).payments["E"] == 103
