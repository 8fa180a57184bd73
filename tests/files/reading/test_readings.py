"""No sheet is solved by a guess, each is right once told, and the advice of a refusal leads somewhere."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

import walras
from auctioneer.engine.admission import read_scenario
from auctioneer.files.reading import SheetError
from auctioneer.files.reading.advice import advised
from auctioneer.files.reading.options import merged
from auctioneer.market.places import places
from tests.extras import seeded
from tests.files.reading.rewrites import read, refusal, text, untold

SAMPLES = Path(__file__).parent / "samples"
VALUES, COSTS, RANKS = ({"numbers": kind} for kind in ("values", "costs", "ranks"))
ONE, REST = VALUES | {"supply": 1}, {"ignore_rest": True}


def solved(name, **options):
    scenario = walras.read_scenario(SAMPLES / name, **options)
    return scenario, walras.solve(scenario)


@pytest.mark.parametrize(
    ("name", "job", "open_columns", "told", "welfare"),
    [
        ("players.csv", ONE, "Player Total Team", {"column": ["good=Player", "price=Total"], **REST}, 24),
        ("listings.csv", ONE, "auctionid", {"column": "good=auctionid", **REST}, 122),
        ("stalls.csv", ONE, "centre trade", {"column": ["good=centre", "good=trade"]}, 1270),
        ("slots.csv", VALUES, "slots", {"column": "quantity=slots", "most_each": 1}, 6),
        (
            "offers.csv",
            COSTS | {"supply": 100},
            "generator_name pricelevel",
            {"column": ["bidder=generator_name", "price=pricelevel"]},
            -2400,
        ),
        (
            "cancelled.csv",
            VALUES | {"supply": 1000},
            "Status Time",
            {"where": "Status=Active", **REST},
            Fraction("99.4") * 600 + Fraction("99.3") * 400,
        ),
        ("bid-tab.csv", COSTS, "", {"column": "price=Total Base Bid Price", **REST}, -900_000),
        ("workings.csv", {"total": 1000}, "(F) (G)", {"rows": "1:4", **REST}, 1260),
        ("unfilled.csv", COSTS, "", {"ceiling": 10}, Fraction("-15.5")),
        ("long-floats.csv", VALUES, "d3", {"tick": "0.001", "round": True}, Fraction("2.064")),
    ],
)
def test_a_sheet_is_refused_until_it_is_told(name, job, open_columns, told, welfare):
    data = (SAMPLES / name).read_bytes()
    assert refusal(data, untold).points[0].about == "numbers"
    assert {point.column for point in refusal(data, untold, **job).points} >= set(open_columns.split())
    assert solved(name, **job, **told)[1].welfare == welfare


@pytest.mark.parametrize(
    ("name", "ranks"),
    [
        ("no-headers.csv", [1, 1, 2]),
        ("tabs-and-commas.txt", [1, 1, 2]),
        ("no-corner.txt", [1, 1, 2]),
        ("shifts.csv", [1, 1, 2, 2]),
    ],
)
def test_everyone_is_placed_and_nobody_twice_in_one_place(name, ranks):
    scenario, result = solved(name, **RANKS)
    assert sorted(place.rank for place in places(scenario, result.allocation)) == ranks


def test_a_place_may_be_taken_twice_if_that_is_said():
    assert solved("shifts.csv", most_each=2, **RANKS)[1].allocation == {"Ann": {"Mon": 2}, "Bob": {"Tue": 2}}


@pytest.mark.parametrize(("numbers", "lots"), [("values", 1), ("costs", -1)])
def test_the_most_of_each_good_binds(numbers, lots):
    rows = ["Ann,2,9,8", "Bob,2,5,5", "Cy,2,1,2"]
    table = "\n".join(["Name,Quantity,A,B", *rows])
    scenario = read(table, numbers, shape="matrix", supply=2, most_each=1).scenario
    best = "Ann" if numbers == "values" else "Cy"
    assert walras.solve(scenario).allocation[best] == {"A": lots, "B": lots}


def test_an_infinite_cost_is_what_cannot_be_done():
    assert solved("infinity.csv", **COSTS)[1].welfare == -47


def test_no_column_of_a_bid_tab_is_taken_or_proposed_for_its_price():
    data = (SAMPLES / "bid-tab.csv").read_bytes()
    for options in ({}, REST):
        [(_, advice)] = advised(refusal(data, numbers="costs", **options).points)
        assert all(each.startswith("ROLE=") or each == "price=HEADER" for each in advice["column"])


def test_an_estimate_is_no_bid_in_a_tender():
    table = "Bidder,Price\nEngineer's Estimate,800\nAlder,900\nBirch,950\n"
    assert walras.solve(read(table, "costs").scenario).payments == {"Alder": -950, "Birch": 0}


@pytest.mark.parametrize(
    ("table", "numbers", "cause"),
    [
        ("Name,Budget,A,B|Ada,900,5,4", "values", 'column "Budget"'),
        ("Name,Qty 1,Price 1,Qty 2,Price 2|Ada,5,9,3,7", "values", 'column "Price 2"'),
        ("Name,A,B|Ada,5,4|Average,5,4", "values", '"Average" may be no bidder'),
        ("Name,A,B|Max students,2,1|Ada,1,2", "ranks", '"Max students" may be no bidder'),
        ("Room,Ada,Ben,Cy|Attic,5,4,3", "values", "as goods would be"),
        ("Tarjoaja,Määrä,Hinta|Ada,5,9|Ben,4,7", "values", "could be goods, or hold quantities and prices"),
        ("Ada,5,4|Ben,3,6", "values", "could be the headers, or the first row"),
        ("Ada,Art,Film|Ben,Maths,Music", "ranks", "could be the headers, or the first row"),
        ("Mill,N,S,Output|Leeds,4,6,50|Hull,5,3,60|Demand,30,40,", "costs", "may be a margin"),
        ("Side,Price,Volume|Buy,12,1|Buy,11,2|Buy,9,3|Sell,8,1", "values", "only grow along the prices"),
        ("Name,Item,Bid,Value|Ada,Vase,5,6", "values", "which column is the price"),
        ("Name,A,B,Yhteensä|Ada,5,4,9|Ben,3,4,7|Cy,1,2,3", "values", "the sum of the others"),
        ("Name,A,B,Vuosi|Ada,5,4,2001|Ben,3,4,2003|Cy,1,2,2002", "values", 'column "Vuosi"'),
        ("Name,Luokka,A,B|Ada,9,1,2|Ben,10,2,1|Cy,9,1,2", "ranks", 'column "Luokka"'),
        (",N,S,Tarjonta|Leeds,4,6,9|Hull,5,3,8|Kysyntä,7,6,", "costs", '"Kysyntä" may be no bidder'),
        ("Name,v1,v2,v3|Ada,5,4,3|Ben,6,2,1", "values", "a first lot, a second"),
        ("Name,Mon,Tue|Ada,Free,Free|Ben,Busy,Free", "ranks", "do not name goods in order"),
        ("Name,1st choice|Ada,Ben|Ben,Ada", "ranks", "both choose and are chosen"),
        ("Bidder,Bid|Ada,5|Ben,4||Bidder,Bid|Cy,1|Di,3", "values", "row 5: another table"),
        ("Name,A,B|Ada,5,4|Ben,4,3|||Envy,1,0", "values", "row 6: another table"),
        ("Wer,A,B|Ada,5,4|Ben,4,3||Item,Quantity|A,2|B,1", "values", "row 5: another table"),
        ("Mieter,A,B,C|Ada,five,six,ten|Ben,1,2,3", "values", '"five" is not a number'),
        ("Side,Price|offer,9|offer,7", "values", "every row sells and nobody buys"),
        ("Name,Qty,Price|Ada,5,9|Ben,4,7", "costs", "nothing gives the supply"),
        ("Name,Qty,Price|Lot 1|Ada,5,9|Lot 2|Ben,4,7", "values", "there is no price"),
    ],
)
def test_what_could_mean_another_job_is_asked(table, numbers, cause):
    assert cause in str(refusal(table.replace("|", "\n"), numbers=numbers))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (",0,1,2|0,4,5,6|1,7,9,8", {}),
        ("2 3|4 5 6|7 9 8", {"header_row": 0}),
        ("2 3|4 5 6|7 9 8", {"rows": "2:", "header_row": 0}),
    ],
)
def test_matrices_as_programs_write_them(table, options):
    assert walras.solve(read(table.replace("|", "\n"), **options).scenario).welfare == 15


def test_leaving_out_the_rest_takes_no_dear_good_with_it():
    table = "Name,Pen,Car,Notes\nAda,2,900,x\nBen,3,800,y\nCy,1,700,z"
    assert refusal(table, **REST).points[0].column == "Pen"
    assert walras.solve(read(table, shape="matrix", **REST).scenario).welfare == 903


def test_one_header_over_all_the_choices_is_no_student():
    table = "Name,Wishes\nAsh,a,b,c,d\nBo,b,a,d,c\nCy,c,d,a,b"
    assert [each["name"] for each in read(table, "ranks").scenario["bidders"]] == ["Ash", "Bo", "Cy"]


def test_a_column_of_choices_that_is_kept_stays_in_its_place():
    table = "Name,Top,Next,Last\nAsh,x,a,b\nBo,y,b,a"
    assert read(table, "ranks", keep="Top").scenario["bidders"][0]["ranks"] == {"x": "1", "a": "2", "b": "3"}


def test_where_the_house_buys_the_numbers_are_costs():
    [point] = refusal("Supplier,Qty,Price\nAsh,9,2", untold, supply=-5).points
    assert [each.options for each in point.answers] == [COSTS]


def awkward(chance):
    """A list or a matrix, with some of the things that people add to theirs."""
    names = chance.sample(["Ada", "Ben", "Cy", "Dee", "Eli", "Fay"], 4)
    if chance.random() < 0.5:
        header = [chance.choice(each) for each in (["Firm", "Wer"], ["Qty", "kg"], ["Price", "pb"])]
        rows = [[name, chance.randint(1, 9), chance.randint(1, 30)] for name in names + names[:2]]
    else:
        header = [chance.choice(["Name", "", "Room"]), "Attic", "Box", "Cellar"]
        rows = [[name, *chance.choices(range(1, 9), k=3)] for name in names]
    extras = {
        "Status": lambda: chance.choice(["open", "gone"]),
        "Budget": lambda: chance.randint(50, 99),
        "Notes": lambda: chance.choice(["", "by 'phone'"]),
        "Ref = $(x)": lambda: f"r{chance.random()}",
        "Side": lambda: chance.choice(["in", "out"]),
    }
    for extra in chance.sample(
        sorted(extras)[: len(header) + 2 - 2 * (len(header) > 3)], chance.randint(0, 2)
    ):
        header.append(extra)
        for row in rows:
            row.append(extras[extra]())
    rows += [[chance.choice(["Total", ""]), *[40] * (len(header) - 1)]] * (chance.random() < 0.3)
    return text([["Spring round"], []] * chance.randint(0, 1) + [header, *rows], chance.choice(",;\t"))


def filled_in(options, points):
    """Advised options, in which each word in capitals has given way to the first answer to its point."""
    for point in (each for each in points if each.advised):
        for option, value in point.advised.items():
            given = options.pop(option, [])
            if isinstance(value, list) and (left := [each for each in given if each not in value]):
                options[option] = left
    return merged(options, *(p.answers[0].filled(p.answers[0].example) for p in points if p.advised))


def open_points(table, **options):
    try:
        untold(table, **options)
    except SheetError as error:
        return error.points
    return []


@seeded(60, 600)
def test_the_advised_options_once_filled_in_are_accepted(seeds):
    followed = 0
    for seed in seeds:
        table = awkward(random.Random(seed))
        for kinds, options in advised(points) if (points := open_points(table)) else ():
            for job in [{"numbers": kind} for kind in kinds] or [{}]:
                own = open_points(table, **job)
                assert merged(options, job) == merged(options, *(each.advised for each in own), job)
                read_scenario(untold(table, **filled_in(options | job, own)).scenario)
                followed += 1
    assert followed > len(seeds)


def meanings(table, **options):
    points = refusal(table.replace("|", "\n"), untold, **options).points
    return [answer.options for point in points for answer in point.answers]


def welfare_of(table, **options):
    return walras.solve(untold(table.replace("|", "\n"), **options).scenario).welfare


def test_a_header_that_names_a_bidder_may_stand_over_the_goods():
    table = "Depot,Customer,Cost|Leeds,Ann,5|Leeds,Bo,1|Hull,Ann,4|Hull,Bo,2"
    assert {"column": ["bidder=Depot"]} in meanings(table, **COSTS)
    assert {"column": ["good=Customer"]} in meanings(table, column="bidder=Depot", **COSTS)
    assert welfare_of(table, column=["bidder=Depot", "good=Customer"], **COSTS) == -5


@pytest.mark.parametrize(
    ("told", "cost"),
    [({"one_each": True}, 31), ({"one_each": False}, 21), ({"one_each": False, "shape": "transposed"}, 51)],
)
def test_costs_that_are_no_square_ask_who_may_do_what(told, cost):
    table = "Vendor,Roof,Wall|Ash,10,11|Bo,20,25|Cy,22,21"
    assert meanings(table, **COSTS) == [{"one_each": True}, {"one_each": False}, {"shape": "transposed"}]
    assert welfare_of(table, **told, **COSTS) == -cost


@pytest.mark.parametrize("name", ["City Estimate", "Opinion of Cost", "Low Bid", "Total received"])
def test_a_row_named_like_a_sum_of_money_wins_no_tender(name):
    table = f"Company,Bid|{name},800|Ash,900|Bo,950"
    assert meanings(table, **COSTS) == [{"row": [f"ignore={name}"]}, {"keep": [name]}]
    assert welfare_of(table, row=f"ignore={name}", **COSTS) == -900
    assert welfare_of(table, keep=name, **COSTS) == -800


def test_numbered_bids_are_no_sums_of_money():
    assert welfare_of("Name,Price|Bid 1,8|Bid 2,9", **COSTS) == -8


def test_a_remark_is_not_taken_for_a_choice():
    table = "Name,Choice 1,Choice 2|Ann,Art,Film|Bo,Film,Art|Cy,Art,Film|Di,whatever"
    assert meanings(table, **RANKS) == [{"row": ["ignore=#5"]}, {"keep": ["whatever"]}]
    assert len(read(table.replace("|", "\n"), "ranks", row="ignore=#5").scenario["goods"]) == 2


def test_choices_beside_a_number_are_offered_as_choices():
    table = "Ann,Art,Film,1|Bo,Film,Maths,3|Cy,Art,Maths,0"
    assert {"shape": "choices"} in meanings(table, header_row=0, **RANKS)


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        ("Bidder,Quantity,Bid amount|Ann,10,500|Bo,100,700", "price=Bid amount"),
        ("Player,Value|Ann,40|Bo,35", "good=Player"),
    ],
)
def test_a_header_with_two_usual_meanings_is_asked_about(table, answer):
    assert {"column": [answer]} in meanings(table, **ONE)


def test_prices_for_any_amount_are_not_solved_as_one_lot_under_a_ceiling():
    table = "Item,Quantity,Ash,Bo|Gravel,200,3,2|Tar,50,72,80"
    error = refusal(table.replace("|", "\n"), shape="transposed", numbers="costs")
    assert "row called Supply" in str(error)
    assert not advised(error.points)
    assert welfare_of(f"{table}|Supply,,250,250", shape="transposed", **COSTS) == -(200 * 2 + 50 * 72)


def test_a_table_with_numbers_for_all_its_names_gets_a_command():
    table = "Depots,1,2,Supply|1,4,6,50|2,5,3,60|Demand,30,40,110"
    assert advised(refusal(table.replace("|", "\n"), numbers="costs").points)
    assert welfare_of(table, header_row=1, column="bidder=Depots", **COSTS) == -240


def test_a_cost_of_nothing_may_be_no_offer():
    table = "Company,Bid|Ash,$900.00|Bo,$950.00|Cy,$0.00"
    assert meanings(table, **COSTS) == [{"row": ["ignore=#4"]}, {"keep": ["Cy"]}]
    assert welfare_of(table, row="ignore=#4", **COSTS) == -900
    assert welfare_of(table, keep="Cy", **COSTS) == 0
