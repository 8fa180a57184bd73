"""Outside cases and files, with answers found by other means, over real HTTP through the real command."""

import json
from fractions import Fraction

import pytest

from tests.cli.command import refusal_of, result_of, walras
from tests.extras import extra

SWISS_CASE = "swiss-quota-29775"
AS_WRITTEN = [
    "assignment-14",
    "capped-bands",
    "decimal-values",
    "drexl-kleiner-example-1",
    "five-licences",
    "liquidity-negative-bid",
    "nyse-ibm-910121",
    "one-item",
    "orlib-assign100",
    "slots-and-gate",
    "supply-chain",
    SWISS_CASE,
    "two-spanning-trees",
    "zhou-serizawa-3",
]
LARGE = ["assignment-14", "capped-bands", "nyse-ibm-910121", "orlib-assign100"]
VARIANTS = [
    *(f"one-item --payments {rule}" for rule in ("clearing", "drexl-kleiner", "ausubel")),
    "five-licences --format cutting-plane",
    extra("five-licences --format singleton"),
    *(
        extra(f"{case} --format {name}")
        for case in ("capped-bands", "assignment-14")
        for name in ("singleton", "cutting-plane")
    ),
    *(
        f"{case} --format {name}"
        for case in ("liquidity-negative-bid", "two-spanning-trees")
        for name in ("ausubel", "singleton")
    ),
    "decimal-values --format serial-vickrey --tick 1",
    "capped-bands --format descending --start 3000 --target highest",
]


def read(path):
    return json.loads(path.read_text(), parse_float=str)


def amounts(written):
    return {name: Fraction(amount) for name, amount in written.items()}


def value(valuation, bundle):
    """What `bundle` is worth, by the plainest arithmetic that covers the cases."""
    match valuation["kind"]:
        case "unit-demand":
            return sum(Fraction(valuation["values"][good]) for good in bundle)
        case "marginal":
            return sum(Fraction(v) for good, lots in bundle.items() for v in valuation["values"][good][:lots])
        case "table":
            entries = {frozenset(e["bundle"].items()): Fraction(e["value"]) for e in valuation["entries"]}
            return entries[frozenset(bundle.items())] - entries[frozenset()]
    total = 0
    for good, lots in bundle.items():
        sign, left = (1, lots) if lots > 0 else (-1, -lots)
        bids = [bid for bid in valuation["bids"] if (bid.get("side") == "sell") == (lots < 0)]
        for worth, quantity in sorted((sign * Fraction(b["values"][good]), b["quantity"]) for b in bids)[
            ::-1
        ]:
            total, left = total + worth * min(left, quantity), max(0, left - quantity)
        assert left == 0
    return total


def check(result, scenario, expected, flags):
    rule = flags.get("--payments", scenario.get("payments", "vickrey"))
    prices = expected.get("prices") or expected[f"{flags.get('--target', 'lowest')}_prices"]
    assert amounts(result["prices"]) == amounts(prices)
    assert result["format"] == flags.get("--format", scenario["format"])
    if "welfare" in expected:
        assert Fraction(result["welfare"]) == Fraction(expected["welfare"])
    if "allocation" in expected:
        assert result["allocation"] == expected["allocation"]
    if rule in expected.get("payments", {}):
        assert list(amounts(result["payments"]).values()) == expected["payments"][rule]
    if rule == "vickrey" and "vickrey_surplus" in expected:
        values = {
            b["name"]: value(b["valuation"], result["allocation"][b["name"]]) for b in scenario["bidders"]
        }
        surplus = {name: worth - Fraction(result["payments"][name]) for name, worth in values.items()}
        assert surplus == amounts(expected["vickrey_surplus"])


def check_path(case, reports):
    path = [amounts(report["prices"]) for report in reports]
    if case == "drexl-kleiner-example-1":
        assert list(dict.fromkeys(prices["A"] for prices in path)) == [3, 2, 1]
    elif case == "slots-and-gate":
        for good, falls in (("slot1", False), ("slot2", False), ("gate", True)):
            assert [prices[good] for prices in path] == sorted((p[good] for p in path), reverse=falls)
    elif case == "zhou-serizawa-3":
        passed = [(prices["A"], prices["B"], prices["C"]) for prices in path]
        assert passed.index((3, 0, 0)) < passed.index((2, Fraction(5, 2), 0))


