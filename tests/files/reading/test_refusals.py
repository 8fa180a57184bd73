"""What is ambiguous or wrong in the cells is refused with its place."""

import random

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.scenario import limits
from auctioneer.scenario.errors import WalrasError
from tests.files.reading.rewrites import REWRITES, SAMPLES, read, refusal, sample_rows


def first_value(reading):
    return next(iter(reading.scenario["bidders"][0]["valuation"]["values"].values()))


@pytest.mark.parametrize(
    ("table", "point", "comma"),
    [
        ('bidder,A\nann,"1,250"\nbob,900\n', "1250", "1.25"),
        ("bidder;A\nann;1,250\n", "1250", "1.25"),
        ("bidder\tA\nann\t1.250\n", "1.25", "1250"),
    ],
)
def test_a_number_with_nothing_else_to_go_by(table, point, comma):
    error = refusal(table)
    assert str(error).startswith('row 2, column "A": ')
    answers = error.points[0].answers
    assert [each.meaning for each in answers] == [f"it is {point}", f"it is {comma}"]
    assert [first_value(read(table, **each.options)) for each in answers] == [point, comma]


@pytest.mark.parametrize(
    ("table", "value"),
    [
        ("bidder;A;B\nann;1,250;0,5\n", "1.25"),
        ("bidder;A;B\nann;1,250;0.5\n", "1250"),
        ("bidder;A;B\nann;1,250;1,000,000\n", "1250"),
        ("bidder,A\nann,1.250\n", "1.25"),
    ],
)
def test_a_number_with_something_to_go_by(table, value):
    assert first_value(read(table)) == value


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("bidder,A\nann,1\n\nbob,ten\n", {}, 'row 4, column "A": "ten" is not a number'),
        ("bidder;A\nann;1,5\nbob;2.5\n", {}, 'row 2, column "A": "1,5" is not a number with a decimal point'),
        ("bidder;A\nann;1,5\n", {"decimal": "."}, 'row 2, column "A": "1,5" is not a number with a decimal'),
        ("bidder,A,B\nann,$1,€2\n", {}, 'row 2, column "B": "€2" is in another unit than "$1"'),
        ("bidder,A\nann,1\nbob,2,5\n", {}, "row 3: has 3 cells, but there are 2 headers"),
        ("bidder,A,B\nann,1,2\nbob,1,250,\n", {}, "row 3: has 4 cells, but there are 3 headers"),
        ('bidder,A\nann,1\n"bob,2\ncy,3\n', {}, "row 3: a cell opens a quote"),
        ("bidder,A\nann,1\n,2\nbo,3\n", {}, 'row 3, column "bidder": the name is missing'),
        ("bidder,A\nann,1\nann,2\n", {"shape": "matrix"}, 'row 3: "ann" has row 2 too'),
        ("bidder,A\na\x1b[0m,1\n", {}, 'row 2, column "bidder": a name has at most'),
        ("bidder,A,B\nann,1,2\nbob,3,4\nTotal,4,3\n", {}, 'row 4: "Total" may be no bidder'),
        ("bidder,A\nann,5\nbob,0.333333333333333\n", {}, 'row 3, column "A": 0.333333333333333 has too many'),
        ("quantity,price\n1,\n2,3\n", {}, 'row 2, column "price": there is no price'),
        ("quantity,price\n-1,3\n2000000001,3\n", {}, "row 3: 2000000001 in lots of 1"),
        ("side,quantity,price\nbuy,-1,3\n", {}, 'row 2, column "quantity": a negative quantity is a sale'),
        ("side,price\nbuy,1\nsell,1\nvoid,1\n", {}, 'row 4, column "side": "void" is no side'),
        ("quantity,total price\n2,10\n", {}, "which column is the price"),
        ("zone,price\nN,1\n", {"where": ["zone=S"]}, 'column "zone": no row has "S", only "N"'),
        ("zone,price\nN,1\n", {"where": ["zone"]}, "not a header and a value"),
        ("zone,price\nN,1\n", {"column": ["good=zoen"]}, 'did you mean "zone"?'),
        ("zone,price\nN,1\n", {"column": ["cost=price"]}, "is not ROLE=HEADER"),
        ("zone,price\nN,1\n", {"buy": ["in"], "ignore": "zone"}, "a column with the role side"),
        ("bidder,A\nann,1\n", {"supply": ["B=2"]}, 'there is no good "B"'),
        ("bidder,A\nann,1\n", {"supply": ["1,250"]}, "a plain number"),
        ("bidder,A\nann,1\n", {"supply": ["1.5"]}, "a whole number of lots"),
        ("bidder,A\nann,1\n", {"encoding": "punycode"}, "there is no such encoding"),
        ("bidder,A\nann,1\n", {"rows": "2-9"}, "the first row and the last"),
        ("bidder,A\nann,1\n", {"tick": "0"}, "not an amount above 0"),
        ("bidder,A,B\nann,5%,0.04\n", {}, '"0.04" is in another unit than "5%"'),
        ("bidder,A\n#REF!,1\n", {}, "holds the error #REF!"),
        ("a,b\n1,5\n", {"column": ["price=a", "price=b"]}, "another column is the price already"),
        ('{"goods": []}', {"where": ["a=3"]}, "this is for spreadsheets"),
        ("", {}, "the file is empty"),
        ("bidder,A,B\n", {}, "no rows of data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "workbook is damaged"),
        ("<html><table>", {}, "a web page"),
    ],
)
def test_a_mistake_is_named_with_its_place(table, options, message):
    assert message in str(refusal(table, **options))


def test_as_many_bidders_as_the_limit_allows():
    table = "bidder,price\n" + "".join(f"b{n % limits.BIDDERS},{n % 7}\n" for n in range(2 * limits.BIDDERS))
    assert len(read(table, supply=["1"]).scenario["bidders"]) == limits.BIDDERS


def test_limits():
    assert "64 MB" in str(refusal(b" " * (limits.SCENARIO_BYTES + 1)))
    assert "12,000,000 cells" in str(refusal(b"a,b\n1,2\n" * 200 + b"," * 12_000_001))
    assert "200,000 bids" in str(refusal("price\n" + "1\n" * 300_000))
    assert "10,000 bidders" in str(
        refusal("bidder,price\n" + "".join(f"b{n},1\n" for n in range(10_001)), supply=["1"])
    )
    assert "1,001 goods" in str(refusal("good,price\n" + "".join(f"g{n},1\n" for n in range(1001))))


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_scenario_or_a_refusal_and_never_a_crash(name):
    chance = random.Random(name)
    saved = [rewrite(sample_rows(name)) for rewrite in REWRITES.values()]
    outcomes = set()
    for _ in range(300):
        data = bytearray(each.encode() if isinstance(each := chance.choice(saved), str) else each)
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(data) + 1)
            data[start : start + chance.choice([0, 1, 5, 80])] = chance.choices(b',;"\n\t.-0159 #\xe9\0', k=2)
        try:
            scenario = read(bytes(data), **SAMPLES[name]).scenario
        except WalrasError:
            outcomes.add("refused")
        else:
            parse_scenario(scenario)
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