def test_no_case_is_left_out(outside):
    assert sorted(path.name.split(".")[0] for path in outside.glob("cases/*.expected.json")) == AS_WRITTEN


@pytest.mark.parametrize(
    "line", [extra(case) if case in LARGE else case for case in AS_WRITTEN if case != SWISS_CASE] + VARIANTS
)
def test_a_case_ends_as_expected_and_replays(line, outside, server, call, monkeypatch):
    case, *flags = line.split()
    file = outside / "cases" / f"{case}.json"
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", server.token)
    # The paper's bidder asks for a third lot of two.
    study = ["--no-binding"] * (case == "drexl-kleiner-example-1")
    result = result_of(call("run", file, *flags, *study, "--json", "--server", server.url))
    expected = read(file.with_suffix(".expected.json"))
    check(result, read(file), expected, dict(zip(flags[::2], flags[1::2], strict=True)))

    result.pop("welfare", None)
    assert result_of(call("replay", result["id"], "--db", server.database_url, "--json")) == result
    if line in ("drexl-kleiner-example-1", "slots-and-gate", "zhou-serizawa-3"):
        rounds = server.operator.get(f"/auctions/{result['id']}/rounds").json()["items"]
        check_path(case, [each["report"] for each in rounds if not each["settlement"]])


def test_the_swiss_auction_from_its_own_server_to_an_altered_log(outside, call, tmp_path):
    file = outside / "cases" / f"{SWISS_CASE}.json"
    result = result_of(walras("run", file, "--json", cwd=tmp_path))
    check(result, read(file), read(file.with_suffix(".expected.json")), {})
    assert result["prices"] == {"quota": "689"}
    assert result["rounds"] <= 40
    del result["welfare"]
    assert result_of(call("replay", result["id"], "--json")) == result
    assert call("export", result["id"], "-o", "swiss.jsonl").returncode == 0
    assert result_of(call("replay", "swiss.jsonl", "--json")) == result

    entries = [json.loads(line) for line in (tmp_path / "swiss.jsonl").read_text().splitlines()]
    first = next(entry for entry in entries if entry["type"] == "round")
    first["answers"]["firm-1"] = {"demand": {"base": {"quota": 1}}}
    (tmp_path / "altered.jsonl").write_text("\n".join(map(json.dumps, entries)))
    assert "(round 1): the hash chain is broken" in refusal_of(call("replay", "altered.jsonl", "--json"))


REST = ("--ignore-rest", "--column", "quantity=Energía", "--column", "price=Precio")
OMIE = ("omie-20090102-hour1.txt", *REST, "--column", "side=Tipo Oferta", "--where")
SWISS = ("swiss-quota-29775.csv", "--column", "quantity=qb", "--column", "price=pb", "--supply", 180000)
SWISS += ("--numbers", "values", "--ignore-rest")


@pytest.mark.parametrize(
    ("command", "arguments", "prices"),
    [
        ("solve", SWISS, ["689"]),
        ("simulate", SWISS, ["689"]),
        ("solve", ["nyse-ibm-910121.csv", "--ignore-rest"], ["117.75"]),
        ("solve", [*OMIE, "Ofertada (O)/Casada (C)=C"], ["5.369"]),
        ("solve", [*OMIE, "Ofertada (O)/Casada (C)=O"], ["4.994"]),
        extra("simulate", [*OMIE, "Ofertada (O)/Casada (C)=O"], ["4.994"]),
        ("solve", ["day-ahead-27-bids.csv", "--ignore", "ID"], ["37.5"]),
        ("run", ["day-ahead-27-bids.csv", "--ignore", "ID"], ["37.5"]),
        ("solve", ["product-mix-example2.json"], ["2", "4"]),
    ],
)
def test_an_unedited_file_gives_its_published_prices(command, arguments, prices, outside, call):
    result = result_of(call(command, outside / "files" / arguments[0], *arguments[1:], "--json"))
    assert list(result["prices"].values()) == prices
